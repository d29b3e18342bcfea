// SPDX-License-Identifier: GPL-2.0-or-later
/* The work that recurs: readings, and one pass over the destinations. */
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"
#include "antd/engine/colony/internal.h"
#include "antd/engine/discovery/internal.h"
#include "antd/engine/link/internal.h"
#include "antd/engine/neighbor/internal.h"
#include "antd/engine/prefix/internal.h"
#include "antd/engine/trail/internal.h"

#define RESTING_AFTER (10 * ANT_SECOND)
/* Just inside the default hello interval, so that hellos leave on the tick. */
#define RESTING_TICK (875 * ANT_MS)

void ant_stir(struct ant_engine *engine)
{
	engine->stirred = engine->now;
	engine->resting = false;
	engine->next_tick = MIN(engine->next_tick, engine->now + ANT_TICK);
}

/* With no traffic, change or loss, a tick finds nothing to do, and waking for it is not free. */
static bool is_resting(const struct ant_engine *engine)
{
	if (!engine->config.algorithm->sparing || !engine->settled || darr_len(engine->waiting) ||
	    ant_within(engine, engine->stirred, RESTING_AFTER) ||
	    ant_within(engine, engine->sampled, RESTING_AFTER))
		return false;
	ant_each_neighbor (engine, neighbor)
		if (engine->now < neighbor->probing_until || neighbor->gauge.loss > 0.01 ||
		    ant_within(engine, neighbor->link->meter.carried, RESTING_AFTER))
			return false;
	return true;
}

static void visit(struct ant_engine *engine, struct ant_dest *dest, double elapsed)
{
	const struct ant_algorithm *algorithm = engine->config.algorithm;

	ant_traffic_update(engine, dest, elapsed);
	if (!dest->local && dest->reach != ANT_UNREACHABLE && algorithm->tick)
		algorithm->tick(engine, dest, fmin(elapsed, 2 * ant_seconds(ANT_TICK)));
	ant_standby_tick(engine, dest);
	ant_trail_update(engine, dest);
	ant_cost_update(engine, dest);
	ant_communicators_queue(engine, dest);
	ant_flood_tick(engine, dest);
}

/* A large table leaves the cache between ticks, so all that concerns one entry is done together. */
static void visit_destinations(struct ant_engine *engine, double elapsed)
{
	size_t count = darr_len(engine->dests);
	/* Start elsewhere each time, so that a short install budget is shared out. */
	size_t first = (uint32_t)ant_random(engine);
	double traffic_rate = 0;
	bool any_lost = false;

	for (size_t i = first; i < first + count; i++) {
		struct ant_dest *dest = engine->dests[i % count];

		ant_dest_prefetch(engine->dests[(i + 2) % count]);
		ant_hops_prefetch(engine, engine->dests[(i + 1) % count]);
		visit(engine, dest, elapsed);
		traffic_rate += dest->traffic.rate;
		any_lost |= dest->unreachable_since != 0;
	}
	engine->traffic_rate = traffic_rate;
	if (any_lost || engine->dests_refused)
		ant_dests_expire(engine);
}

void ant_tick(struct ant_engine *engine)
{
	double elapsed = fmax(ant_seconds(engine->now - engine->last_tick), 1e-3);

	engine->last_tick = engine->now;
	engine->next_tick = engine->now + ANT_TICK;

	for (size_t i = 0; i < darr_len(engine->links); i++)
		ant_meter_read(engine, engine->links[i]);
	ant_each_neighbor (engine, neighbor) {
		ant_price_update(engine, neighbor, elapsed);
		ant_liveness_tick(engine, neighbor);
	}
	ant_damping_forget(engine);
	ant_restart_tick(engine);
	ant_originate_tick(engine);
	ant_routes_tick(engine);
	ant_twins_tick(engine);
	visit_destinations(engine, elapsed);
	ant_small_choose_default(engine);
	ant_seeks_expire(engine);
	if (engine->config.algorithm->fly && engine->config.backward_ants)
		engine->config.algorithm->fly(engine);
	ant_each_neighbor (engine, neighbor)
		ant_communicators_tick(engine, neighbor);
	engine->resting = is_resting(engine);
	if (engine->resting)
		engine->next_tick = engine->now + RESTING_TICK;
}
