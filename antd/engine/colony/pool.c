// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A pool is a group of hops that share a destination's traffic by the room that they have, and not
 * by cost. Moving to the cheapest hop is too late for flows that cannot move once they have begun:
 * a burst of them would all stay with the origin that was nearest while it was calm. So the pool
 * of a set has the shortest way to each origin that is near. The other kind of pool is that over
 * which packets are sprayed (spray.c).
 */
#include <zebra.h>

#include "antd/engine/colony/internal.h"

/* An origin is near if its delay is at most this much over the nearest one's. */
#define NEAR 0.020
/* A way that loses this much more than another is left to the costs. */
#define LOSSY 0.005
/* So much keeps a way in the pool, and in the kernel for when another fails. */
#define LEAST_WANTED 0.1F
/* Seconds in which a difference in delay is evened out. */
#define EVENING_TIME 1.0
/* No link is this fast: a headroom above it stands for a rate that is not known. */
#define BEYOND_ANY_RATE 5e11

/* A link leads only one way. Of two routers that want it, the one with more at stake has it. */
#define STAKE_OF_TRAFFIC 100
#define STAKE_OF_HOSTS 50
#define STAKE_OF_TRANSIT 25
#define MEMORY (2 * ANT_SECOND)
/* A neighbour that sends the traffic here must not lose its link for a moment's pause. */
#define UPSTREAM_MEMORY (10 * ANT_SECOND)
/* Of the gap between requests, from a second: at all, and while there is traffic. */
#define MOST_DOUBLINGS 10
#define LONGEST_BUSY_GAP (8 * ANT_SECOND)
/* A hop that is taken back sooner is being passed round, and the gaps go on doubling. */
#define GAPS_TO_KEEP 4

static struct ant_hop_colony *hop_of(const struct ant_dest *dest,
				     const struct ant_neighbor *neighbor)
{
	return &dest->colony->hops[neighbor->slot];
}

bool ant_pool_is_upstream(const struct ant_engine *engine, const struct ant_hop *hop)
{
	return ant_within(engine, hop->traffic.came, UPSTREAM_MEMORY);
}

static double rate_via(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	double total = 0;

	for (size_t slot = 0; slot < darr_len(dest->hops); slot++)
		total += dest->hops[slot].weight;
	return total > 0 ? dest->traffic.rate * dest->hops[neighbor->slot].weight / total : 0;
}

void ant_pool_apportion(const struct ant_engine *engine, const struct ant_neighbor *neighbor)
{
	double total = 0;

	for (size_t i = 0; i < darr_len(engine->dests); i++)
		total += rate_via(engine->dests[i], neighbor);
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		hop_of(engine->dests[i], neighbor)->part =
			total > 0 ? (float)(rate_via(engine->dests[i], neighbor) / total) : 0;
}

/* What the destination's traffic has of a hop already, and can give to that which is placed now. */
static double own_rate(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	const struct ant_gauge *gauge = &neighbor->gauge;
	float part = hop_of(dest, neighbor)->part;

	/* Flows that are held follow no weights, and a new one must share with them. */
	if (ant_dest_is_set(dest->id))
		return dest->traffic.rate * dest->hops[neighbor->slot].traffic.share / 2;
	/* Samples and counters follow a burst at different paces; the gap is no other traffic. */
	if (gauge->capacity > 0 && part > 0 && neighbor->link->neighbor_count == 1)
		return part * gauge->capacity * ant_gauge_utilization(gauge);
	return rate_via(dest, neighbor);
}

/* On its own link a router knows that exactly, where a headroom would jump as the link fills. */
double ant_pool_room(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	const struct ant_hop_colony *hop = hop_of(dest, neighbor);
	const struct ant_gauge *gauge = &neighbor->gauge;
	double spare = INFINITY, own = own_rate(dest, neighbor);

	if (gauge->capacity > 0)
		spare = gauge->capacity * (1 - ant_gauge_utilization(gauge));
	if (hop->cost_heard && hop->headroom < BEYOND_ANY_RATE)
		spare = fmin(spare, (double)hop->headroom * MAX(hop->pooled, 1));
	return fmax(own + spare, own / 2);
}

