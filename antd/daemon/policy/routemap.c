// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/filter.h"
#include "lib/plist.h"
#include "lib/routemap.h"

#include "antd/daemon/core/antd.h"
#include "antd/daemon/policy/routemap.h"

DEFINE_HOOK(antd_policy_changed, (), ());

/*
 * A change is applied after this delay. Lists are edited a line at a time, and each line might
 * otherwise cost a walk of the routing table.
 */
#define SETTLE_MS 200

static struct event *t_changed;

static enum route_map_cmd_result_t result(bool matched)
{
	return matched ? RMAP_MATCH : RMAP_NOMATCH;
}

static enum route_map_cmd_result_t match_list(afi_t afi, const char *name,
					      const struct prefix *prefix)
{
	return result(family2afi(prefix->family) == afi &&
		      access_list_apply(access_list_lookup(afi, name), prefix) == FILTER_PERMIT);
}

static enum route_map_cmd_result_t match_ipv4_list(void *name, const struct prefix *prefix,
						   void *route)
{
	return match_list(AFI_IP, name, prefix);
}

static enum route_map_cmd_result_t match_ipv6_list(void *name, const struct prefix *prefix,
						   void *route)
{
	return match_list(AFI_IP6, name, prefix);
}

static enum route_map_cmd_result_t match_ipv4_prefixes(void *name, const struct prefix *prefix,
						       void *route)
{
	return result(prefix->family == AF_INET && antd_filter_permits(name, prefix));
}

static enum route_map_cmd_result_t match_ipv6_prefixes(void *name, const struct prefix *prefix,
						       void *route)
{
	return result(prefix->family == AF_INET6 && antd_filter_permits(name, prefix));
}

static enum route_map_cmd_result_t match_interface(void *name, const struct prefix *prefix,
						   void *arg)
{
	const struct antd_routemap_route *route = arg;

	return result(route->ifindex && ifname2ifindex(name, route->vrf_id) == route->ifindex);
}

static enum route_map_cmd_result_t match_metric(void *text, const struct prefix *prefix, void *arg)
{
	const struct antd_routemap_route *route = arg;

	return result(route->source_metric == strtoul(text, NULL, 10));
}

static enum route_map_cmd_result_t match_tag(void *tag, const struct prefix *prefix, void *arg)
{
	const struct antd_routemap_route *route = arg;

	return result(route->tag == *(route_tag_t *)tag);
}

/* A signed value adjusts the metric. BGP's words, such as "rtt", leave it alone. */
static enum route_map_cmd_result_t set_metric(void *text, const struct prefix *prefix, void *arg)
{
	struct antd_routemap_route *route = arg;
	char *end;
	long long metric = strtoll(text, &end, 10);

	if (!isdigit(*(unsigned char *)text))
		metric += route->metric;
	if (!*end)
		route->metric = MIN(MAX(metric, 0LL), (long long)UINT32_MAX);
	return RMAP_OKAY;
}

static enum route_map_cmd_result_t set_tag(void *tag, const struct prefix *prefix, void *arg)
{
	struct antd_routemap_route *route = arg;

	route->tag = *(route_tag_t *)tag;
	return RMAP_OKAY;
}

static void *keep_text(const char *text)
{
	return XSTRDUP(MTYPE_ROUTE_MAP_COMPILED, text);
}

static void free_text(void *text)
{
	XFREE(MTYPE_ROUTE_MAP_COMPILED, text);
}

static const struct route_map_rule_cmd matches[] = {
	{ "ip address", match_ipv4_list, keep_text, free_text },
	{ "ipv6 address", match_ipv6_list, keep_text, free_text },
	{ "ip address prefix-list", match_ipv4_prefixes, keep_text, free_text },
	{ "ipv6 address prefix-list", match_ipv6_prefixes, keep_text, free_text },
	{ "interface", match_interface, keep_text, free_text },
	{ "metric", match_metric, keep_text, free_text },
	{ "tag", match_tag, route_map_rule_tag_compile, route_map_rule_tag_free },
};

static const struct route_map_rule_cmd sets[] = {
	{ "metric", set_metric, keep_text, free_text },
	{ "tag", set_tag, route_map_rule_tag_compile, route_map_rule_tag_free },
};

bool antd_routemap_permits(const char *name, const struct prefix *prefix,
			   struct antd_routemap_route *route)
{
	return !name[0] ||
	       route_map_apply(route_map_lookup_by_name(name), prefix, route) == RMAP_PERMITMATCH;
}

bool antd_filter_permits(const char *name, const struct prefix *prefix)
{
	return !name[0] || prefix_list_apply(prefix_list_lookup(family2afi(prefix->family), name),
					     prefix) == PREFIX_PERMIT;
}

static void on_changed(struct event *event)
{
	hook_call(antd_policy_changed);
}

static void on_map_change(const char *name)
{
	event_add_timer_msec(master, on_changed, NULL, SETTLE_MS, &t_changed);
}

static void on_prefix_list_change(struct prefix_list *list)
{
	on_map_change(NULL);
}

static void on_access_list_change(struct access_list *list)
{
	on_map_change(NULL);
}

static void register_rules(void)
{
	static struct route_map_rule_cmd_proxy proxies[array_size(matches) + array_size(sets)];
	struct route_map_rule_cmd_proxy *proxy = proxies;

	for (size_t i = 0; i < array_size(matches); i++, proxy++) {
		proxy->cmd = &matches[i];
		_route_map_install_match(proxy);
	}
	for (size_t i = 0; i < array_size(sets); i++, proxy++) {
		proxy->cmd = &sets[i];
		_route_map_install_set(proxy);
	}

	route_map_match_ip_address_hook(generic_match_add);
	route_map_no_match_ip_address_hook(generic_match_delete);
	route_map_match_ipv6_address_hook(generic_match_add);
	route_map_no_match_ipv6_address_hook(generic_match_delete);
	route_map_match_ip_address_prefix_list_hook(generic_match_add);
	route_map_no_match_ip_address_prefix_list_hook(generic_match_delete);
	route_map_match_ipv6_address_prefix_list_hook(generic_match_add);
	route_map_no_match_ipv6_address_prefix_list_hook(generic_match_delete);
	route_map_match_interface_hook(generic_match_add);
	route_map_no_match_interface_hook(generic_match_delete);
	route_map_match_metric_hook(generic_match_add);
	route_map_no_match_metric_hook(generic_match_delete);
	route_map_match_tag_hook(generic_match_add);
	route_map_no_match_tag_hook(generic_match_delete);
	route_map_set_metric_hook(generic_set_add);
	route_map_no_set_metric_hook(generic_set_delete);
	route_map_set_tag_hook(generic_set_add);
	route_map_no_set_tag_hook(generic_set_delete);
}

void antd_routemap_init(void)
{
	access_list_init_new(true);
	access_list_add_hook(on_access_list_change);
	access_list_delete_hook(on_access_list_change);

	prefix_list_init();
	prefix_list_add_hook(on_prefix_list_change);
	prefix_list_delete_hook(on_prefix_list_change);

	route_map_init_new(true);
	route_map_add_hook(on_map_change);
	route_map_delete_hook(on_map_change);
	route_map_event_hook(on_map_change);
	register_rules();
}

void antd_routemap_terminate(void)
{
	route_map_finish();
	prefix_list_reset();
	access_list_reset();
	event_cancel(&t_changed);
}
