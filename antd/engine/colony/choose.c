// SPDX-License-Identifier: GPL-2.0-or-later
/* Where a forward ant goes next. */
#include <zebra.h>

#include "antd/engine/colony/internal.h"

/* How strongly a hop without traffic draws ants, beside pheromones that add up to 1. */
#define CURIOSITY 0.03

/* Equations 2 and 3 of the Abira thesis, without the divisor: the choice is renormalised. */
static void attract_by_queues(const struct ant_engine *engine, double *attraction)
{
	double queued = 0, neighbors = 0;

	ant_each_neighbor (engine, neighbor) {
		attraction[neighbor->slot] = ant_meter_backlog_bits(engine, neighbor->link);
		queued += attraction[neighbor->slot];
		neighbors++;
	}
	ant_each_neighbor (engine, neighbor) {
		double share = queued > 0 ? attraction[neighbor->slot] / queued : 1 / neighbors;

		attraction[neighbor->slot] = engine->config.queue_weight * (1 - share);
	}
}

void ant_attract(const struct ant_engine *engine, const struct ant_dest *dest, double *attraction)
{
	bool by_queues = engine->colony->habits.traits & ANT_SHUNS_QUEUES;

	if (by_queues)
		attract_by_queues(engine, attraction);
	ant_each_neighbor (engine, neighbor)
		attraction[neighbor->slot] = dest->colony->hops[neighbor->slot].pheromone +
					     (by_queues ? attraction[neighbor->slot] : CURIOSITY);
}

bool ant_has_visited(const ant_msg_ant *ant, uint32_t router_id)
{
	for (size_t i = 0; i < ant->n_routers; i++)
		if (ant->routers[i] == router_id)
			return true;
	return false;
}

static bool by_chance(struct ant_engine *engine, double chance)
{
	return chance > 0 && ant_random_unit(&engine->random) < chance;
}

/* Equation 4 of the Abira thesis: any neighbour, and back the way it came only at a dead end. */
static struct ant_neighbor *choose_blindly(struct ant_engine *engine, const struct ant_dest *dest,
					   struct ant_neighbor *from)
{
	struct ant_neighbor *chosen = from;
	double total = 0;

	ant_each_neighbor (engine, neighbor)
		if (neighbor != from &&
		    (dest ? ant_hop_is_eligible(engine, dest, neighbor)
			  : !ant_neighbor_says(neighbor, ANT_FLAG_SMALL)) &&
		    ant_random_pick(engine, 1, &total))
			chosen = neighbor;
	return chosen;
}

static struct ant_neighbor *choose_unvisited(struct ant_engine *engine, const struct ant_dest *dest,
					     const ant_msg_ant *ant)
{
	bool greedy = by_chance(engine, engine->config.greedy_ants);
	double attraction[darr_len(dest->hops) + 1], total = 0;
	struct ant_neighbor *chosen = NULL;

	ant_attract(engine, dest, attraction);
	ant_each_neighbor (engine, neighbor) {
		if (ant_has_visited(ant, neighbor->router_id) ||
		    !ant_hop_is_eligible(engine, dest, neighbor))
			continue;
		if (greedy ? !chosen || attraction[neighbor->slot] > attraction[chosen->slot]
			   : ant_random_pick(engine, attraction[neighbor->slot], &total))
			chosen = neighbor;
	}
	return chosen;
}

/* NULL only if `from` is. */
struct ant_neighbor *ant_choose_hop(struct ant_engine *engine, const struct ant_dest *dest,
				    const ant_msg_ant *ant, struct ant_neighbor *from)
{
	const struct ant_config *config = &engine->config;
	bool noisy = engine->colony->habits.traits & ANT_NOISY || config->noisy_ants;
	struct ant_neighbor *chosen = NULL;

	if (ant->kind == ANT_KIND_WANDER)
		return choose_blindly(engine, NULL, from);
	if (ant->scout)
		chosen = ant_scout_choose_hop(engine, dest, ant);
	if (!chosen && !by_chance(engine, noisy ? config->noise : 0))
		chosen = choose_unvisited(engine, dest, ant);
	return chosen ? chosen : choose_blindly(engine, dest, from);
}
