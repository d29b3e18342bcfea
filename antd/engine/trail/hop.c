// SPDX-License-Identifier: GPL-2.0-or-later
/* What one neighbour is worth as a way to one destination. */
#include <zebra.h>

#include "antd/engine/trail/internal.h"

/* Hops whose delays (in seconds) or utilizations differ by less than this count as equal. */
#define EQUAL_DELAY 100e-6
#define EQUAL_LOAD 0.1

bool ant_label_below(struct ant_label a, struct ant_label b)
{
	return a.seqno != b.seqno ? a.seqno > b.seqno : a.rank < b.rank;
}

/* Rule L1. */
bool ant_hop_is_feasible(const struct ant_dest *dest, const struct ant_hop *hop)
{
	return hop->advert.label.seqno && hop->advert.label.rank < ANT_MAX_RANK &&
	       ant_label_below(hop->advert.label, dest->advert.label);
}

/* Novikov, Ivutin and Pestin (2024), with the delay in milliseconds. */
double ant_path_quality(double delivery, double delay)
{
	return pow(delivery, 0.7) / pow(delay * 1e3, 0.3);
}

double ant_hop_distance(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	return ant_gauge_distance(&neighbor->gauge) + dest->hops[neighbor->slot].advert.distance;
}

double ant_hop_delivery(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	return (1 - neighbor->gauge.loss) * (1 - dest->hops[neighbor->slot].advert.loss);
}

/* Out of line, so that the usual case, with no floor, is small enough to inline. */
static __attribute__((noinline)) bool is_under(double floor, const struct ant_dest *dest,
					       const struct ant_neighbor *neighbor)
{
	return ant_path_quality(ant_hop_delivery(dest, neighbor),
				ant_hop_distance(dest, neighbor)) < floor;
}

/* Rule L7. */
inline const char *ant_hop_doubt(const struct ant_engine *engine, const struct ant_dest *dest,
				 const struct ant_neighbor *neighbor)
{
	double floor = engine->config.quality_floor;
	const char *fault = ant_checks_doubt(
		neighbor, ant_dest_base_id(dest->id) != neighbor->router_id, dest->needs_ipv6);

	if (ant_neighbor_is_suspect(neighbor))
		return "neighbor may be down";
	if (fault)
		return fault;
	if (ant_neighbor_says(neighbor, ANT_FLAG_DRAINING) || neighbor->link->config.draining)
		return "link is draining";
	if (neighbor->link->underlay && ant_link_rides_on(neighbor->link, dest->id))
		return "link is a tunnel over this very route";
	if (neighbor->damped)
		return "neighbor is damped after flapping";
	if (dest->hops[neighbor->slot].advert.reach == ANT_LAST_RESORT)
		return "its own way there is draining, poor or under repair";
	if (floor > 0 && is_under(floor, dest, neighbor))
		return "path is under the quality floor";
	return NULL;
}

/* Rule V3. */
bool ant_hop_lacks_family(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	return dest->needs_ipv6 && !ant_neighbor_carries_ipv6(neighbor);
}

bool ant_hop_is_in_use(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	const struct ant_hop *hop = &dest->hops[neighbor->slot];

	return hop->weight || hop->in_kernel || dest->backup == neighbor ||
	       dest->realtime == neighbor;
}

/* Rule F1. */
inline bool ant_hop_is_frozen(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	return dest->hops[neighbor->slot].advert.frozen ||
	       (ant_neighbor_says(neighbor, ANT_FLAGS_FROZEN) &&
		neighbor->router_id != ant_dest_base_id(dest->id));
}

void ant_hop_set_behind(struct ant_dest *dest, const struct ant_neighbor *neighbor, bool behind)
{
	struct ant_hop *hop = &dest->hops[neighbor->slot];

	if (hop->behind && !behind)
		dest->next_request = 0;
	hop->behind = behind;
}

bool ant_hop_is_former(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	for (size_t i = 0; i < darr_len(dest->former_hops); i++)
		if (dest->former_hops[i] == neighbor->router_id)
			return true;
	return false;
}

