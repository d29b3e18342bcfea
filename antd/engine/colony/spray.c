// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Bonds a destination's hops, so that one flow can use them all. Each packet is sent where it will
 * arrive first (Chebrolu and Rao, 2006):
 *
 *   arrival = end of the line's bookings + size / rate + delay
 *
 * A near line is thus filled until its queue makes up for its lead over the next, and packets
 * arrive in order with no header and no help from the far end. The caller does that sum for each
 * packet (base/booking.h). This file says which hops take part, and with what delay and rate.
 */
#include <zebra.h>

#include "antd/engine/colony/internal.h"

/* The most by which one hop may lead another. A flow's delay is that of the farthest in use. */
#define MOST_LEAD 0.1
/*
 * The most lead where the bottleneck lies beyond the neighbour, since this router cannot see the
 * queue there.
 */
#define MOST_BLIND_LEAD 0.01
/*
 * The bottleneck is beyond the neighbour if the path has less than this share of what the link has.
 * Such a path is booked at the same share of its rate, which is only an estimate.
 */
#define BLIND_SHARE 0.9
/* What a flow's round trip is taken to have outside this network, at the least. */
#define RTT_BEYOND 0.005
/* A flow that is sprayed meets the loss of every hop. */
#define LOSSY 0.001
#define OVERFULL 1.05
/* It takes so long to be sure that a burst is more than one flow. */
#define CROWDING_TIME ANT_SECOND
#define MEMORY (60 * ANT_SECOND)

void ant_spray_enable(struct ant_engine *engine, bool enabled)
{
	engine->colony->spraying = enabled;
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		engine->dests[i]->colony->spray = (struct ant_spray){};
	ant_note_change(engine);
}

/* Parallel links cost nothing to keep ready, and a flow's first packets then take the right one. */
static bool has_parallel_links(const struct ant_dest *dest)
{
	size_t count = 0;

	for (size_t slot = 0; slot < darr_len(dest->hops); slot++)
		count += ant_hop_is_origin(&dest->hops[slot]);
	return count > 1;
}

bool ant_spray_applies(const struct ant_engine *engine, const struct ant_dest *dest)
{
	return engine->colony->spraying && !ant_dest_is_set(dest->id) &&
	       (ant_within(engine, dest->traffic.carried, MEMORY) || has_parallel_links(dest)) &&
	       !ant_trail_is_seeding(engine, dest);
}

static bool is_candidate(const struct ant_engine *engine, const struct ant_dest *dest,
			 const struct ant_neighbor *neighbor)
{
	const struct ant_hop *hop = &dest->hops[neighbor->slot];

	if (!ant_hop_is_eligible(engine, dest, neighbor))
		return false;
	/* An operator who gave a link a cost wants it left alone. */
	if (!hop->weight && (neighbor->link->config.cost_us || ant_hop_is_upstream(engine, hop)))
		return false;
	/* One that routes through this router offers no cost, but may have a way of its own. */
	return !isinf(ant_cost_via(engine, dest, neighbor)) ||
	       hop->advert.distance <
		       dest->advert.distance + ant_gauge_distance(&neighbor->gauge) / 2;
}

/* What the hop's path can carry, if a link beyond the neighbour limits that; or else 0. */
static double blind_rate(const struct ant_engine *engine, const struct ant_dest *dest,
			 const struct ant_neighbor *neighbor)
{
	double rate = ant_available_rate(engine, dest, neighbor);

	return rate < BLIND_SHARE * ant_available_on_link(dest, neighbor) ? BLIND_SHARE * rate : 0;
}

static void mark_near(const struct ant_engine *engine, const struct ant_dest *dest,
		      struct ant_offer *offers)
{
	double least = INFINITY, most_lead = MOST_LEAD;

	ant_each_neighbor (engine, neighbor) {
		struct ant_offer *offer = &offers[neighbor->slot];

		offer->part = offer->candidate && is_candidate(engine, dest, neighbor);
		if (offer->part <= 0)
			continue;
		least = fmin(least, offer->distance);
		if (blind_rate(engine, dest, neighbor) > 0)
			most_lead = MOST_BLIND_LEAD;
	}
	ant_each_neighbor (engine, neighbor)
		if (offers[neighbor->slot].distance > least + most_lead)
			offers[neighbor->slot].part = 0;
}

/*
 * Whether the traffic is already more than the cleanest hops could carry. If so, it has shown that
 * it can bear the loss of the others.
 */
static bool bears_loss(const struct ant_engine *engine, const struct ant_dest *dest,
		       const struct ant_offer *offers)
{
	double least = INFINITY, available = 0;

	ant_each_neighbor (engine, neighbor)
		if (offers[neighbor->slot].part > 0)
			least = fmin(least, ant_loss_via(dest, neighbor));
	ant_each_neighbor (engine, neighbor)
		if (offers[neighbor->slot].part > 0 &&
		    ant_loss_via(dest, neighbor) <= least + LOSSY)
			available += ant_available_rate(engine, dest, neighbor);
	return available > 0 &&
	       fmin(dest->traffic.rate, dest->traffic.latest_rate) > OVERFULL * available;
}

