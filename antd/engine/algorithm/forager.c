// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The default: a hop's pheromone is its share of the traffic, and flows from dearer hops to the
 * cheapest in proportion to the gain (Gallager, 1977; Fischer, Kammenhuber and Feldmann, 2006).
 */
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"

/* Smaller gains are noise: the first in delays, the second in load prices, which follow sampled
 * load. */
#define DELAY_NOISE 0.02
#define LOAD_NOISE 0.12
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
/* A path is calm under this share of load price, and has ample room for this multiple of the
 * traffic. */
#define CALM 0.05
#define AMPLE_HEADROOM 4
#define VERDICT_TIME 1.5
/* Costs this close are equal. */
#define TIE 0.012
/* Traffic too thin to be sampled moves all at once, but on congested paths only for this gain. */
#define IDLE_LOAD_GAIN 0.6
/* Above this concentration, traffic is one flow. */
#define LONE_FLOW 0.6
#define LONE_FLOW_MARGIN 1.15

struct params {
	double shift_rate;
};

static const struct ant_param params[] = {
	{ "forager", "shift-rate", ANT_FIELD(REAL, params, shift_rate), 0.001, 4, 0.04,
	  "per second", "Share of traffic that at first leaves a far dearer hop" },
	{},
};

struct dest {
	double doubted; /* for how long a hop with a share has been */
};

struct way {
	float persisted; /* the gain of leaving it that has lasted */
};

static double shift_rate(const struct ant_view *view)
{
	return ((const struct params *)ant_params_of(view->config, &ant_forager))->shift_rate;
}

/* One flow cannot be split, so it gains from a move only if all of it fits on the other path. */
static double headroom_needed(const struct ant_view *view)
{
	if (view->concentration < LONE_FLOW)
		return 0;
	return LONE_FLOW_MARGIN * fmax(view->rate, view->latest_rate);
}

static const struct ant_hop_view *cheapest(const struct ant_view *view, bool feasible)
{
	const struct ant_hop_view *best = NULL;

	ant_each_hop (view, hop)
		if (hop->cost < (best ? best->cost : INFINITY) && hop->eligible &&
		    hop->usable == feasible && hop->headroom >= headroom_needed(view))
			best = hop;
	return best;
}

static double gain(double from, double to)
{
	return 1 - to / from - DELAY_NOISE;
}

/* The part of a path's cost that is due to load and loss. */
static double load_share(const struct ant_hop_view *hop)
{
	return fmax(1 - hop->distance / hop->assumed_cost, 0);
}

static double sure_gain(const struct ant_hop_view *from, const struct ant_hop_view *to)
{
	double noise = to->headroom > 0 ? LOAD_NOISE : FULL_PATH_NOISE;

	return gain(from->assumed_cost, to->cost) - noise * load_share(from);
}

/* Whether a move is plainly right: off a path that drops packets, or onto one with ample headroom.
 */
static bool is_clear_cut(const struct ant_view *view, const struct ant_hop_view *from,
			 const struct ant_hop_view *to)
{
	if (from->assumed_cost > OVERLOAD_COST)
		return gain(from->assumed_cost, to->cost) > OVERLOAD_GAIN;
	return load_share(from) < CALM && load_share(to) < CALM &&
	       AMPLE_HEADROOM * view->rate < to->headroom;
}

/* The pheromone that leaves a hop in this tick. */
static double outflow(const struct ant_view *view, const struct ant_hop_view *from,
		      const struct ant_hop_view *to, double elapsed)
{
	struct way *way = from->state;
	double gained = sure_gain(from, to), persisted = way->persisted;

	if (gained <= 0) {
		way->persisted = 0;
		return 0;
	}
	ant_smooth(&persisted, gained, elapsed, PERSISTENCE_MEMORY);
	way->persisted = (float)persisted;
	if (gained > IDLE_LOAD_GAIN * load_share(from) && view->idle)
		return *from->pheromone;
	if (is_clear_cut(view, from, to))
		persisted = 1;
	return fmin(shift_rate(view) * elapsed * gained * (*from->pheromone + DRAIN_BIAS) *
			    (1 + PERSISTENCE_BOOST * persisted),
		    *from->pheromone);
}

static void shift(const struct ant_view *view, const struct ant_hop_view *best, double elapsed)
{
	ant_each_hop (view, hop) {
		float moved = outflow(view, hop, best, elapsed);

		*hop->pheromone -= moved;
		*best->pheromone += moved;
	}
}

static bool is_tied(const struct ant_hop_view *hop, const struct ant_hop_view *best)
{
	return hop->cost <= best->cost * (1 + TIE);
}

static bool may_share(const struct ant_view *view, const struct ant_hop_view *best)
{
	return !view->on_demand && load_share(best) < CALM &&
	       (view->idle || headroom_needed(view) <= 0);
}

/* Calm paths of equal cost share evenly, so that the kernel has another when one fails. */
static void share_ties(const struct ant_view *view, const struct ant_hop_view *best, double elapsed)
{
	double step = view->idle ? 1 : fmin(shift_rate(view) * elapsed, 1), total = 0, count = 0;

	ant_each_hop (view, hop) {
		if (hop->usable && is_tied(hop, best)) {
			count++;
			total += *hop->pheromone;
		}
	}
	ant_each_hop (view, hop)
		if (hop->usable && is_tied(hop, best))
			*hop->pheromone += (float)(step * (total / count - *hop->pheromone));
}

/* A false alarm should not cost a hop its share. */
static bool awaits_verdict(const struct ant_view *view, double elapsed)
{
	struct dest *dest = view->state;
	bool doubted = false;

	ant_each_hop (view, hop)
		doubted |= *hop->pheromone > 0 && hop->doubted && !view->in_doubt;
	dest->doubted = doubted ? dest->doubted + elapsed : 0;
	return doubted && dest->doubted < VERDICT_TIME;
}

static void tick(const struct ant_view *view, double elapsed)
{
	const struct ant_hop_view *best = cheapest(view, true), *unfeasible = cheapest(view, false);
	bool sharing = best && may_share(view, best);

	if (awaits_verdict(view, elapsed))
		return;

	ant_each_hop (view, hop)
		if (!hop->usable)
			*hop->pheromone = 0;
	ant_pheromone_normalize(view, 0);
	if (best)
		shift(view, best, elapsed);
	if (sharing)
		share_ties(view, best, elapsed);
	if (!unfeasible)
		return;
	if (gain(best ? fmin(best->cost, view->cost) : view->cost, unfeasible->cost) > 0 ||
	    (sharing && is_tied(unfeasible, best)))
		ant_view_request(view, unfeasible);
	else if (!view->idle)
		ant_view_request_backup(view, unfeasible);
}

const struct ant_algorithm ant_forager = {
	.name = "forager",
	.habits = { ANT_BY_COST },
	.params = params,
	.dest_size = sizeof(struct dest),
	.hop_size = sizeof(struct way),
	.tick = tick,
};
