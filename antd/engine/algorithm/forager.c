// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The default. A hop's pheromone is its share of the traffic. At each tick the allocator says what
 * the shares should be, and they take one step towards that:
 *
 *   share += (target - share) * (1 - e^(-pace * elapsed)),  pace = shift-rate * ratio^2
 *
 * The ratio is that of the dearest cost in use to the cheapest. So noise moves traffic over many
 * seconds, and an overload is left within one tick.
 */
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"
#include "antd/engine/base/allocator.h"

#define URGENCY 2.0
/*
 * This is added to the share that is left to move. An exponential approach alone would never
 * arrive.
 */
#define LAST_STRETCH 0.05
/* Seconds until a cost shows a move: if the bottleneck is this router's link, and if it is not. */
#define NEAR_LAG 0.08
#define FAR_LAG 0.25
/*
 * Traffic that moves back within so many seconds had overshot. When this share of the traffic has
 * lately done so, the step is halved. When twice as much has, it is cut to a third.
 */
#define RETURN_TIME 1.5
#define OVERSHOOT 0.15
#define OVERSHOOT_MEMORY 10.0
/* Seconds until a doubt about a hop is settled. */
#define DOUBT_TIME 1.5
/* An unfeasible hop is asked for if it is cheaper by this share. */
#define WORTH_ASKING 0.02

struct params {
	double shift_rate;
};

static const struct ant_param params[] = {
	{ "forager", "shift-rate", ANT_FIELD(REAL, params, shift_rate), 0.001, 4, 0.04,
	  "per second", "Pace at which traffic leaves a hop that is slightly dearer" },
	{},
};

struct dest {
	double returned; /* the pheromone that has lately gone back */
	/* The seconds for which a hop that has a share has been in doubt. */
	double doubted;
};

struct way {
	float came;   /* the pheromone that has lately come to it */
	float unseen; /* the pheromone that has lately come to it, less what has gone */
};

static double shift_rate(const struct ant_view *view)
{
	return ((const struct params *)ant_params_of(view->config, &ant_forager))->shift_rate;
}

/* A false alarm should not cost a hop its share. */
static bool awaits_verdict(const struct ant_view *view, double elapsed)
{
	struct dest *dest = view->state;
	bool doubted = false;

	ant_each_hop (view, hop)
		doubted |= *hop->pheromone > 0 && hop->doubted && !view->in_doubt;
	dest->doubted = doubted ? dest->doubted + elapsed : 0;
	return doubted && dest->doubted < DOUBT_TIME;
}

static bool takes_part(const struct ant_hop_view *hop)
{
	return hop->usable && hop->offer.candidate;
}

/*
 * Collects the hops that may carry traffic, and returns how many there are. Their shares are scaled
 * to add up to 1.
 */
static size_t gather(const struct ant_view *view, struct ant_allotment *allotments, double elapsed)
{
	double total = 0;
	size_t count = 0;

	ant_each_hop (view, hop) {
		struct way *way = hop->state;

		if (way->unseen != 0)
			way->unseen *= (float)exp(-elapsed / (hop->offer.far ? FAR_LAG : NEAR_LAG));
		if (!takes_part(hop))
			continue;
		allotments[count++] =
			(struct ant_allotment){ hop->offer, *hop->pheromone, way->unseen };
		total += *hop->pheromone;
	}
	for (size_t i = 0; i < count; i++)
		allotments[i].share = total > 0 ? allotments[i].share / total : 1 / (double)count;
	return count;
}

static void shift(const struct ant_view *view, double elapsed)
{
	struct ant_allotment allotments[view->hop_count + 1], *next = allotments;
	struct dest *dest = view->state;
	size_t count = gather(view, allotments, elapsed);
	double shares[count + 1], ratio, way_to_go = 0, step = 1;

	if (!count)
		return;
	for (size_t i = 0; i < count; i++)
		shares[i] = allotments[i].share;
	ratio = ant_allocate(allotments, count, view->rate, view->config->price_steepness);
	for (size_t i = 0; i < count; i++)
		way_to_go += fmax(allotments[i].target - shares[i], 0);
	if (view->moves_flows && way_to_go > 0)
		step = fmin(-expm1(-shift_rate(view) * pow(ratio, URGENCY) * elapsed) *
				    (1 + LAST_STRETCH / way_to_go * fmin(ratio - 1, 1)),
			    1);
	step /= 1 + dest->returned / OVERSHOOT;

	ant_each_hop (view, hop) {
		struct way *way = hop->state;
		double share = 0;
		float moved;

		if (takes_part(hop)) {
			share = shares[next - allotments];
			share += step * (next->target - share);
			next++;
		}
		moved = (float)share - *hop->pheromone;
		way->came *= (float)(RETURN_TIME / (RETURN_TIME + elapsed));
		dest->returned += fminf(fmaxf(-moved, 0), way->came);
		way->came += fmaxf(moved, 0);
		way->unseen += moved;
		*hop->pheromone = (float)share;
	}
	/* A new trail follows the delays as they become known, and that is no overshoot. */
	ant_smooth(&dest->returned, 0, elapsed, view->seeding ? 0 : OVERSHOOT_MEMORY);
}

/* Asks for the unfeasible hops that would have a share, or else for the cheapest as a backup. */
static void ask(const struct ant_view *view)
{
	const struct ant_hop_view *wanted = NULL;
	double least = view->cost, flow = 0;

	ant_each_hop (view, hop) {
		const struct ant_offer *offer = &hop->offer;

		if (!offer->candidate)
			continue;
		if (hop->usable) {
			least = fmin(least, offer->measured ? offer->cost : INFINITY);
			flow = fmax(flow, *hop->pheromone > 0 ? offer->flow : 0);
		} else if (offer->part > 0) {
			ant_view_request(view, hop);
		} else if (offer->measured && (!wanted || offer->cost < wanted->offer.cost)) {
			wanted = hop;
		}
	}
	if (!wanted)
		return;
	if (wanted->offer.cost < (1 - WORTH_ASKING) * least && wanted->offer.headroom > flow)
		ant_view_request(view, wanted);
	else if (!view->idle)
		ant_view_request_backup(view, wanted);
}

static void tick(const struct ant_view *view, double elapsed)
{
	if (awaits_verdict(view, elapsed))
		return;
	shift(view, elapsed);
	ask(view);
}

const struct ant_algorithm ant_forager = {
	.name = "forager",
	.habits = { ANT_BY_COST },
	.params = params,
	.dest_size = sizeof(struct dest),
	.hop_size = sizeof(struct way),
	.tick = tick,
};
