// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Shares new flows among a router's own uplinks. They are offered to the allocator as the hops to
 * several origins are (colony/candidates.c): those without a `cost` are equals, whose parts are
 * their available rates. No live flow moves, so the shares go to their targets at once.
 */
#include <zebra.h>

#include "antd/engine/base/allocator.h"
#include "antd/engine/uplink/internal.h"

/* What an uplink is taken to carry, in bit/s, while none has been full. */
#define LIKELY_CAPACITY 10e6
/* An uplink that has never been full is taken to carry at least so many times its peak load. */
#define OPTIMISM 1.5
/* Real-time packets pass antd's own queue, and meet only this share of the congestion. */
#define SHAPED_CONGESTION 0.1

static double available_on(const struct ant_uplink *uplink, double widest)
{
	double peak = fmax(uplink->ways[ANT_UP].peak, uplink->ways[ANT_DOWN].peak);
	double capacity = uplink->capacity, used = uplink->utilization;

	if (capacity <= 0) {
		capacity = fmax(widest > 0 ? widest : LIKELY_CAPACITY, OPTIMISM * peak);
		used = fmax(uplink->ways[ANT_UP].load, uplink->ways[ANT_DOWN].load) / capacity;
	}
	return capacity * fmax(1 - used, ANT_LEAST_AVAILABLE);
}

/*
 * How late a real-time packet would be on this uplink, reckoned as colony/realtime.c does for a
 * hop.
 */
static double lateness_of(const struct ant_uplink *uplink, enum ant_family family)
{
	bool shaped = uplink->config.shaped[ANT_UP] && uplink->config.shaped[ANT_DOWN];

	return uplink->delay / 2 + uplink->wait + uplink->price -
	       (shaped ? 1 - SHAPED_CONGESTION : 0) * uplink->congestion +
	       ANT_LOSS_PRICE * uplink->access[family].loss;
}

static void sum_up(struct ant_engine *engine, enum ant_family family)
{
	struct ant_gateway *gateway = &engine->uplinks->gateways[family];
	double least_late = INFINITY;

	ant_each_uplink (engine, uplink) {
		const struct ant_access *access = &uplink->access[family];

		if (access->share <= 0)
			continue;
		gateway->price += access->share * uplink->price;
		gateway->congestion += access->share * uplink->congestion;
		gateway->headroom += uplink->headroom;
		if (lateness_of(uplink, family) < least_late) {
			least_late = lateness_of(uplink, family);
			gateway->calmest = uplink->id;
		}
	}
}

void ant_uplinks_allot(struct ant_engine *engine, enum ant_family family)
{
	struct ant_allotment hops[darr_len(engine->uplinks->all) + 1], *hop = hops;
	double widest = 0, shares = 0, load = 0, available = 0;
	uint32_t least_cost = UINT32_MAX;
	size_t count;

	ant_each_uplink (engine, uplink) {
		struct ant_access *access = &uplink->access[family];

		access->rate = 0;
		if (!access->takes_flows) {
			access->share = 0;
			continue;
		}
		widest = fmax(widest, uplink->capacity);
		shares += access->share;
		least_cost = MIN(least_cost, uplink->config.cost_us);
		load += fmax(uplink->ways[ANT_UP].steady_load, uplink->ways[ANT_DOWN].steady_load);
	}
	ant_each_uplink (engine, uplink) {
		bool is_equal = uplink->config.cost_us == least_cost;

		if (!uplink->access[family].takes_flows)
			continue;
		*hop = (struct ant_allotment){
			{ .measured = true,
			  .cost = uplink->price,
			  .congestion = uplink->congestion,
			  .headroom = uplink->capacity > 0 ? uplink->headroom : INFINITY,
			  .part = is_equal ? available_on(uplink, widest) : 0 },
			shares > 0 ? uplink->access[family].share : is_equal,
		};
		hop++;
	}
	count = hop - hops;
	if (!count)
		return;
	shares = 0;
	for (hop = hops; hop < hops + count; hop++)
		shares += hop->share;
	for (hop = hops; hop < hops + count; hop++)
		hop->share /= shares;
	ant_allocate(hops, count, load, engine->config.price_steepness);

	hop = hops;
	ant_each_uplink (engine, uplink) {
		if (!uplink->access[family].takes_flows)
			continue;
		uplink->access[family].share = hop++->target;
		if (uplink->access[family].share > 0)
			available += available_on(uplink, widest);
	}
	ant_each_uplink (engine, uplink)
		uplink->access[family].rate = uplink->access[family].share * available;
	sum_up(engine, family);
}
