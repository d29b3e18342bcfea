// SPDX-License-Identifier: GPL-2.0-or-later
/* Pieces that several algorithms are made of. */
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"
#include "antd/engine/trail/internal.h"

/* How strongly a hop without traffic draws ants, beside pheromones that add up to 1. */
#define CURIOSITY 0.03

void ant_attract_curiously(const struct ant_engine *engine, const struct ant_dest *dest,
			   double *attraction)
{
	ant_each_neighbor (engine, neighbor)
		attraction[neighbor->slot] = dest->hops[neighbor->slot].pheromone + CURIOSITY;
}

double ant_pheromone_to_beat(const struct ant_engine *engine, const struct ant_dest *dest)
{
	double most = 0;

	ant_each_neighbor (engine, neighbor)
		if (ant_hop_is_usable(engine, dest, neighbor))
			most = fmax(most, dest->hops[neighbor->slot].pheromone);
	return most * ANT_CLEARLY_BETTER;
}

void ant_wish_for_strongest(struct ant_engine *engine, struct ant_dest *dest, double least)
{
	struct ant_neighbor *wanted = NULL;

	ant_each_neighbor (engine, neighbor) {
		if (dest->hops[neighbor->slot].pheromone > least &&
		    !ant_hop_is_usable(engine, dest, neighbor)) {
			least = dest->hops[neighbor->slot].pheromone;
			wanted = neighbor;
		}
	}
	if (wanted)
		ant_request_wish(engine, dest, wanted);
}

void ant_pheromone_score(struct ant_engine *engine, struct ant_dest *dest,
			 double (*score)(const struct ant_engine *, const struct ant_dest *,
					 const struct ant_neighbor *))
{
	double scores[darr_len(dest->hops) + 1], total = 0;

	ant_each_neighbor (engine, neighbor) {
		scores[neighbor->slot] = ant_hop_is_sound(engine, dest, neighbor)
						 ? score(engine, dest, neighbor)
						 : 0;
		total += scores[neighbor->slot];
	}
	if (!isnormal(total))
		return;
	ant_each_neighbor (engine, neighbor)
		dest->hops[neighbor->slot].pheromone = (float)(scores[neighbor->slot] / total);
	ant_wish_for_strongest(engine, dest, ant_pheromone_to_beat(engine, dest));
}

bool ant_leader_offer(struct ant_engine *engine, uint32_t id, bool configured, ant_time_t patience)
{
	struct ant_leader *leader = &engine->leader;
	bool better = configured != leader->configured ? configured : id < leader->id;

	if (better || id == leader->id || !ant_within(engine, leader->heard, patience))
		*leader = (struct ant_leader){ id, configured, engine->now };
	return leader->id == id;
}