/* A little less for a slower way, so that the queues even out the delays and packets keep order. */
double ant_pool_weight(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	const struct ant_hop_colony *hop = hop_of(dest, neighbor);
	double delay = ant_hop_distance(dest, neighbor) + neighbor->gauge.queue_delay;
	double wanted = hop->wanted > 0 ? hop->wanted / (double)hop->pooled : 1;

	return wanted * ant_pool_room(dest, neighbor) / (1 + delay / EVENING_TIME);
}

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

/* A neighbour that has a shorter way of its own to the origin has not sent its flows here for it.
 */
static float wanted_for(const struct ant_engine *engine, const struct ant_dest *set,
			const struct ant_dest *origin)
{
	float wanted = 1;

	ant_each_neighbor (engine, neighbor) {
		const struct ant_advert *advert = &origin->hops[neighbor->slot].advert;

		if (advert->reach == ANT_REACHABLE &&
		    advert->distance <
			    origin->advert.distance + ant_gauge_distance(&neighbor->gauge) / 2)
			wanted -= set->hops[neighbor->slot].traffic.brought;
	}
	return fmaxf(wanted, LEAST_WANTED);
}

static void add_origin(const struct ant_engine *engine, struct ant_dest *set,
		       const struct ant_dest *origin, double nearest)
{
	double least = least_distance(engine, set, origin);

	if (isinf(least) || least > nearest + NEAR)
		return;
	ant_each_neighbor (engine, neighbor) {
		double distance = distance_via(engine, set, origin, neighbor);
		struct ant_hop_colony *hop = hop_of(set, neighbor);

		/* An operator who gave a link a cost wants it left alone. */
		if (distance > least * ANT_CLEARLY_BETTER ||
		    origin->hops[neighbor->slot].advert.distance >= least ||
		    (neighbor->link->config.cost_us && distance > nearest))
			continue;
		if (hop->pooled < ANT_MAX_HOPS) {
			hop->pooled++;
			hop->wanted += wanted_for(engine, set, origin);
		}
	}
}

static void add_origins(const struct ant_engine *engine, struct ant_dest *set)
{
	const struct ant_dest *base = ant_dest_find(engine, ant_dest_base_id(set->id));
	const uint32_t *origins = base ? base->prefixes->origins : NULL;
	double nearest = INFINITY;

	for (size_t i = 0; i < darr_len(origins); i++)
		nearest = fmin(nearest,
			       least_distance(engine, set, ant_dest_find(engine, origins[i])));
	for (size_t i = 0; i < darr_len(origins); i++)
		add_origin(engine, set, ant_dest_find(engine, origins[i]), nearest);
}

void ant_pool_drop_lossy(const struct ant_engine *engine, struct ant_dest *dest, double margin)
{
	double least = INFINITY;

	ant_each_neighbor (engine, neighbor)
		if (hop_of(dest, neighbor)->pooled)
			least = fmin(least, ant_loss_via(dest, neighbor));
	ant_each_neighbor (engine, neighbor)
		if (ant_loss_via(dest, neighbor) > least + margin)
			hop_of(dest, neighbor)->pooled = 0;
}

/* A router's dependence is no stake `against` it, or two would take turns with their link. */
static uint8_t own_stake(const struct ant_engine *engine, const struct ant_dest *dest,
			 uint32_t against)
{
	if (ant_within(engine, dest->traffic.carried, MEMORY))
		return STAKE_OF_TRAFFIC;
	if (ant_originates_subnet(engine))
		return STAKE_OF_HOSTS;
	/* A neighbour that routes through this router offers it no cost. */
	ant_each_neighbor (engine, neighbor)
		if (ant_dest_is_set(dest->id) && neighbor->router_id != against &&
		    !hop_of(dest, neighbor)->cost_heard &&
		    ant_hop_is_eligible(engine, dest, neighbor) &&
		    !ant_hop_is_feasible(dest, &dest->hops[neighbor->slot]))
			return STAKE_OF_TRANSIT;
	return 0;
}

