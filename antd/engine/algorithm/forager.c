// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The default: a hop's pheromone is its share of the traffic, and flows from dearer hops to the
 * cheapest in proportion to the gain (Gallager, 1977; Fischer, Kammenhuber and Feldmann, 2006).
 */
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"
#include "antd/engine/colony/internal.h"
#include "antd/engine/trail/internal.h"

/* Smaller gains are noise: the first in delays, the second in tolls, which follow sampled load. */
#define DELAY_NOISE 0.02
#define TOLL_NOISE 0.12
/* TCP fills every path, and a move to one that is full would only risk leaving another empty. */
#define FULL_PATH_NOISE 0.65
/* Lets a small share drain away in finite time. */
#define DRAIN_BIAS 0.2
/* A gain that lasts is no noise, and is acted on up to this much faster. */
#define PERSISTENCE_BOOST 8.0
#define PERSISTENCE_MEMORY 4.0
/* Only a link that drops packets costs this much. */
#define OVERLOAD_COST 2.0
#define OVERLOAD_GAIN 0.8
/* A path is calm under this share of toll, and has ample room for this multiple of the traffic. */
#define CALM 0.05
#define AMPLE_ROOM 4
#define VERDICT_TIME 1.5
/* Costs this close are equal. */
#define TIE 0.012
/* Traffic too thin to be sampled moves all at once, but on congested paths only for this gain. */
#define IDLE_TOLL_GAIN 0.6
/* Above this concentration, traffic is one flow. */
#define LONE_FLOW 0.6
#define LONE_FLOW_MARGIN 1.15

struct choice {
	struct ant_neighbor *neighbor;
	double cost;
};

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
	return 1 - to / from - DELAY_NOISE;
}

/* The part of a path's cost that is due to load and loss. */
static double toll_share(const struct ant_dest *dest, struct choice path)
{
	return fmax(1 - ant_hop_distance(dest, path.neighbor) / path.cost, 0);
}

static double sure_gain(const struct ant_dest *dest, struct choice from, struct choice to)
{
	double noise = ant_room_via(dest, to.neighbor) > 0 ? TOLL_NOISE : FULL_PATH_NOISE;

	return gain(from.cost, to.cost) - noise * toll_share(dest, from);
}

/* Whether a move is plainly right: off a path that drops packets, or onto one with ample room. */
static bool is_clear_cut(const struct ant_dest *dest, struct choice from, struct choice to)
{
	if (from.cost > OVERLOAD_COST)
		return gain(from.cost, to.cost) > OVERLOAD_GAIN;
	return toll_share(dest, from) < CALM && toll_share(dest, to) < CALM &&
	       AMPLE_ROOM * dest->traffic.rate < ant_room_via(dest, to.neighbor);
}

/* The pheromone that leaves a hop in this tick. Its memory is the gain that has persisted. */
static double outflow(const struct ant_engine *engine, struct ant_dest *dest, struct choice from,
		      struct choice to, double elapsed)
{
	struct ant_hop *hop = &dest->hops[from.neighbor->slot];
	double gained = sure_gain(dest, from, to), persisted = hop->memory[0];

	if (gained <= 0) {
		hop->memory[0] = 0;
		return 0;
	}
	ant_smooth(&persisted, gained, elapsed, PERSISTENCE_MEMORY);
	hop->memory[0] = (float)persisted;
	if (gained > IDLE_TOLL_GAIN * toll_share(dest, from) && ant_traffic_is_idle(engine, dest))
		return hop->pheromone;
	if (is_clear_cut(dest, from, to))
		persisted = 1;
	return fmin(engine->config.shift_rate * elapsed * gained * (hop->pheromone + DRAIN_BIAS) *
			    (1 + PERSISTENCE_BOOST * persisted),
		    hop->pheromone);
}

