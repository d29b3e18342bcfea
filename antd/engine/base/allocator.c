// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The allocator: a pure function from the hops' costs and the demand to target shares.
 *
 * Traffic is best placed when every hop that has some costs the same, and no other costs less
 * (Gallager, 1977). A hop's cost tells how full its path is, and its headroom how large, so its
 * cost at any other share can be foretold:
 *
 *   cost(share) = fixed + load_price(utilization + (share - present share) * demand / capacity)
 *
 * The allocator finds the level of cost at which the shares add up to 1, as water finds its level:
 *
 *     cost |  ###                  A hop above the level loses traffic until it is down to it, or
 *          |  ###   ---            has none. A hop below it gains until it is up to it. One whose
 *    level |--###---###---------   cost is within its noise of the level is left alone.
 *          |  ###   ###   ...
 *          |  ###   ###   ###
 *             loses stays gains
 *
 * Three things refine that.
 *
 * - Others share the bottleneck, see the same costs and move at the same time. So the demand is
 *   reckoned as if all of the bottleneck's traffic that can move were this destination's.
 * - Traffic moves a flow at a time, so a hop loses none unless a whole flow would be better off
 *   elsewhere. That keeps a lone flow where it is, and leaves paths alone that TCP has all filled.
 * - Hops that are equals are all given the cost of the cheapest. Their shares then come out in
 *   proportion to their parts, and they gain and lose together.
 */
#include <zebra.h>

#include "antd/engine/base/allocator.h"
#include "antd/engine/base/price.h"
#include "antd/engine/base/units.h"

/*
 * How much of a cost may be noise: this share of the part that is not congestion, and this share of
 * what load and loss add.
 */
#define DELAY_NOISE 0.02
#define LOAD_NOISE 0.25
/* A flow's rate is only sampled, so it must fit with this share to spare. */
#define FLOW_MARGIN 0.1
/* Of a bottleneck's traffic, about this share has another way to go. */
#define MOVABLE 0.4
/*
 * This is added to a hop's share when the demand is estimated from that share. Without it, a small
 * share would shrink for ever and never reach 0.
 */
#define SMALL_SHARE 0.15
/*
 * A path of unknown capacity is taken to be wider than the widest by this share, and so is tried.
 */
#define OPTIMISM 0.25
#define BISECTIONS 20

struct curve {
	double utilization, capacity;
	double fixed;	 /* the cost without load */
	double cheapest; /* the cost, if all of the noise has made it too high */
	bool loses, gains;
};

static void level_equals(struct ant_allotment *hops, size_t count)
{
	const struct ant_offer *best = NULL;
	double parts = 0, shares = 0, unseen = 0, headroom = 0;
	struct ant_offer common;

	for (const struct ant_allotment *hop = hops; hop < hops + count; hop++) {
		if (hop->offer.part <= 0)
			continue;
		parts += hop->offer.part;
		shares += hop->share;
		unseen += hop->unseen;
		headroom += hop->offer.headroom;
		if (!best || hop->offer.cost < best->cost)
			best = &hop->offer;
	}
	if (!best)
		return;
	common = *best;
	for (struct ant_allotment *hop = hops; hop < hops + count; hop++) {
		double part = hop->offer.part / parts;

		if (part <= 0)
			continue;
		*hop = (struct ant_allotment){ common, part * shares, part * unseen };
		hop->offer.headroom = part * headroom;
		hop->offer.part = part;
		hop->offer.measured = true;
	}
}

static double least_cost(const struct ant_offer *offer)
{
	double unsure = fmax(offer->cost - offer->distance, offer->congestion);

	return offer->cost - DELAY_NOISE * (offer->cost - offer->congestion) - LOAD_NOISE * unsure;
}

/*
 * Whether no hop in use is clearly dearer than the cheapest. That is the usual case, and needs no
 * curves.
 */
static bool is_level(const struct ant_allotment *hops, size_t count)
{
	double dearest = 0, cheapest = INFINITY;

	for (const struct ant_allotment *hop = hops; hop < hops + count; hop++) {
		if (hop->share > 0)
			dearest = fmax(dearest, least_cost(&hop->offer));
		if (hop->offer.measured)
			cheapest = fmin(cheapest, hop->offer.cost);
	}
	return dearest <= cheapest;
}

static void draw_curves(const struct ant_allotment *hops, struct curve *curves, size_t count,
			double rate, double steepness)
{
	double widest = 0;

	for (size_t i = 0; i < count; i++) {
		const struct ant_offer *offer = &hops[i].offer;
		double utilization = ant_utilization_at(steepness, offer->congestion);

		curves[i] = (struct curve){ utilization,
					    ant_capacity_with(offer->headroom, utilization),
					    offer->cost - offer->congestion, least_cost(offer) };
		if (!isinf(curves[i].capacity))
			widest = fmax(widest, curves[i].capacity);
	}
	for (size_t i = 0; i < count; i++)
		if (isinf(curves[i].capacity))
			curves[i].capacity = (1 + OPTIMISM) * (widest > 0 ? widest : 2 * rate);
}

