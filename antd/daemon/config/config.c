// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads the settings out of the configuration tree. */
#include <zebra.h>

#include "antd/daemon/config/nb.h"
#include "antd/daemon/instance.h"
#include "antd/daemon/interface.h"

static void read_name(char name[ANTD_NAME_SIZE], const struct lyd_node *node, const char *leaf)
{
	if (yang_dnode_exists(node, leaf))
		strlcpy(name, yang_dnode_get_string(node, "%s", leaf), ANTD_NAME_SIZE);
}

static afi_t read_family(const struct lyd_node *node, const char *leaf)
{
	const char *family = yang_dnode_get_string(node, "%s", leaf);

	if (strmatch(family, "any"))
		return AFI_UNSPEC;
	return strmatch(family, "ipv4") ? AFI_IP : AFI_IP6;
}

static void read_engine(const struct lyd_node *node, struct ant_config *config)
{
	ant_config_defaults(config);
	config->algorithm = ant_algorithm_find(yang_dnode_get_string(node, "algorithm"));
	config->draining =
		yang_dnode_get_bool(node, "drain") || yang_dnode_get_bool(node, "shutdown");

	ant_each_param (param) {
		const char *text = yang_dnode_get_string(node, "%s/%s", param->group, param->name);

		ant_param_set(config, param,
			      param->type == ANT_PARAM_BOOL ? strmatch(text, "true")
							    : strtod(text, NULL));
	}
}

static void read_network(const struct lyd_node *node, struct antd_settings *settings)
{
	struct prefix *network = darr_appendz(settings->networks);

	yang_dnode_get_prefix(network, node, NULL);
	apply_mask(network);
}

static void read_range(const struct lyd_node *node, struct antd_settings *settings)
{
	struct antd_export_policy *policy = &settings->export;

	assert(policy->range_count < ANTD_MAX_RANGES);
	yang_dnode_get_prefix(&policy->ranges[policy->range_count++], node, NULL);
}

static void read_summary(const struct lyd_node *node, struct antd_settings *settings)
{
	struct antd_export_policy *policy = &settings->export;

	assert(policy->summary_count < ANTD_MAX_SUMMARIES);
	yang_dnode_get_prefix(&policy->summaries[policy->summary_count++], node, NULL);
}

static void read_rule(const struct lyd_node *node, struct antd_redistribution *rule)
{
	memset(rule, 0, sizeof(*rule));
	rule->enabled = true;
	rule->metric = yang_dnode_get_uint32(node, "metric");
	read_name(rule->route_map, node, "route-map");
}

static void read_redistribution(const struct lyd_node *node, struct antd_settings *settings)
{
	afi_t family = read_family(node, "family");

	for (afi_t afi = AFI_IP; afi <= AFI_IP6; afi++) {
		int type = proto_redistnum(afi, yang_dnode_get_string(node, "protocol"));
		struct antd_redistribution *rule;

		if (type < 0 || type >= ZEBRA_ROUTE_MAX)
			continue;
		rule = &settings->export.redistribute[afi][type];
		if (family != afi && (family != AFI_UNSPEC || rule->enabled))
			continue;
		read_rule(node, rule);
	}
}

static void read_default_origin(const struct lyd_node *node, struct antd_settings *settings)
{
	afi_t family = read_family(node, "family");

	for (afi_t afi = AFI_IP; afi <= AFI_IP6; afi++) {
		struct antd_default_origin *origin = &settings->export.default_origin[afi];

		if (family != afi && (family != AFI_UNSPEC || origin->rule.enabled))
			continue;
		read_rule(node, &origin->rule);
		origin->always = yang_dnode_get_bool(node, "always");
	}
}

static void read_tracked(const struct lyd_node *node, struct antd_settings *settings)
{
	assert(settings->tracked_count < ANTD_MAX_TRACKED);
	yang_dnode_get_ip(&settings->tracked[settings->tracked_count++], node, NULL);
}

