// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which hops the allocator may use for a destination, and which of them are equals. That depends on
 * how the kernel places the traffic:
 *
 *   Traffic   Equals                                  Their parts       A change of weights
 *   hashed    calm hops of the same cost              even              moves live flows
 *   held      the shortest way to each near origin    available rate    moves only new flows
 *   sprayed   the hops of the bond (spray.c)          available rate    moves no packet
 *
 * Held and sprayed traffic cannot wait until a hop has become dear. A burst of flows would stay
 * with the origin that was nearest while it was calm, and a sprayed packet may need any hop at any
 * moment. So their equals always have the shares that they will need when full.
 */
#include <zebra.h>

#include "antd/engine/colony/internal.h"

/* Costs are the same if they differ by at most this share. */
#define TIE 0.01
/* A path is calm while less than this share of its cost is due to load. */
#define CALM 0.05
/* A hop whose capacity is unknown is given this share of the traffic beyond what it carries. */
#define UNKNOWN_GROWTH 0.25

static bool is_calm(const struct ant_offer *offer)
{
	return offer->congestion < CALM * offer->cost;
}

/*
 * Finds the hops whose cost ties with that of the best, while that is calm. They share evenly, so
 * that the kernel has another when one fails.
 */
static void find_ties(const struct ant_engine *engine, const struct ant_dest *dest,
		      struct ant_offer *offers)
{
	const struct ant_offer *best = NULL;

	ant_each_neighbor (engine, neighbor) {
		const struct ant_offer *offer = &offers[neighbor->slot];

		if (offer->candidate && offer->measured && (!best || offer->cost < best->cost) &&
		    ant_hop_is_feasible(dest, &dest->hops[neighbor->slot]))
			best = offer;
	}
	if (!best || !is_calm(best) || ant_dest_is_on_demand(dest))
		return;
	ant_each_neighbor (engine, neighbor) {
		struct ant_offer *offer = &offers[neighbor->slot];

		offer->part = offer->candidate && offer->measured &&
			      fabs(offer->cost - best->cost) <= TIE * best->cost;
	}
}

static void weigh_by_available_rate(const struct ant_engine *engine, const struct ant_dest *dest,
				    struct ant_offer *offers)
{
	double rates[darr_len(dest->hops) + 1], most = 0, traffic = dest->traffic.rate;

	ant_each_neighbor (engine, neighbor) {
		size_t slot = neighbor->slot;

		rates[slot] =
			offers[slot].part > 0 ? ant_available_rate(engine, dest, neighbor) : 0;
		most = fmax(most, isinf(rates[slot]) ? 0 : rates[slot]);
		/* An uplink that has never been full may be as wide as one that is, and is idle. */
		if (ant_dest_is_set(dest->id) && offers[slot].part > 0 &&
		    !isinf(offers[slot].headroom))
			most = fmax(most, ant_capacity_with(
						  offers[slot].headroom,
						  ant_utilization_at(engine->config.price_steepness,
								     offers[slot].congestion)));
	}
	ant_each_neighbor (engine, neighbor) {
		size_t slot = neighbor->slot;

		if (isinf(rates[slot]))
			rates[slot] = fmax(most, dest->colony->hops[slot].pheromone * traffic) +
				      UNKNOWN_GROWTH * traffic;
		offers[slot].part *= rates[slot] + 1;
	}
}

/* The rate that a flow must find elsewhere, for it to be worth taking from the hop. */
static double flow_on(const struct ant_dest *dest, const struct ant_neighbor *neighbor, bool hashed)
{
	double rate = fmax(dest->traffic.rate, dest->traffic.latest_rate);
	double of_hop = hashed ? dest->hops[neighbor->slot].traffic.share : 1;
	double flow =
		hashed ? ant_traffic_flow_share(dest, neighbor) : ant_traffic_concentration(dest);

	/*
	 * A flow that shares its hop with others frees its rate for them when it leaves, so it is
	 * worth moving if it finds half of that rate elsewhere.
	 */
	return rate * (flow > ANT_LONE_FLOW * of_hop ? flow : flow / 2);
}

static struct ant_offer offer_of(const struct ant_engine *engine, const struct ant_dest *dest,
				 const struct ant_neighbor *neighbor)
{
	double cost = ant_cost_via(engine, dest, neighbor);
	struct ant_offer offer = { .candidate = true, .measured = !isinf(cost) };

	offer.cost = offer.measured ? cost : ant_cost_assumed(engine, dest, neighbor);
	offer.cost += ant_cost_of_loss(dest, neighbor);
	offer.distance = ant_hop_distance(dest, neighbor);
	offer.congestion = ant_congestion_via(dest, neighbor);
	offer.headroom = ant_headroom_via(dest, neighbor);
	offer.far = offer.headroom < neighbor->gauge.headroom ||
		    offer.congestion > 2 * neighbor->gauge.congestion;
	return offer;
}

bool ant_candidates(struct ant_engine *engine, struct ant_dest *dest, struct ant_offer *offers)
{
	bool held = ant_dest_is_set(dest->id) && !ant_split_is_fixed(engine, dest);
	bool sprayed = ant_spray_applies(engine, dest), calm = true;

	ant_each_neighbor (engine, neighbor) {
		struct ant_offer *offer = &offers[neighbor->slot];

		*offer = (struct ant_offer){};
		if (!ant_hop_is_eligible(engine, dest, neighbor) ||
		    ant_request_yields(dest, neighbor))
			continue;
		*offer = offer_of(engine, dest, neighbor);
		if (!held && dest->hops[neighbor->slot].weight) {
			offer->flow = flow_on(dest, neighbor, !sprayed);
			calm &= is_calm(offer);
		}
	}
	ant_request_expect(dest, held || sprayed ? ant_expected_rate(engine, dest) : 0);
	if (!held && !sprayed) {
		find_ties(engine, dest, offers);
		/*
		 * Traffic that is too thin to be sampled changes no cost, and may all move at once.
		 */
		return !calm || !ant_traffic_is_idle(engine, dest);
	}
	if (held) {
		/*
		 * A new set need not follow the least delay at first. The ways to its origins are
		 * known already, and flows that began meanwhile would be held at the nearest one.
		 */
		ant_trail_end_seeding(engine, dest);
		ant_origins_find_equals(engine, dest, offers);
	} else {
		ant_spray_find_equals(engine, dest, offers);
	}
	weigh_by_available_rate(engine, dest, offers);
	return false;
}
