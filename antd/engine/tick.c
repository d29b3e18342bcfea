// SPDX-License-Identifier: GPL-2.0-or-later
/* The work that recurs: readings, and one pass over the destinations. */
#include <zebra.h>

#include "antd/engine/wiring.h"

#define RESTING_AFTER (10 * ANT_SECOND)
/* Just inside the default hello interval, so that hellos leave on the tick. */
#define RESTING_TICK (875 * ANT_MS)
#define LONGEST_VISIT_GAP (4 * ANT_SECOND)

/* With no traffic, change or loss, a tick finds nothing to do, and waking for it is not free. */
static bool is_resting(const struct ant_engine *engine)
{
	if (engine->colony->habits.forwarding != ANT_BY_COST || engine->phase != ANT_SETTLED ||
	    ant_is_hurried(engine) || darr_len(engine->prefixes->waiting) ||
	    ant_within(engine, engine->last_change, RESTING_AFTER) ||
	    ant_within(engine, engine->trails->sampled, RESTING_AFTER) ||
	    ant_within(engine, engine->uplinks->used, RESTING_AFTER))
		return false;
	ant_each_neighbor (engine, neighbor)
		if (engine->now < neighbor->probing_until ||
		    (neighbor->gauge.loss > 0.01 &&
		     !ant_neighbor_says(neighbor, ANT_FLAG_BEACONS)) ||
		    ant_within(engine, neighbor->gauge.carried, RESTING_AFTER))
			return false;
	return true;
}

static void visit(struct ant_engine *engine, struct ant_dest *dest, double elapsed)
{
	ant_traffic_update(engine, dest, elapsed);
	if (!dest->local && dest->reach != ANT_UNREACHABLE)
		ant_host_tick(engine, dest, fmin(elapsed, 2 * ant_seconds(ANT_TICK)));
	ant_backup_tick(engine, dest);
	ant_realtime_tick(engine, dest, elapsed);
	ant_route_tick_set(engine, dest);
	ant_update(engine, dest);
	ant_spray_tick(engine, dest);
	ant_cost_update(engine, dest);
	ant_communicators_queue(engine, dest);
	ant_flood_tick(engine, dest);
}

/* A large table leaves the cache between ticks, so all that concerns one entry is done together. */
static void visit_destinations(struct ant_engine *engine, double elapsed)
{
	size_t count = darr_len(engine->dests);
	/*
	 * Each pass starts at a random destination, so that all get a turn when the budget for
	 * installs is short.
	 */
	size_t first = (uint32_t)ant_random_next(&engine->random);
	double traffic_rate = 0, sample_rate = 0;
	bool any_lost = false;

	engine->last_visit = engine->now;
	for (size_t i = first; i < first + count; i++) {
		struct ant_dest *dest = engine->dests[i % count];

		ant_dest_prefetch(engine->dests[(i + 2) % count]);
		ant_hops_prefetch(engine, engine->dests[(i + 1) % count]);
		visit(engine, dest, elapsed);
		traffic_rate += dest->traffic.rate;
		sample_rate += dest->traffic.sample_rate;
		any_lost |= dest->unreachable_since != 0;
	}
	ant_traffic_conclude(engine, traffic_rate, sample_rate);
	if (any_lost || engine->trails->refused)
		ant_dests_expire(engine);
}

/*
 * A pass over all destinations costs about the square of the number of neighbours, and finds
 * nothing to do without traffic or news. An idle router with many neighbours therefore skips some.
 */
static bool is_visit_due(const struct ant_engine *engine)
{
	ant_time_t count = darr_len(engine->neighbors);

	return ant_within(engine, engine->last_change, LONGEST_VISIT_GAP) ||
	       ant_within(engine, engine->trails->sampled, RESTING_AFTER) ||
	       engine->colony->habits.forwarding != ANT_BY_COST ||
	       !ant_within(engine, engine->last_visit,
			   MIN(count * count * ANT_MS, LONGEST_VISIT_GAP));
}

void ant_tick(struct ant_engine *engine)
{
	double elapsed = fmax(ant_seconds(engine->now - engine->last_tick), 1e-3);

	engine->last_tick = engine->now;
	engine->tick_gap = ant_back_off(engine->tick_gap, ANT_SHORTEST_TICK, ANT_TICK);
	engine->next_tick = engine->now + engine->tick_gap;

	for (size_t i = 0; i < darr_len(engine->links); i++)
		ant_link_read(engine, engine->links[i]);
	ant_uplinks_tick(engine);
	ant_each_neighbor (engine, neighbor) {
		ant_gauge_update(engine, &neighbor->gauge, &neighbor->address, elapsed);
		ant_liveness_tick(engine, neighbor);
		if (engine->colony->spraying)
			ant_available_apportion(engine, neighbor);
	}
	ant_damping_forget(engine);
	ant_size_tick(engine);
	ant_trains_tick(engine);
	ant_transit_tick(engine, ant_prefixes_include(engine, ANT_IPV4),
			 ant_prefixes_include(engine, ANT_IPV6));
	ant_restart_tick(engine);
	ant_originate_tick(engine);
	ant_routes_tick(engine);
	ant_covers_tick(engine);
	ant_ipv6_tick(engine);
	if (is_visit_due(engine))
		visit_destinations(engine, elapsed);
	ant_small_choose_default(engine);
	ant_seeks_expire(engine);
	if (engine->config.backward_ants)
		ant_host_launch(engine);
	ant_each_neighbor (engine, neighbor)
		ant_communicators_tick(engine, neighbor);
	ant_history_tick(engine);
	engine->resting = is_resting(engine);
	if (engine->resting)
		engine->next_tick = engine->now + RESTING_TICK;
}

void ant_report_uplinks(struct ant_engine *engine)
{
	if (engine->options.callbacks->uplinks_changed)
		engine->options.callbacks->uplinks_changed(engine->options.arg);
}

void ant_tick_uplinks(struct ant_engine *engine)
{
	ant_uplinks_run(engine);
	ant_each_family (family) {
		const struct prefix everything = { .family = family == ANT_IPV4 ? AF_INET
										: AF_INET6 };
		const struct ant_prefix *known = ant_prefix_find(engine, &everything);
		const struct ant_gateway *gateway = &engine->uplinks->gateways[family];
		double price = gateway->price;

		ant_gateway_review(engine, family, known && known->served && !known->local);
		ant_uplinks_allot(engine, family);
		/* Other routers are to hear soon that the uplinks have filled up, or have room. */
		if (fabs(gateway->price - price) > ANT_SURCHARGE)
			ant_note_change(engine);
	}
	ant_report_uplinks(engine);
}
