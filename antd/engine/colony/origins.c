// SPDX-License-Identifier: GPL-2.0-or-later
/* The equals among the hops to several origins: the shortest way to each origin that is near. */
#include <zebra.h>

#include "antd/engine/colony/internal.h"

/* An origin is near if its delay is at most this much over the nearest one's. */
#define NEAR 0.020
/* A way that loses this much more than another is left to the costs. */
#define LOSSY 0.005
/* Every way gets at least this part, which keeps it in the kernel for when another fails. */
#define LEAST_PART 0.1
/* The share by which a cost and its congestion, each rounded on the wire, may disagree. */
#define COST_ERROR 0.06

/* INFINITY unless the neighbour is a way both to the set and to that origin. */
static double distance_via(const struct ant_engine *engine, const struct ant_dest *set,
			   const struct ant_dest *origin, const struct ant_neighbor *neighbor)
{
	if (!origin || origin->local || !ant_hop_is_eligible(engine, set, neighbor) ||
	    !ant_hop_is_eligible(engine, origin, neighbor))
		return INFINITY;
	/* An origin passes nothing on to another. */
	if (!set->hops[neighbor->slot].advert.label.rank && neighbor->router_id != origin->id)
		return INFINITY;
	return ant_hop_distance(origin, neighbor);
}

static double least_distance(const struct ant_engine *engine, const struct ant_dest *set,
			     const struct ant_dest *origin)
{
	double least = INFINITY;

	ant_each_neighbor (engine, neighbor)
		least = fmin(least, distance_via(engine, set, origin, neighbor));
	return least;
}

/*
 * The share of this router's traffic that may be meant for the origin. A neighbour that has a
 * shorter way of its own has already sent the origin's part of its flows there.
 */
static double share_meant_for(const struct ant_engine *engine, const struct ant_dest *set,
			      const struct ant_dest *origin)
{
	double share = 1;

	ant_each_neighbor (engine, neighbor) {
		const struct ant_advert *advert = &origin->hops[neighbor->slot].advert;

		if (advert->reach == ANT_REACHABLE &&
		    advert->distance <
			    origin->advert.distance + ant_gauge_distance(&neighbor->gauge) / 2)
			share -= set->hops[neighbor->slot].traffic.brought;
	}
	return fmax(share, LEAST_PART);
}

static void add_origin(const struct ant_engine *engine, const struct ant_dest *set,
		       const struct ant_dest *origin, double nearest, struct ant_offer *offers)
{
	double least = least_distance(engine, set, origin);

	if (isinf(least) || least > nearest + NEAR)
		return;
	ant_each_neighbor (engine, neighbor) {
		const struct ant_hop *hop = &set->hops[neighbor->slot];
		struct ant_offer *offer = &offers[neighbor->slot];
		double distance = distance_via(engine, set, origin, neighbor);

		if (!offer->candidate || distance > least * ANT_CLEARLY_BETTER ||
		    origin->hops[neighbor->slot].advert.distance >= least ||
		    (!ant_hop_is_feasible(set, hop) && ant_hop_is_upstream(engine, hop)))
			continue;
		/* An operator who gave a link a cost wants it left alone. */
		if (!neighbor->link->config.cost_us || distance <= nearest)
			offer->part = fmax(offer->part, share_meant_for(engine, set, origin));
	}
}

/* Whether the way ends in an uplink that its operator has given a `cost`. */
static bool is_surcharged(const struct ant_engine *engine, const struct ant_dest *set,
			  const struct ant_neighbor *neighbor)
{
	double cost = ant_cost_assumed(engine, set, neighbor);

	return (1 - COST_ERROR) * cost - ant_congestion_via(set, neighbor) -
		       ant_hop_distance(set, neighbor) -
		       ANT_LOSS_PRICE * ant_loss_via(set, neighbor) >
	       ANT_SURCHARGE / 2;
}

static void drop_surcharged(const struct ant_engine *engine, const struct ant_dest *set,
			    struct ant_offer *offers)
{
	bool has_other = false;

	ant_each_neighbor (engine, neighbor)
		has_other |=
			offers[neighbor->slot].part > 0 && !is_surcharged(engine, set, neighbor);
	ant_each_neighbor (engine, neighbor)
		if (has_other && is_surcharged(engine, set, neighbor))
			offers[neighbor->slot].part = 0;
}

void ant_origins_find_equals(const struct ant_engine *engine, const struct ant_dest *set,
			     struct ant_offer *offers)
{
	const struct ant_dest *base = ant_dest_find(engine, ant_dest_base_id(set->id));
	const uint32_t *origins = base ? base->prefixes->origins : NULL;
	double nearest = INFINITY;

	for (size_t i = 0; i < darr_len(origins); i++)
		nearest = fmin(nearest,
			       least_distance(engine, set, ant_dest_find(engine, origins[i])));
	for (size_t i = 0; i < darr_len(origins); i++)
		add_origin(engine, set, ant_dest_find(engine, origins[i]), nearest, offers);
	ant_equals_drop_lossy(engine, set, offers, LOSSY);
	drop_surcharged(engine, set, offers);
}
