// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/table.h"

#include "antd/daemon/core/netlink.h"
#include "antd/daemon/zebra/queue.h"
#include "antd/daemon/zebra/rival.h"
#include "antd/daemon/zebra/route.h"

DEFINE_MTYPE_STATIC(ANTD, RIVALS, "Ant routing overridden routes");

/* zebra takes the top byte of a kernel route's metric for its distance. */
#define DISTANCE_SHIFT 24

/* Nobody has been given these addresses, so only a default route is likely to cover them. */
#define NOWHERE_IPV4 "240.0.0.1/32"
#define NOWHERE_IPV6 "4000::1/128"

struct antd_rivals {
	struct route_table *overridden[2]; /* for IPv4 and IPv6; a member's `info` is set */
	size_t pruned[2];		   /* the size of each after its last pruning */
};

struct lookup {
	struct prefix address;
	uint32_t table;
	bool is_foreign;
	ifindex_t ifindex;
};

static bool has_route(const struct antd_instance *instance, const struct prefix *prefix)
{
	const struct ant_prefix *known = ant_prefix_find(instance->engine, prefix);

	return known && known->route.kind == ANT_ROUTE_VIA && antd_routes_admit(instance, prefix);
}

static void forget(struct route_node *node)
{
	if (!node->info)
		return;
	node->info = NULL;
	route_unlock_node(node);
}

/* zebra does not answer for the removal of a route that it did not use. */
static void prune(const struct antd_instance *instance, struct route_table *table)
{
	for (struct route_node *node = route_top(table); node; node = route_next(node))
		if (!has_route(instance, &node->p))
			forget(node);
}

void antd_rivals_note(struct antd_instance *instance, const struct prefix *prefix, bool overridden)
{
	struct route_table *table = instance->rivals->overridden[prefix->family == AF_INET6];
	size_t *pruned = &instance->rivals->pruned[prefix->family == AF_INET6];
	struct route_node *node = route_node_lookup(table, prefix);

	if (node) {
		if (!overridden)
			forget(node);
		route_unlock_node(node);
	} else if (overridden) {
		route_node_get(table, prefix)->info = table;
	}
	if (route_table_count(table) > 2 * *pruned) {
		prune(instance, table);
		*pruned = route_table_count(table);
	}
}

static int on_route(const struct nlmsghdr *message, void *arg)
{
	const struct rtmsg *route = mnl_nlmsg_get_payload(message);
	struct lookup *lookup = arg;

	lookup->is_foreign = !antd_route_is_frrs(route) && !route->rtm_dst_len &&
			     antd_route_number(message, RTA_TABLE) == lookup->table;
	lookup->ifindex = antd_route_number(message, RTA_OIF);
	return MNL_CB_OK;
}

/*
 * Only the kernel can say whose default route it follows. zebra does not name the winner, and it
 * forgets a route whose interface has no carrier, though the kernel goes on using that.
 */
static struct lookup find_default(const struct antd_instance *instance, int family)
{
	const struct vrf *vrf = instance->vrf;
	struct lookup lookup = { .table = antd_vrf_table(vrf) };
	/* A socket of its own, because show commands ask from a child process. */
	struct mnl_socket *netlink = antd_netlink_try(vrf->vrf_id, NETLINK_ROUTE, 0);

	str2prefix(family == AF_INET ? NOWHERE_IPV4 : NOWHERE_IPV6, &lookup.address);
	antd_netlink_ask_route(netlink, vrf, &lookup.address,
			       RTM_F_FIB_MATCH | (family == AF_INET ? RTM_F_LOOKUP_TABLE : 0),
			       on_route, &lookup);
	antd_netlink_close(&netlink);
	return lookup;
}

bool antd_rivals_override(const struct antd_instance *instance, const struct prefix *prefix)
{
	struct route_node *node =
		route_node_lookup(instance->rivals->overridden[prefix->family == AF_INET6], prefix);

	if (node)
		route_unlock_node(node);
	return node || (!prefix->prefixlen && find_default(instance, prefix->family).is_foreign);
}

void antd_rivals_warn(const struct antd_instance *instance, json_object *warnings)
{
	uint32_t distance = MIN(instance->settings.import.distance + 1, UINT8_MAX);

	for (afi_t afi = AFI_IP; afi <= AFI_IP6; afi++) {
		const struct prefix everything = { .family = afi2family(afi) };
		struct lookup winner;

		/*
		 * A gateway's own default route is no rival. It is meant to stay, and antd
		 * overrides it with two routes of length 1 when it has to.
		 */
		if (!has_route(instance, &everything) ||
		    instance->engine->uplinks->gateways[afi == AFI_IP6].has_uplinks)
			continue;
		winner = find_default(instance, everything.family);
		if (winner.is_foreign)
			json_array_string_addf(
				warnings,
				"Interface %s: a route to %pFX from outside FRR, such as a DHCP client's, overrides antd's: remove it, or give it the metric %u",
				ifindex2ifname(winner.ifindex, instance->vrf->vrf_id), &everything,
				distance << DISTANCE_SHIFT);
	}
}

void antd_rivals_start(struct antd_instance *instance)
{
	instance->rivals = XCALLOC(MTYPE_RIVALS, sizeof(*instance->rivals));
	instance->rivals->overridden[0] = route_table_init();
	instance->rivals->overridden[1] = route_table_init();
}

void antd_rivals_stop(struct antd_instance *instance)
{
	route_table_finish(instance->rivals->overridden[0]);
	route_table_finish(instance->rivals->overridden[1]);
	XFREE(MTYPE_RIVALS, instance->rivals);
}