static void shift(struct ant_engine *engine, struct ant_dest *dest, struct choice best,
		  double elapsed)
{
	ant_each_neighbor (engine, neighbor) {
		struct choice from = { neighbor, ant_cost_assumed(engine, dest, neighbor) };
		float moved = outflow(engine, dest, from, best, elapsed);

		dest->hops[neighbor->slot].pheromone -= moved;
		dest->hops[best.neighbor->slot].pheromone += moved;
	}
}

static bool is_tied(const struct ant_engine *engine, const struct ant_dest *dest,
		    const struct ant_neighbor *neighbor, double least_cost)
{
	return ant_cost_via(engine, dest, neighbor) <= least_cost * (1 + TIE) &&
	       ant_hop_is_usable(engine, dest, neighbor);
}

static bool may_share(const struct ant_engine *engine, const struct ant_dest *dest,
		      struct choice best)
{
	return !dest->sought && toll_share(dest, best) < CALM &&
	       (ant_traffic_is_idle(engine, dest) || room_needed(dest) <= 0);
}

/* Calm paths of equal cost share evenly, so that the kernel has a spare when one fails. */
static void share_ties(struct ant_engine *engine, struct ant_dest *dest, struct choice best,
		       double elapsed)
{
	bool idle = ant_traffic_is_idle(engine, dest);
	double step = idle ? 1 : fmin(engine->config.shift_rate * elapsed, 1), total = 0, count = 0;

	ant_each_neighbor (engine, neighbor) {
		count += is_tied(engine, dest, neighbor, best.cost);
		total += is_tied(engine, dest, neighbor, best.cost)
				 ? dest->hops[neighbor->slot].pheromone
				 : 0;
	}
	ant_each_neighbor (engine, neighbor) {
		struct ant_hop *hop = &dest->hops[neighbor->slot];

		if (is_tied(engine, dest, neighbor, best.cost))
			hop->pheromone += (float)(step * (total / count - hop->pheromone));
	}
}

/* A false alarm should not cost a hop its share. The destination's memory is the time waited. */
static bool awaits_verdict(const struct ant_engine *engine, struct ant_dest *dest, double elapsed)
{
	bool doubted = false;

	ant_each_neighbor (engine, neighbor)
		doubted |= dest->hops[neighbor->slot].pheromone > 0 &&
			   dest->reach == ANT_REACHABLE &&
			   ant_hop_reach(engine, dest, neighbor) == ANT_LAST_RESORT;
	dest->memory[0] = doubted ? dest->memory[0] + elapsed : 0;
	return doubted && dest->memory[0] < VERDICT_TIME;
}

static void tick(struct ant_engine *engine, struct ant_dest *dest, double elapsed)
{
	struct choice safe = cheapest(engine, dest, true);
	struct choice unsafe = cheapest(engine, dest, false);
	bool sharing = safe.neighbor && may_share(engine, dest, safe);

	if (awaits_verdict(engine, dest, elapsed))
		return;

	ant_each_neighbor (engine, neighbor)
		if (!ant_hop_is_usable(engine, dest, neighbor))
			dest->hops[neighbor->slot].pheromone = 0;
	ant_pheromone_normalize(engine, dest, 0);
	if (safe.neighbor)
		shift(engine, dest, safe, elapsed);
	if (sharing)
		share_ties(engine, dest, safe, elapsed);
	if (unsafe.neighbor && (gain(fmin(safe.cost, dest->cost), unsafe.cost) > 0 ||
				(sharing && unsafe.cost <= safe.cost * (1 + TIE))))
		ant_request_wish(engine, dest, unsafe.neighbor);
	else if (unsafe.neighbor && !ant_traffic_is_idle(engine, dest))
		ant_request_spare(engine, dest, unsafe.neighbor);
}

const struct ant_algorithm ant_forager = {
	.name = "forager",
	.sparing = true,
	.wants_costs = true,
	.keeps_standby = true,
	.attract = ant_attract_curiously,
	.tick = tick,
};
