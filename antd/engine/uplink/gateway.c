// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which of a router's uplinks serve a family's default route. Each has a rank, and new flows go to
 * those of the best rank that the router has:
 *
 *   0 up    1 lossy    2, 3 the same, but metered    4 returning    6 suspect    8 down
 *
 * So a router whose uplinks all seem dead goes on using them, for it may be the pings that fail.
 * The rank also goes into the route's metric, and other routers thus choose among gateways as this
 * one does among its uplinks.
 */
#include <zebra.h>

#include "antd/engine/uplink/internal.h"

/* The time that flows get to finish on a metered uplink which is no longer needed. */
#define FINISHING_TIME (10 * ANT_SECOND)

static uint32_t rank_of(const struct ant_uplink *uplink, enum ant_family family)
{
	enum ant_uplink_state state = uplink->access[family].state;

	if (state <= ANT_UPLINK_LOSSY)
		return state + 2 * uplink->config.metered;
	return 2 * state + uplink->config.metered;
}

static bool serves(const struct ant_uplink *uplink, enum ant_family family)
{
	return uplink->config.general[family] && uplink->config.routed[family];
}

static bool may_keep_flows(const struct ant_engine *engine, const struct ant_uplink *uplink,
			   enum ant_family family)
{
	const struct ant_access *access = &uplink->access[family];

	return !access->dead &&
	       (!uplink->config.metered || ant_within(engine, access->needed, FINISHING_TIME));
}

void ant_gateway_review(struct ant_engine *engine, enum ant_family family, bool outbid)
{
	struct ant_gateway *gateway = &engine->uplinks->gateways[family];
	uint32_t best = UINT32_MAX, earlier_penalty = gateway->penalty;
	bool keeps_any = false;

	*gateway = (struct ant_gateway){ .withdrawn = true };
	ant_each_uplink (engine, uplink) {
		gateway->has_uplinks |= uplink->config.general[family];
		if (serves(uplink, family))
			best = MIN(best, rank_of(uplink, family));
	}
	ant_each_uplink (engine, uplink) {
		struct ant_access *access = &uplink->access[family];

		access->takes_flows = serves(uplink, family) && rank_of(uplink, family) == best;
		/*
		 * Which gateway is the best is not known until the network has heard of this one's
		 * new rank.
		 */
		if (access->takes_flows && !outbid && earlier_penalty == best * ANT_RESERVE_METRIC)
			access->needed = engine->now;
		access->keeps_flows =
			serves(uplink, family) && may_keep_flows(engine, uplink, family);
		keeps_any |= access->keeps_flows;
		/*
		 * The default route is withdrawn only if addresses that the operator chose are
		 * silent. A provider's gateway may just be ignoring pings.
		 */
		if (access->takes_flows &&
		    !(access->state == ANT_UPLINK_DOWN && uplink->config.tracked[family]))
			gateway->withdrawn = false;
	}
	gateway->withdrawn &= gateway->has_uplinks;
	gateway->penalty = best == UINT32_MAX ? 0 : best * ANT_RESERVE_METRIC;
	gateway->detours = gateway->has_uplinks && outbid && !keeps_any;
	ant_each_uplink (engine, uplink) {
		struct ant_access *access = &uplink->access[family];

		access->takes_flows &= !gateway->detours;
		access->keeps_flows |= access->takes_flows;
	}
}
