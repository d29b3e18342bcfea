// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/core/debug.h"
#include "antd/daemon/zebra/client.h"
#include "antd/daemon/zebra/nexthop.h"

bool antd_nexthop_carries(const struct ant_next_hop *hop, afi_t afi)
{
	return !IN6_IS_ADDR_UNSPECIFIED(&hop->ipv6) ||
	       (afi == AFI_IP && hop->ipv4.s_addr != INADDR_ANY);
}

void antd_nexthop_convert(const struct antd_instance *instance, const struct ant_next_hop *hop,
			  afi_t afi, struct zapi_nexthop *nexthop)
{
	nexthop->vrf_id = instance->vrf->vrf_id;
	nexthop->ifindex = hop->link_id;
	nexthop->weight = hop->weight;
	/* A neighbour is on the link whatever its subnet. */
	nexthop->flags = ZAPI_NEXTHOP_FLAG_WEIGHT | ZAPI_NEXTHOP_FLAG_ONLINK;

	if (afi == AFI_IP && hop->ipv4.s_addr != INADDR_ANY) {
		nexthop->type = NEXTHOP_TYPE_IPV4_IFINDEX;
		nexthop->gate.ipv4 = hop->ipv4;
		return;
	}
	nexthop->type = NEXTHOP_TYPE_IPV6_IFINDEX;
	nexthop->gate.ipv6 = hop->ipv6;
	if (IN6_IS_ADDR_LINKLOCAL(&hop->ipv6))
		UNSET_FLAG(nexthop->flags, ZAPI_NEXTHOP_FLAG_ONLINK);
}

bool antd_nexthop_send_group(const struct antd_instance *instance, uint32_t id, afi_t afi,
			     const struct ant_next_hop *hops, uint16_t buckets)
{
	struct zapi_nhg group = { .id = id, .resilience.buckets = buckets };
	const struct ant_next_hop *hop;

	darr_foreach_p (hops, hop)
		if (antd_nexthop_carries(hop, afi) && group.nexthop_num < MULTIPATH_NUM - 1)
			antd_nexthop_convert(instance, hop, afi,
					     &group.nexthops[group.nexthop_num++]);

	DEBUGD(&antd_debug_zebra, "Group %u: %u next hops", id, group.nexthop_num);
	return zclient_nhg_send(antd_zclient, ZEBRA_NHG_ADD, &group) != ZCLIENT_SEND_FAILURE;
}

void antd_nexthop_delete_group(uint32_t id)
{
	struct zapi_nhg group = { .id = id };

	DEBUGD(&antd_debug_zebra, "Group %u: deleted", id);
	zclient_nhg_send(antd_zclient, ZEBRA_NHG_DEL, &group);
}