/*
 * Marks the hops between which a whole flow would gain by moving. Returns the greatest ratio of the
 * cost before such a move to the cost after it.
 */
static double find_moves(const struct ant_allotment *hops, struct curve *curves, size_t count,
			 double steepness)
{
	double ratio = 1;

	for (size_t from = 0; from < count; from++) {
		double flow = (1 + FLOW_MARGIN) * hops[from].offer.flow;

		for (size_t to = 0; to < count && hops[from].share > 0; to++) {
			const struct ant_offer *offer = &hops[to].offer;
			/* Equals take a flow together, as one wide hop would. */
			double capacity = curves[to].capacity / (offer->part > 0 ? offer->part : 1);
			double cost;

			if (!offer->measured || offer->cost >= curves[from].cheapest)
				continue;
			cost = curves[to].fixed +
			       ant_load_price(steepness, curves[to].utilization + flow / capacity);
			if (cost >= curves[from].cheapest)
				continue;
			curves[from].loses = curves[to].gains = true;
			ratio = fmax(ratio, curves[from].cheapest / cost);
		}
	}
	return ratio;
}

static double reckon_demand(const struct ant_allotment *hops, const struct curve *curves,
			    size_t count, double rate)
{
	for (size_t i = 0; i < count; i++) {
		const struct ant_offer *offer = &hops[i].offer;
		double load = curves[i].utilization * curves[i].capacity;

		/*
		 * Other routers' traffic will leave this hop too, but only in so far as its load is
		 * what makes it dear.
		 */
		if (curves[i].loses)
			rate = fmax(rate, MOVABLE * load * offer->congestion / offer->cost /
						  (hops[i].share + SMALL_SHARE));
	}
	return rate;
}

/*
 * The share that the hop would have if costs settled at `level`. Traffic that has lately moved does
 * not show in the costs yet, so it is neither moved a second time nor moved back.
 */
static double share_at(const struct ant_allotment *hop, const struct curve *curve, double level,
		       double demand, double steepness)
{
	double scale = curve->capacity / demand, price, change;

	if (curve->gains && level > hop->offer.cost) {
		change = ant_utilization_at(steepness, level - curve->fixed) - curve->utilization;
		return hop->share + fmax(change * scale - fmax(hop->unseen, 0), 0);
	}
	if (!curve->loses || level >= curve->cheapest)
		return hop->share;
	price = hop->offer.congestion - (curve->cheapest - level) / (1 - LOAD_NOISE);
	change = ant_utilization_at(steepness, price) - curve->utilization;
	return fmax(hop->share + fmin(change * scale - fmin(hop->unseen, 0), 0), 0);
}

static void fill(struct ant_allotment *hops, const struct curve *curves, size_t count,
		 double demand, double steepness)
{
	/* Each side of the search: a level, and the shares at it with their sum. */
	struct side {
		double level, sum;
	} sides[2] = { { INFINITY }, { 0 } };
	double shares[3][count], base = INFINITY, mix;

	for (size_t i = 0; i < count; i++) {
		base = fmin(base, curves[i].gains ? curves[i].fixed : INFINITY);
		sides[1].level = fmax(sides[1].level, curves[i].loses ? curves[i].cheapest : 0);
		sides[0].sum += shares[0][i] = curves[i].loses ? 0 : hops[i].share;
		sides[1].sum += shares[1][i] = hops[i].share;
	}
	/*
	 * Costs span many orders of magnitude, so the search runs over the utilization that the
	 * best hop would have at each level.
	 */
	sides[0].level = 0;
	sides[1].level = ant_utilization_at(steepness, sides[1].level - base);
	for (int step = 0; step < BISECTIONS; step++) {
		struct side middle = { step ? (sides[0].level + sides[1].level) / 2
					    : sides[1].level };
		double level = base + ant_load_price(steepness, middle.level);

		for (size_t i = 0; i < count; i++)
			middle.sum += shares[2][i] =
				share_at(&hops[i], &curves[i], level, demand, steepness);
		sides[!step || middle.sum >= 1] = middle;
		memcpy(shares[!step || middle.sum >= 1], shares[2], sizeof(shares[2]));
	}
	/* A hop whose cost hardly depends on its share may take any between the two sides. */
	mix = sides[1].sum > sides[0].sum ? (1 - sides[0].sum) / (sides[1].sum - sides[0].sum) : 1;
	for (size_t i = 0; i < count; i++)
		hops[i].target =
			shares[0][i] + fmin(fmax(mix, 0), 1) * (shares[1][i] - shares[0][i]);
}

double ant_allocate(struct ant_allotment *hops, size_t count, double rate, double steepness)
{
	struct curve curves[count];
	double ratio;

	level_equals(hops, count);
	for (size_t i = 0; i < count; i++)
		hops[i].target = hops[i].share;
	if (is_level(hops, count))
		return 1;
	rate = fmax(rate, ANT_DATA_RATE);
	draw_curves(hops, curves, count, rate, steepness);
	ratio = find_moves(hops, curves, count, steepness);
	if (ratio > 1)
		fill(hops, curves, count, reckon_demand(hops, curves, count, rate), steepness);
	return ratio;
}
