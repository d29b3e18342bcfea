// SPDX-License-Identifier: GPL-2.0-or-later
/* The engine's time. */
#include <zebra.h>

#include "antd/engine/base/internal.h"

/* TCP changes its load suddenly all the time, and must not keep the router in a hurry. */
#define HURRIES_PER_SECOND 0.5
#define HURRIES_IN_A_ROW 4

void ant_enter(struct ant_engine *engine, ant_time_t now)
{
	/* Time 0 stands for "never" throughout. */
	engine->now = MAX(MAX(now, engine->now), 1);
}

ant_time_t ant_clock(const struct ant_engine *engine)
{
	const struct ant_callbacks *callbacks = engine->options.callbacks;
	ant_time_t now = callbacks->clock ? callbacks->clock(engine->options.arg) : 0;

	return MAX(now, engine->now);
}

void ant_note_change(struct ant_engine *engine)
{
	engine->last_change = engine->now;
	engine->resting = false;
	engine->next_tick = MIN(engine->next_tick, engine->now + ANT_TICK);
}

void ant_hurry(struct ant_engine *engine)
{
	/*
	 * The algorithms that use no costs learn only from their ants, and gain nothing from early
	 * ticks.
	 */
	if (!engine->wants_costs || engine->tick_gap < 2 * ANT_SHORTEST_TICK ||
	    !ant_bucket_take(&engine->hurries, HURRIES_PER_SECOND, HURRIES_IN_A_ROW, engine->now))
		return;
	engine->hurried = engine->now;
	engine->tick_gap = 0;
	engine->next_tick =
		MIN(engine->next_tick, MAX(engine->now, engine->last_tick + ANT_SHORTEST_TICK));
}

bool ant_is_hurried(const struct ant_engine *engine)
{
	return ant_within(engine, engine->hurried, 2 * ANT_TICK);
}

ant_time_t ant_least_hold_time(const struct ant_engine *engine)
{
	return 3 * ANT_MS * engine->config.hello_interval;
}

/* Rule N4. */
ant_time_t ant_hold_time(const struct ant_engine *engine)
{
	return MAX(engine->config.hold_time * ANT_MS, ant_least_hold_time(engine));
}
