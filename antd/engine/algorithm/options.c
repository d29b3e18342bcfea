// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Published changes to AntNet, each off unless configured, as the Abira thesis gives them (section
 * 4.4). Those that concern an ant on its way are in forward.c and choose.c.
 */
#include <zebra.h>

#include "antd/engine/algorithm/antnet.h"
#include "antd/engine/colony/internal.h"
#include "antd/engine/neighbor/internal.h"
#include "antd/engine/trail/internal.h"

#define MOST_LOST_SHARES 8
/* A trip in time clears this much of a hop's record of slow ones. */
#define FORGIVENESS 0.5F

static double sound_hops(const struct ant_engine *engine, const struct ant_dest *dest)
{
	double count = 0;

	ant_each_neighbor (engine, neighbor)
		count += ant_hop_is_sound(engine, dest, neighbor);
	return count;
}

/* Baran and Sosa (2000). The destination's memory notes that it has been done. */
static void start_evenly(struct ant_engine *engine, struct ant_dest *dest)
{
	double count = sound_hops(engine, dest), bias = 0;

	ant_each_neighbor (engine, neighbor)
		if (neighbor->router_id == dest->id)
			bias = 1.5 / (count * count);
	ant_each_neighbor (engine, neighbor)
		dest->hops[neighbor->slot].pheromone = fmaxf(
			(float)(1 / count +
				(neighbor->router_id == dest->id ? bias * (count - 1) : -bias)),
			0);
}

/* Baran and Sosa: what a lost hop had goes evenly to the others. */
void ant_options_lose(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *via)
{
	float pheromone = dest->hops[via->slot].pheromone;

	if (!engine->config.failure_recovery || pheromone <= 0)
		return;
	if (darr_len(dest->lost_shares) == MOST_LOST_SHARES)
		darr_remove(dest->lost_shares, 0);
	*darr_append(dest->lost_shares) =
		(struct ant_kept_share){ dest->id, via->link->id, via->router_id, pheromone };
	ant_pheromone_penalize(engine, dest, via, 1);
}

static void welcome_back(struct ant_engine *engine, struct ant_dest *dest)
{
	double memory = engine->config.recovery_memory;

	for (size_t i = darr_len(dest->lost_shares); i-- > 0;) {
		const struct ant_kept_share *lost = &dest->lost_shares[i];
		const struct ant_neighbor *via =
			ant_neighbor_find(engine, lost->link_id, lost->router_id);

		if (!via || !via->up || !ant_hop_is_sound(engine, dest, via))
			continue;
		dest->hops[via->slot].pheromone = 0;
		ant_pheromone_normalize(engine, dest, 0);
		ant_pheromone_reinforce(engine, dest, via,
					(1 - memory) / sound_hops(engine, dest) +
						memory * lost->pheromone);
		darr_remove(dest->lost_shares, i);
	}
}

static void evaporate(struct ant_engine *engine, struct ant_dest *dest, double elapsed)
{
	double faded = 1 - exp(-engine->config.evaporation * elapsed),
	       even = 1 / sound_hops(engine, dest);

	ant_each_neighbor (engine, neighbor)
		dest->hops[neighbor->slot].pheromone +=
			(float)(faded * (even - dest->hops[neighbor->slot].pheromone));
}

void ant_options_tick(struct ant_engine *engine, struct ant_dest *dest, double elapsed)
{
	bool seeded = engine->now >= dest->seeded_until;

	if ((engine->config.even_start || engine->config.evaporation > 0) &&
	    !sound_hops(engine, dest))
		return;
	if (engine->config.even_start && seeded && !dest->memory[0])
		start_evenly(engine, dest);
	if (engine->config.evaporation > 0)
		evaporate(engine, dest, elapsed);
	if (seeded)
		dest->memory[0] = 1;
	welcome_back(engine, dest);
}

/* Lalbakhsh and others (2010), with times in milliseconds. The hop's memory is the sum. */
void ant_options_watch(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *via,
		       double time)
{
	const struct ant_config *config = &engine->config;
	struct ant_hop *hop = &dest->hops[via->slot];
	double limit, penalty;

	if (config->occurrence_threshold <= 0)
		return;
	limit = ant_model_upper_limit(config, &dest->model);
	hop->memory[0] = time > limit ? hop->memory[0] + (float)(1 - limit / time)
				      : hop->memory[0] * FORGIVENESS;
	if (hop->memory[0] <= config->occurrence_threshold)
		return;

	penalty = 1 / (1 + pow(1e3 * (time - config->occurrence_offset * limit), 2) /
				   sqrt(config->occurrence_spread * 1e3 * limit));
	hop->pheromone *= (float)(1 - fmin(penalty, config->penalty_limit));
	ant_pheromone_normalize(engine, dest, config->minimum_pheromone);
	hop->memory[0] = 0;
	dest->model = (struct ant_trip_model){};
	engine->stats.penalties++;
}
