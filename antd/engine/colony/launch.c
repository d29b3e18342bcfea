// SPDX-License-Identifier: GPL-2.0-or-later
/* When forward ants set out, and for where. */
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"
#include "antd/engine/colony/internal.h"

#define IDLE_SLOWDOWN 10.0
#define MOST_SPEEDUP 3.0
#define SURVEY_AGE (30 * ANT_SECOND)
#define SCOUT_GAP (40 * ANT_MS)
#define SCOUTS_FOR_ONE ANT_TRIPS_KEPT

static ant_time_t interval(struct ant_engine *engine)
{
	const struct ant_config *config = &engine->config;
	double gap = config->ant_interval * (double)ANT_MS;

	if (config->algorithm->sparing)
		gap *= MOST_SPEEDUP * MOST_SPEEDUP;
	if (config->adaptive_rate || config->algorithm->sparing)
		gap *= engine->traffic_rate > 0 ? pow(MOST_SPEEDUP, -fmin(2 * engine->surprise, 1))
						: IDLE_SLOWDOWN;
	return MAX(ant_jitter(engine, (ant_time_t)gap), 1);
}

static struct ant_dest *next_scouted(struct ant_engine *engine)
{
	for (size_t i = 0; engine->scouting && i < darr_len(engine->dests); i++) {
		struct ant_dest *dest = engine->dests[i];

		if (dest->scouts_due && dest->routed) {
			dest->scouts_due--;
			return dest;
		}
	}
	engine->scouting = false;
	return NULL;
}

static bool has_population_to_spare(struct ant_engine *engine)
{
	/* Ants that die tell nobody, so they are written off over their lifetime. */
	engine->ants_under_way *= exp(-ant_seconds(engine->now - engine->last_launch) /
				      ant_seconds(engine->config.ant_lifetime * ANT_MS));
	engine->last_launch = engine->now;
	if (engine->ants_under_way + 1 <= engine->config.max_ants + 0.5)
		return true;
	ant_report_limit(engine, "max-ants");
	return false;
}

void ant_launch_due(struct ant_engine *engine)
{
	const struct ant_algorithm *algorithm = engine->config.algorithm;
	struct ant_dest *scouted = next_scouted(engine);
	struct ant_dest *dest = scouted;

	engine->next_ant = engine->now + (scouted ? SCOUT_GAP : interval(engine));
	if (!dest && engine->config.backward_ants && !algorithm->fly)
		dest = ant_traffic_pick(engine);
	if (dest && has_population_to_spare(engine))
		ant_forward_start(
			engine, dest,
			algorithm->errand && !scouted ? algorithm->errand(engine) : ANT_ERRAND_TRIP,
			!ant_within(engine, dest->surveyed, scouted ? ANT_SECOND : SURVEY_AGE));
}

void ant_engine_scout(struct ant_engine *engine, ant_dest_id_t id, ant_time_t now)
{
	ant_enter(engine, now);
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		if (!id || engine->dests[i]->id == id)
			engine->dests[i]->scouts_due = id ? SCOUTS_FOR_ONE : 1;
	engine->scouting = true;
	engine->next_ant = engine->now;
}