void ant_spray_find_equals(const struct ant_engine *engine, struct ant_dest *dest,
			   struct ant_offer *offers)
{
	mark_near(engine, dest, offers);
	if (!bears_loss(engine, dest, offers))
		ant_equals_drop_lossy(engine, dest, offers, LOSSY);
	ant_each_neighbor (engine, neighbor) {
		struct ant_offer *offer = &offers[neighbor->slot];

		dest->colony->hops[neighbor->slot].unequal = offer->part <= 0;
		/* A flow that is hashed to any other hop stays there, so a lone one must fit it. */
		if (dest->traffic.lone_flow)
			offer->candidate &=
				offer->part > 0 ||
				(offer->headroom > ANT_CLEARLY_BETTER * dest->traffic.rate &&
				 ant_cost_of_loss(dest, neighbor) <= ANT_FULL_PRICE);
	}
}

static int by_delay(const void *a, const void *b)
{
	return numcmp(((const struct ant_bonded_hop *)a)->delay,
		      ((const struct ant_bonded_hop *)b)->delay);
}

/*
 * BBR keeps about two of its least round trips in flight, and so never queues for longer than one.
 * It would stay on the nearest hops if their lead were greater, however narrow they are. Returns
 * how many of the nearest must be kept from bulk flows, for those to get what the widest carries.
 */
static size_t count_too_near(const struct ant_engine *engine, const struct ant_dest *dest,
			     const struct ant_bond *bond)
{
	double rates[ANT_MAX_HOPS], widest = 0;
	size_t first;

	for (size_t i = 0; i < bond->count; i++) {
		rates[i] = ant_available_rate(engine, dest, bond->hops[i].neighbor);
		if (isinf(rates[i]))
			rates[i] = bond->hops[i].neighbor->gauge.last_capacity;
		if (rates[i] <= 0)
			return 0;
		widest = fmax(widest, rates[i]);
	}
	for (first = 0; first + 1 < bond->count; first++) {
		double reach = 3 * bond->hops[first].delay + RTT_BEYOND, sum = 0;

		for (size_t i = first; i < bond->count && bond->hops[i].delay <= reach; i++)
			sum += rates[i];
		if (ANT_CLEARLY_BETTER * sum >= widest)
			break;
	}
	return first;
}

void ant_spray_bond(const struct ant_engine *engine, const struct ant_dest *dest,
		    struct ant_bond *bond)
{
	*bond = (struct ant_bond){};
	if (!ant_spray_applies(engine, dest))
		return;
	bond->by_weight = engine->colony->habits.forwarding != ANT_BY_COST;
	ant_each_neighbor (engine, neighbor) {
		const struct ant_hop *hop = &dest->hops[neighbor->slot];
		const struct ant_gauge *gauge = &neighbor->gauge;
		/*
		 * A hop's jitter is added to its delay in full, so that it is used only when the
		 * other hops have queues as long. On a shaped line the wait beyond the shaper
		 * counts too, since the bookings do not include it.
		 */
		double wait = fmax(gauge->jitter, gauge->link->config.shaped ? gauge->wait : 0);

		if (hop->requested && hop->weight &&
		    (bond->by_weight || !dest->colony->hops[neighbor->slot].unequal))
			bond->hops[bond->count++] =
				(struct ant_bonded_hop){ neighbor,
							 gauge->delay + hop->advert.distance + wait,
							 blind_rate(engine, dest, neighbor) };
	}
	qsort(bond->hops, bond->count, sizeof(*bond->hops), by_delay);
	if (!dest->colony->spray.crowded && !bond->by_weight)
		bond->too_near = count_too_near(engine, dest, bond);
	if (bond->count < 2)
		*bond = (struct ant_bond){};
}

/*
 * Several flows keep one another's queues full, and so can use every hop, the nearest included. A
 * flow that has been using the nearest would stall if it lost it, so the bond counts as crowded
 * until it is no longer full.
 */
static void follow_crowd(const struct ant_engine *engine, struct ant_dest *dest, bool busy)
{
	struct ant_spray *spray = &dest->colony->spray;

	if (!busy || dest->traffic.lone_flow)
		spray->uncrowded = engine->now;
	spray->crowded =
		busy && (spray->crowded || !ant_within(engine, spray->uncrowded, CROWDING_TIME));
}

void ant_spray_tick(struct ant_engine *engine, struct ant_dest *dest)
{
	struct ant_spray *spray = &dest->colony->spray;
	struct ant_bond bond;
	bool busy = false;

	if (!engine->colony->spraying || ant_dest_is_set(dest->id))
		return;
	ant_spray_bond(engine, dest, &bond);
	spray->bonded = bond.count;
	for (const struct ant_bonded_hop *hop = bond.hops;
	     hop < bond.hops + bond.count && !bond.by_weight; hop++) {
		struct ant_gauge *gauge = &engine->neighbors[hop->neighbor->slot]->gauge;

		ant_pace_bond(engine, gauge, bond.hops[bond.count - 1].delay - hop->delay);
		busy |= ant_gauge_is_congested(engine, gauge);
	}
	follow_crowd(engine, dest, busy);
	if (bond.too_near)
		spray->reason = "its nearest hop is narrow, and is left to thin flows";
	else if (bond.by_weight)
		spray->reason = "its algorithm sets the shares";
	else if (bond.count)
		spray->reason = "each packet goes where it arrives first";
	else
		spray->reason = ant_split_count(dest) > 1
					? "its hops differ too much in delay or loss"
					: "it has one next hop";
}