static void read_filter(const struct lyd_node *node, struct antd_settings *settings)
{
	bool inbound = strmatch(yang_dnode_get_string(node, "direction"), "in");
	afi_t afi = read_family(node, "family");

	read_name(inbound ? settings->import.filter[afi] : settings->export.filter[afi], node,
		  "prefix-list");
}

static void read_router_id(const struct lyd_node *node, struct antd_settings *settings)
{
	struct in_addr id;

	yang_dnode_get_ipv4(&id, node, NULL);
	settings->router_id = ntohl(id.s_addr);
}

/* The children of an instance that may be absent, or present many times. */
static const struct {
	const char *name;
	void (*read)(const struct lyd_node *node, struct antd_settings *settings);
} readers[] = {
	{ "router-id", read_router_id },
	{ "network", read_network },
	{ "on-demand", read_range },
	{ "summary-address", read_summary },
	{ "redistribute", read_redistribution },
	{ "default-information", read_default_origin },
	{ "track", read_tracked },
	{ "distribute-list", read_filter },
};

static int apply_instance(const struct lyd_node *node, void *arg)
{
	struct antd_settings settings;
	const struct lyd_node *child;

	memset(&settings, 0, sizeof(settings));
	read_engine(node, &settings.engine);
	settings.shutdown = yang_dnode_get_bool(node, "shutdown");
	settings.per_packet = strmatch(yang_dnode_get_string(node, "load-sharing"), "per-packet");
	settings.per_host = strmatch(yang_dnode_get_string(node, "load-sharing"), "per-host");
	settings.import.distance = yang_dnode_get_uint8(node, "distance");
	for (child = lyd_child(node); child; child = child->next)
		for (size_t i = 0; i < array_size(readers); i++)
			if (strmatch(child->schema->name, readers[i].name))
				readers[i].read(child, &settings);

	antd_instance_configure(yang_dnode_get_string(node, "vrf"), &settings);
	return YANG_ITER_CONTINUE;
}

static bool is_configured(const struct lyd_node *top, const char *vrf_name)
{
	for (const struct lyd_node *node = lyd_child(top); node; node = node->next)
		if (strmatch(yang_dnode_get_string(node, "vrf"), vrf_name))
			return true;
	return false;
}

void antd_nb_apply_instances(struct nb_cb_apply_finish_args *args)
{
	struct antd_instance *instance;

	frr_each_safe (antd_instances, &antd_instances, instance)
		if (!is_configured(args->dnode, instance->vrf_name))
			antd_instance_delete(instance);
	yang_dnode_iterate(apply_instance, NULL, args->dnode, "instance");
}

static int read_neighbor(const struct lyd_node *node, void *arg)
{
	struct antd_interface_settings *settings = arg;

	yang_dnode_get_ip(darr_appendz(settings->neighbors), node, NULL);
	return YANG_ITER_CONTINUE;
}

void antd_nb_apply_interface(struct nb_cb_apply_finish_args *args)
{
	const struct lyd_node *node = args->dnode;
	struct antd_interface_settings settings = {
		.enable = yang_dnode_get_bool(node, "enable"),
		.passive = yang_dnode_get_bool(node, "passive"),
		.drain = yang_dnode_get_bool(node, "drain"),
		.shutdown = yang_dnode_get_bool(node, "shutdown"),
		.shape = yang_dnode_get_bool(node, "shape"),
		.bfd = yang_dnode_exists(node, "bfd"),
		.uplink = yang_dnode_exists(node, "uplink"),
		.cost_us = yang_dnode_get_uint32(node, "cost"),
	};

	settings.metered = settings.uplink && yang_dnode_get_bool(node, "uplink/metered");
	if (yang_dnode_exists(node, "bandwidth"))
		settings.rate_bps = UINT64_C(1000) * yang_dnode_get_uint32(node, "bandwidth");
	if (yang_dnode_exists(node, "transport"))
		settings.transport = afi2family(read_family(node, "transport"));
	read_name(settings.key_chain, node, "key-chain");
	read_name(settings.bfd_profile, node, "bfd/profile");
	yang_dnode_iterate(read_neighbor, &settings, node, "neighbor");

	antd_interface_configure(nb_running_get_entry(node, NULL, true), &settings);
}
