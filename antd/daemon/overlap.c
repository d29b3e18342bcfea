// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/overlap.h"
#include "antd/daemon/zebra/origin.h"

static bool is_neighbor(const struct ant_engine *engine, ant_dest_id_t id, ifindex_t ifindex)
{
	ant_each_neighbor (engine, neighbor)
		if (neighbor->router_id == id && neighbor->link->id == (uint32_t)ifindex)
			return true;
	return false;
}

/*
 * Returns another origin that announces the prefix with the same metric as this router, or 0. The
 * neighbours on `ifindex` do not count, since they rightly share that link's subnet.
 */
static struct in_addr find_equal(const struct ant_engine *engine, const struct prefix *prefix,
				 ifindex_t ifindex)
{
	const struct ant_prefix *known = ant_prefix_find(engine, prefix);
	const struct ant_claim *own = known ? known->claims : NULL;

	while (own && (own->withdrawn || !own->origin->local))
		own = own->next;
	for (const struct ant_claim *claim = own ? known->claims : NULL; claim; claim = claim->next)
		if (claim != own && !claim->withdrawn && claim->origin->routed &&
		    claim->origination.metric == own->origination.metric &&
		    !is_neighbor(engine, claim->origin->id, ifindex))
			return (struct in_addr){ htonl(claim->origin->id) };
	return (struct in_addr){};
}

static void check_floating(const struct antd_instance *instance, json_object *warnings)
{
	struct prefix *floating = antd_origins_floating(instance), *prefix;

	darr_foreach_p (floating, prefix) {
		struct in_addr other = find_equal(instance->engine, prefix, IFINDEX_INTERNAL);

		if (!other.s_addr)
			continue;
		json_array_string_addf(
			warnings,
			"The floating route to %pFX has the same metric as at %pI4, so the two share its traffic: announce a backup with a higher metric",
			prefix, &other);
		break;
	}
	darr_free(floating);
}

static void check_subnets(const struct antd_instance *instance, struct interface *ifp,
			  json_object *warnings)
{
	const struct ant_link *link = ant_link_find(instance->engine, ifp->ifindex);
	struct connected *connected;

	/*
	 * A link that has no neighbours is a different problem, and an address that is shared on a
	 * loopback is meant as anycast.
	 */
	if ((link && !link->neighbor_count) || if_is_loopback(ifp) || !if_is_operative(ifp))
		return;
	frr_each (if_connected, ifp->connected, connected) {
		struct prefix subnet = *connected->address;
		struct in_addr other;

		apply_mask(&subnet);
		other = find_equal(instance->engine, &subnet, ifp->ifindex);
		if (other.s_addr && !is_host_route(&subnet))
			json_array_string_addf(
				warnings,
				"Interface %s: %pFX is also announced by %pI4, which is no neighbor there: if these are two networks, renumber one or deny it in a distribute-list out; if one, run ant-routing on it or give the two different metrics",
				ifp->name, &subnet, &other);
	}
}

void antd_overlap_warn(const struct antd_instance *instance, json_object *warnings)
{
	struct interface *ifp;

	FOR_ALL_INTERFACES (instance->vrf, ifp)
		check_subnets(instance, ifp, warnings);
	check_floating(instance, warnings);
}
