// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The default: a hop's pheromone is its share of the traffic, and flows from dearer hops to the
 * cheapest in proportion to the gain (Gallager, 1977; Fischer, Kammenhuber and Feldmann, 2006).
 */
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"

/* A gain under this is noise. */
#define LEAST_GAIN 0.02
/* Lets a small share drain away in finite time. */
#define DRAIN_BIAS 0.1
/* How strongly a hop without traffic draws ants, beside pheromones that add up to 1. */
#define CURIOSITY 0.03
/* Above this concentration, traffic is one flow. */
#define LONE_FLOW 0.6
#define LONE_FLOW_MARGIN 1.15

struct choice {
	struct ant_neighbor *neighbor;
	double cost;
};

static void attract(const struct ant_engine *engine, const struct ant_dest *dest,
		    double *attraction)
{
	ant_each_neighbor (engine, neighbor)
		attraction[neighbor->slot] = dest->hops[neighbor->slot].pheromone + CURIOSITY;
}

/* One flow cannot be split, so it gains from a move only if all of it fits on the other path. */
static double room_needed(const struct ant_dest *dest)
{
	if (dest->traffic.concentration < LONE_FLOW)
		return 0;
	return LONE_FLOW_MARGIN * fmax(dest->traffic.rate, dest->traffic.latest_rate);
}

static struct choice cheapest(const struct ant_engine *engine, const struct ant_dest *dest,
			      bool safe)
{
	struct choice best = { NULL, INFINITY };

	ant_each_neighbor (engine, neighbor) {
		double cost = ant_cost_via(engine, dest, neighbor);

		if (cost < best.cost && ant_hop_is_sound(engine, dest, neighbor) &&
		    ant_hop_is_usable(engine, dest, neighbor) == safe &&
		    ant_room_via(dest, neighbor) >= room_needed(dest))
			best = (struct choice){ neighbor, cost };
	}
	return best;
}

static double gain(double from, double to)
{
	return fmax(1 - to / from - LEAST_GAIN, 0);
}

static void shift(struct ant_engine *engine, struct ant_dest *dest, struct choice best,
		  double elapsed)
{
	bool idle = ant_traffic_is_idle(engine, dest);

	ant_each_neighbor (engine, neighbor) {
		struct ant_hop *hop = &dest->hops[neighbor->slot];
		double g = gain(ant_cost_assumed(engine, dest, neighbor), best.cost);
		double moved =
			engine->config.shift_rate * elapsed * g * (hop->pheromone + DRAIN_BIAS);

		if (idle && g > 0)
			moved = 1;
		moved = fmin(moved, hop->pheromone);
		hop->pheromone -= (float)moved;
		dest->hops[best.neighbor->slot].pheromone += (float)moved;
	}
}

static void tick(struct ant_engine *engine, struct ant_dest *dest, double elapsed)
{
	struct choice safe = cheapest(engine, dest, true);
	struct choice unsafe = cheapest(engine, dest, false);

	ant_each_neighbor (engine, neighbor)
		if (!ant_hop_is_usable(engine, dest, neighbor))
			dest->hops[neighbor->slot].pheromone = 0;
	ant_pheromone_normalize(engine, dest, 0);
	if (safe.neighbor)
		shift(engine, dest, safe, elapsed);
	if (unsafe.neighbor && gain(fmin(safe.cost, dest->cost), unsafe.cost) > 0)
		ant_request_wish(engine, dest, unsafe.neighbor);
}

const struct ant_algorithm ant_forager = {
	.name = "forager",
	.sparing = true,
	.wants_costs = true,
	.attract = attract,
	.tick = tick,
};
