// SPDX-License-Identifier: GPL-2.0-or-later
/* The pheromone table: for each destination, shares of the neighbours that add up to 1. */
#include <zebra.h>

#include "antd/engine/colony/internal.h"
#include "antd/engine/trail/internal.h"

void ant_pheromone_seed(struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	for (size_t slot = 0; slot < darr_len(dest->hops); slot++)
		dest->hops[slot].pheromone = slot == neighbor->slot;
}

/* Spreads the share of lost hops over the rest, and keeps each at about `floor` or more. */
void ant_pheromone_normalize(const struct ant_engine *engine, struct ant_dest *dest, double floor)
{
	double total = 0;

	ant_each_neighbor (engine, neighbor) {
		struct ant_hop *hop = &dest->hops[neighbor->slot];

		hop->pheromone = ant_hop_is_sound(engine, dest, neighbor)
					 ? fmaxf(hop->pheromone, (float)floor)
					 : 0;
		total += hop->pheromone;
	}
	for (size_t slot = 0; total > 0 && slot < darr_len(dest->hops); slot++)
		dest->hops[slot].pheromone /= (float)total;
}

/* Equation 8 of the Abira thesis. */
void ant_pheromone_reinforce(const struct ant_engine *engine, struct ant_dest *dest,
			     const struct ant_neighbor *neighbor, double reinforcement)
{
	for (size_t slot = 0; slot < darr_len(dest->hops); slot++)
		dest->hops[slot].pheromone *= (float)(1 - reinforcement);
	dest->hops[neighbor->slot].pheromone += (float)reinforcement;
	ant_pheromone_normalize(engine, dest, engine->config.minimum_pheromone);
}

/* As the thesis's pseudocode has it: its equations 15 and 16 do not conserve pheromone. */
void ant_pheromone_penalize(const struct ant_engine *engine, struct ant_dest *dest,
			    const struct ant_neighbor *neighbor, double penalty)
{
	double taken = penalty * dest->hops[neighbor->slot].pheromone;
	unsigned int others = 0;

	ant_each_neighbor (engine, other)
		others += other != neighbor && ant_hop_is_sound(engine, dest, other);
	ant_each_neighbor (engine, other) {
		if (other == neighbor || !ant_hop_is_sound(engine, dest, other))
			continue;
		dest->hops[other->slot].pheromone += (float)(taken / others);
		dest->hops[neighbor->slot].pheromone -= (float)(taken / others);
	}
	ant_pheromone_normalize(engine, dest, engine->config.minimum_pheromone);
}

/* Drops what an algorithm has learned, and starts the next from the weights in use. */
void ant_colony_forget(struct ant_engine *engine)
{
	engine->leader = (struct ant_leader){};
	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		struct ant_dest *dest = engine->dests[i];

		dest->model = (struct ant_trip_model){};
		darr_reset(dest->lost_shares);
		darr_reset(dest->best_times.values);
		darr_reset(dest->slow_times.values);
		memset(dest->memory, 0, sizeof(dest->memory));
		for (size_t slot = 0; slot < darr_len(dest->hops); slot++) {
			memset(dest->hops[slot].memory, 0, sizeof(dest->hops[slot].memory));
			dest->hops[slot].learned = 0;
			dest->hops[slot].pheromone = dest->hops[slot].weight;
		}
		ant_pheromone_normalize(engine, dest, 0);
	}
}

void ant_engine_clear_pheromones(struct ant_engine *engine, ant_time_t now)
{
	ant_enter(engine, now);
	ant_colony_forget(engine);
	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		const struct ant_neighbor *nearest = ant_hop_nearest(engine, engine->dests[i]);

		if (nearest)
			ant_pheromone_seed(engine->dests[i], nearest);
		engine->dests[i]->next_split = 0;
	}
	ant_dests_touch(engine);
	ant_conclude(engine);
}