const char *ant_hop_bar(const struct ant_engine *engine, const struct ant_dest *dest,
			const struct ant_neighbor *neighbor)
{
	const struct ant_hop *hop = &dest->hops[neighbor->slot];

	if (dest->renewal)
		return "the routes to this destination are being built anew";
	if (hop->weight || hop->requested)
		return NULL;
	/*
	 * Frozen routes may lead to a router that has since restarted, and lost its labels.
	 * Rule F2.
	 */
	if (ant_hop_is_frozen(dest, neighbor) && !ant_hop_is_former(dest, neighbor))
		return "its path crosses a router that is restarting";
	/*
	 * After a restart, a router hears adverts for its own IPv6 destination before it knows that
	 * it is to be that destination. It must not route to it.
	 */
	if (dest->needs_ipv6 && dest->id == (engine->self->id | ANT_IPV6_BIT))
		return "the destination is this router";
	return hop->behind
		       ? "the prefix has moved to another router, and the neighbor has yet to follow"
		       : NULL;
}

/* A neighbour that has not introduced itself has no address to forward to. Rule S6. */
enum ant_reach ant_hop_reach(const struct ant_engine *engine, const struct ant_dest *dest,
			     const struct ant_neighbor *neighbor)
{
	if (dest->hops[neighbor->slot].advert.reach == ANT_UNREACHABLE || !neighbor->introduced ||
	    ant_hop_lacks_family(dest, neighbor) || ant_hop_bar(engine, dest, neighbor))
		return ANT_UNREACHABLE;
	return ant_hop_doubt(engine, dest, neighbor) ? ANT_LAST_RESORT : ANT_REACHABLE;
}

inline struct ant_standing ant_hop_standing(const struct ant_engine *engine,
					    const struct ant_dest *dest,
					    const struct ant_neighbor *neighbor)
{
	struct ant_standing standing = { ant_hop_reach(engine, dest, neighbor) };

	standing.eligible = standing.reach >= MAX(dest->reach, ANT_LAST_RESORT);
	standing.usable =
		standing.eligible && (engine->options.unguarded ||
				      ant_hop_is_feasible(dest, &dest->hops[neighbor->slot]));
	return standing;
}

bool ant_hop_is_eligible(const struct ant_engine *engine, const struct ant_dest *dest,
			 const struct ant_neighbor *neighbor)
{
	return ant_hop_standing(engine, dest, neighbor).eligible;
}

bool ant_hop_is_usable(const struct ant_engine *engine, const struct ant_dest *dest,
		       const struct ant_neighbor *neighbor)
{
	return ant_hop_standing(engine, dest, neighbor).usable;
}

/* The feasible and eligible hop with the least delay, or NULL. */
struct ant_neighbor *ant_hop_nearest(const struct ant_engine *engine, const struct ant_dest *dest)
{
	struct ant_neighbor *nearest = NULL;

	ant_each_neighbor (engine, neighbor) {
		if (!ant_hop_is_feasible(dest, &dest->hops[neighbor->slot]) ||
		    !ant_hop_is_eligible(engine, dest, neighbor))
			continue;
		if (!nearest || ant_hop_distance(dest, neighbor) < ant_hop_distance(dest, nearest))
			nearest = neighbor;
	}
	return nearest;
}

bool ant_hop_is_near(const struct ant_dest *dest, const struct ant_neighbor *neighbor,
		     const struct ant_neighbor *nearest)
{
	return ant_hop_distance(dest, neighbor) <=
	       ant_hop_distance(dest, nearest) * ANT_CLEARLY_BETTER + EQUAL_DELAY;
}

/* Of the hops about as near as the nearest, the one on the least loaded link. */
struct ant_neighbor *ant_hop_least_loaded(const struct ant_engine *engine,
					  const struct ant_dest *dest)
{
	struct ant_neighbor *nearest = ant_hop_nearest(engine, dest), *best = nearest;
	double least = INFINITY;

	ant_each_neighbor (engine, neighbor) {
		const struct ant_hop *hop = &dest->hops[neighbor->slot];
		/* The hop in use is not charged for the traffic that would move. */
		double load = ant_gauge_utilization(&neighbor->gauge) -
			      (hop->weight ? EQUAL_LOAD + dest->traffic.rate /
								  fmax(neighbor->gauge.capacity,
								       dest->traffic.rate + 1)
					   : 0);

		if (nearest && load < least && ant_hop_is_usable(engine, dest, neighbor) &&
		    ant_hop_is_near(dest, neighbor, nearest)) {
			least = load;
			best = neighbor;
		}
	}
	return best;
}