/* Traffic that a neighbour brings is no stake against it. */
static bool is_outbid(const struct ant_engine *engine, const struct ant_dest *dest,
		      const struct ant_neighbor *asker, uint8_t stake)
{
	return stake > dest->stake || (stake == STAKE_OF_TRAFFIC &&
				       ant_pool_is_upstream(engine, &dest->hops[asker->slot]));
}

/* Returns the highest stake of an asker. */
static uint8_t give_way(const struct ant_engine *engine, struct ant_dest *dest)
{
	uint8_t highest = 0;

	for (size_t i = 0; i < darr_len(dest->owed); i++) {
		highest = MAX(highest, dest->owed[i].stake);
		ant_each_neighbor (engine, neighbor) {
			if (neighbor->router_id != dest->owed[i].asker ||
			    !is_outbid(engine, dest, neighbor, dest->owed[i].stake))
				continue;
			hop_of(dest, neighbor)->pooled = 0;
			hop_of(dest, neighbor)->vacated = true;
		}
	}
	return highest;
}

static ant_time_t request_gap(const struct ant_hop_colony *hop)
{
	return ANT_SECOND << hop->requests >> 1;
}

static bool is_request_due(const struct ant_engine *engine, const struct ant_hop_colony *hop,
			   uint8_t stake)
{
	ant_time_t gap = request_gap(hop);

	return !ant_within(engine, hop->asked,
			   stake == STAKE_OF_TRAFFIC ? MIN(gap, LONGEST_BUSY_GAP) : gap);
}

/* The neighbour may have as much at stake, so it is asked ever less often. */
static void ask_for_hops(struct ant_engine *engine, struct ant_dest *dest, uint8_t askers_stake)
{
	ant_each_neighbor (engine, neighbor) {
		struct ant_hop_colony *hop = hop_of(dest, neighbor);
		uint8_t stake;

		if (!hop->pooled || ant_hop_is_usable(engine, dest, neighbor)) {
			if (!ant_within(engine, hop->asked, GAPS_TO_KEEP * request_gap(hop)))
				hop->asked_stake = 0;
			continue;
		}
		stake = own_stake(engine, dest, neighbor->router_id);
		stake = MAX(stake, askers_stake);
		if (stake > hop->asked_stake)
			hop->requests = 0;
		if (!stake || !is_request_due(engine, hop, stake) ||
		    ant_pool_is_upstream(engine, &dest->hops[neighbor->slot]))
			continue;
		hop->requests += hop->requests < MOST_DOUBLINGS;
		hop->asked = engine->now;
		hop->asked_stake = MAX(hop->asked_stake, stake);
		ant_request_for_pool(engine, dest, neighbor, stake);
	}
}

void ant_pool_tick(struct ant_engine *engine, struct ant_dest *dest)
{
	bool wanted = engine->colony->habits.forwarding == ANT_BY_COST &&
		      !ant_split_is_fixed(engine, dest) &&
		      (ant_dest_is_set(dest->id) || ant_spray_wants_pool(engine, dest));

	if (!wanted && !dest->colony->has_pool)
		return;
	dest->colony->has_pool = wanted;
	ant_each_neighbor (engine, neighbor) {
		hop_of(dest, neighbor)->pooled = 0;
		hop_of(dest, neighbor)->wanted = 0;
		hop_of(dest, neighbor)->vacated = false;
	}
	ant_split_set_stake(dest, wanted ? own_stake(engine, dest, 0) : 0);
	/* The ways to its origins are known, and flows that begin meanwhile would stay put. */
	if (wanted && ant_dest_is_set(dest->id))
		ant_trail_end_seeding(engine, dest);
	if (!wanted || ant_trail_is_seeding(engine, dest))
		return;
	if (ant_dest_is_set(dest->id)) {
		add_origins(engine, dest);
		ant_pool_drop_lossy(engine, dest, LOSSY);
	} else {
		ant_spray_pool(engine, dest);
	}
	ask_for_hops(engine, dest, give_way(engine, dest));
}
