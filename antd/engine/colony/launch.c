// SPDX-License-Identifier: GPL-2.0-or-later
/* When forward ants set out, and for where. */
#include <zebra.h>

#include "antd/engine/colony/internal.h"

#define IDLE_SLOWDOWN 10.0
#define MOST_SPEEDUP 3.0
#define SCOUT_GAP (40 * ANT_MS)

static ant_time_t interval(struct ant_engine *engine)
{
	const struct ant_config *config = &engine->config;
	bool by_cost = engine->colony->habits.forwarding == ANT_BY_COST;
	double gap = config->ant_interval * (double)ANT_MS;

	if (by_cost)
		gap *= MOST_SPEEDUP * MOST_SPEEDUP;
	if (config->adaptive_rate || by_cost)
		gap *= engine->trails->traffic_rate > 0
			       ? pow(MOST_SPEEDUP, -fmin(2 * engine->colony->surprise, 1))
			       : IDLE_SLOWDOWN;
	return ant_jitter(engine, (ant_time_t)gap) ?: 1;
}

static bool is_under_max_ants(struct ant_engine *engine)
{
	/* Ants that die tell nobody, so they are written off over their lifetime. */
	engine->colony->ants_under_way *=
		exp(-ant_seconds(engine->now - engine->colony->last_launch) /
		    ant_seconds(engine->config.ant_lifetime * ANT_MS));
	engine->colony->last_launch = engine->now;
	if (engine->colony->ants_under_way + 1 <= engine->config.max_ants + 0.5)
		return true;
	ant_notify_limit(engine, "max-ants");
	return false;
}

/* Equation 1 of the Abira thesis. */
struct ant_dest *ant_launch_pick(struct ant_engine *engine)
{
	bool uniform = engine->trails->traffic_rate <= 0 ||
		       ant_random_unit(&engine->random) < engine->config.uniform_destinations;
	struct ant_dest *picked = NULL;
	double total = 0;

	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		struct ant_dest *dest = engine->dests[i];

		if (dest->routed &&
		    ant_random_pick(engine, uniform ? 1 : dest->traffic.rate, &total))
			picked = dest;
	}
	return picked;
}

static enum ant_kind next_kind(struct ant_engine *engine)
{
	enum ant_launch launch = engine->colony->habits.launch;

	if (launch == ANT_LAUNCH_WANDERERS &&
	    ant_random_unit(&engine->random) < engine->config.wandering_ants)
		return ANT_KIND_WANDER;
	return launch == ANT_LAUNCH_TRIPS ? ANT_KIND_TRIP : ANT_KIND_ONE_WAY;
}

/* Communicator ants bring the costs sooner and from every neighbour, so trips would add nothing. */
static bool launches_regularly(const struct ant_engine *engine)
{
	const struct ant_habits *habits = &engine->colony->habits;

	return engine->config.backward_ants && habits->launch != ANT_LAUNCH_NONE &&
	       (habits->forwarding != ANT_BY_COST || !engine->config.communicator_ants);
}

void ant_launch_at(struct ant_engine *engine, ant_time_t when)
{
	engine->colony->next_ant = when;
}

void ant_launch_due(struct ant_engine *engine)
{
	bool wants_survey = false;
	struct ant_dest *dest =
		engine->colony->scouting ? ant_scouts_next(engine, &wants_survey) : NULL;

	if (dest || engine->colony->scouting) {
		engine->colony->next_ant = engine->now + SCOUT_GAP;
		if (dest && is_under_max_ants(engine))
			ant_forward_start_scout(engine, dest, wants_survey);
		return;
	}
	engine->colony->next_ant = engine->now + interval(engine);
	dest = launches_regularly(engine) ? ant_launch_pick(engine) : NULL;
	if (dest && is_under_max_ants(engine))
		ant_forward_start(engine, dest, next_kind(engine));
}
