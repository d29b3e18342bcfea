// SPDX-License-Identifier: GPL-2.0-or-later
/* What held and sprayed traffic could have of a hop, and how much of it is to be expected. */
#include <zebra.h>

#include "antd/engine/colony/internal.h"

/* Bit/s that an idle router expects: from hosts of its own, from a neighbour's, or from nobody. */
#define FROM_HOSTS ANT_DATA_RATE
#define FROM_NEIGHBOR (ANT_DATA_RATE / 2)
#define FROM_NOBODY (ANT_DATA_RATE / 8)

double ant_expected_rate(const struct ant_engine *engine, const struct ant_dest *dest)
{
	if (ant_originates_subnet(engine))
		return FROM_HOSTS;
	/* A neighbour that routes through this router offers it no cost. */
	ant_each_neighbor (engine, neighbor)
		if (!dest->colony->hops[neighbor->slot].cost_heard &&
		    dest->hops[neighbor->slot].asked_for <= 0 &&
		    ant_hop_is_eligible(engine, dest, neighbor) &&
		    !ant_hop_is_feasible(dest, &dest->hops[neighbor->slot]))
			return FROM_NEIGHBOR;
	return FROM_NOBODY;
}

static double rate_via(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	return dest->traffic.rate * ant_split_share(dest, neighbor);
}

void ant_available_apportion(const struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	neighbor->colony->sampled_rate = 0;
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		neighbor->colony->sampled_rate += rate_via(engine->dests[i], neighbor);
}

/*
 * The rate that the destination's traffic already has on this hop. It is available too, for the
 * traffic that is being placed.
 */
static double own_rate(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	const struct ant_gauge *gauge = &neighbor->gauge;
	double own = rate_via(dest, neighbor), all = neighbor->colony->sampled_rate;

	/* Flows that are held follow no weights, and a new one must share with them. */
	if (ant_dest_is_set(dest->id))
		return dest->traffic.rate * dest->hops[neighbor->slot].traffic.share / 2;
	/*
	 * Samples follow a burst more slowly than the link's counters do, and the difference must
	 * not pass for other traffic. So the samples only say what part of the counted load is this
	 * destination's.
	 */
	if (gauge->capacity > 0 && own > 0 && all > 0 && neighbor->link->neighbor_count == 1)
		return fmin(own / all, 1) * gauge->capacity * ant_gauge_utilization(gauge);
	return own;
}

static double with_unused(double own, double unused)
{
	return fmax(own + unused, own / 2);
}

double ant_available_on_link(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	const struct ant_gauge *gauge = &neighbor->gauge;

	if (gauge->capacity <= 0)
		return INFINITY;
	return with_unused(own_rate(dest, neighbor),
			   gauge->capacity * (1 - ant_gauge_utilization(gauge)));
}

double ant_available_rate(const struct ant_engine *engine, const struct ant_dest *dest,
			  const struct ant_neighbor *neighbor)
{
	const struct ant_hop_colony *hop = &dest->colony->hops[neighbor->slot];
	double rate = ant_available_on_link(dest, neighbor), used, capacity, far;

	if (!hop->cost_heard || isinf(hop->headroom))
		return rate;
	used = ant_utilization_at(engine->config.price_steepness, hop->congestion);
	capacity = ant_capacity_with(hop->headroom, used);
	far = with_unused(own_rate(dest, neighbor), capacity * (1 - used));
	/* Downloads fill an uplink, although this router sends it only their acknowledgements. */
	if (ant_dest_is_set(dest->id))
		far = fmax(far, ANT_LEAST_AVAILABLE * capacity);
	return fmin(rate, far);
}

void ant_equals_drop_lossy(const struct ant_engine *engine, const struct ant_dest *dest,
			   struct ant_offer *offers, double margin)
{
	double least = INFINITY;

	ant_each_neighbor (engine, neighbor)
		if (offers[neighbor->slot].part > 0)
			least = fmin(least, ant_loss_via(dest, neighbor));
	ant_each_neighbor (engine, neighbor)
		if (ant_loss_via(dest, neighbor) > least + margin)
			offers[neighbor->slot].part = 0;
}
