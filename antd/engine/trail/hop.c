// SPDX-License-Identifier: GPL-2.0-or-later
/* What one neighbour is worth as a way to one destination. */
#include <zebra.h>

#include "antd/engine/link/internal.h"
#include "antd/engine/neighbor/internal.h"
#include "antd/engine/trail/internal.h"

/* Differences that count for nothing. */
#define EQUAL_DELAY 100e-6
#define EQUAL_LOAD 0.1

bool ant_label_below(struct ant_label a, struct ant_label b)
{
	return a.sequence != b.sequence ? a.sequence > b.sequence : a.rank < b.rank;
}

bool ant_hop_is_safe(const struct ant_dest *dest, const struct ant_hop *hop)
{
	return hop->advert.label.sequence && hop->advert.label.rank < ANT_MAX_RANK &&
	       ant_label_below(hop->advert.label, dest->advert.label);
}

/* Novikov, Ivutin and Pestin (2024), with the delay in milliseconds. */
double ant_path_quality(double delivery, double delay)
{
	return pow(delivery, 0.7) / pow(delay * 1e3, 0.3);
}

double ant_hop_distance(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	return ant_link_distance(neighbor) + dest->hops[neighbor->slot].advert.distance;
}

double ant_hop_delivery(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	return (1 - neighbor->gauge.loss) * (1 - dest->hops[neighbor->slot].advert.loss);
}

/* Why the hop is only a last resort, or NULL. */
static const char *doubt(const struct ant_engine *engine, const struct ant_dest *dest,
			 const struct ant_neighbor *neighbor)
{
	double floor = engine->config.quality_floor;

	if (neighbor->suspect)
		return "neighbor is suspect";
	if (neighbor->draining || neighbor->link->config.draining)
		return "link is draining";
	if (neighbor->damped)
		return "neighbor is damped after flapping";
	if (dest->hops[neighbor->slot].advert.reach == ANT_LAST_RESORT)
		return "its path is draining, poor or under repair";
	if (floor > 0 && ant_path_quality(ant_hop_delivery(dest, neighbor),
					  ant_hop_distance(dest, neighbor)) < floor)
		return "path is under the quality floor";
	return NULL;
}

static bool lacks_family(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	return (ant_dest_is_twin(dest->id) ||
		(dest->sought && dest->sought->prefix.family == AF_INET6)) &&
	       !ant_neighbor_carries_ipv6(neighbor);
}

enum ant_reach ant_hop_reach(const struct ant_engine *engine, const struct ant_dest *dest,
			     const struct ant_neighbor *neighbor)
{
	if (dest->hops[neighbor->slot].advert.reach == ANT_UNREACHABLE || !neighbor->introduced ||
	    lacks_family(dest, neighbor))
		return ANT_UNREACHABLE;
	return doubt(engine, dest, neighbor) ? ANT_LAST_RESORT : ANT_REACHABLE;
}

bool ant_hop_is_sound(const struct ant_engine *engine, const struct ant_dest *dest,
		      const struct ant_neighbor *neighbor)
{
	return ant_hop_reach(engine, dest, neighbor) >= MAX(dest->reach, ANT_LAST_RESORT);
}

bool ant_hop_is_usable(const struct ant_engine *engine, const struct ant_dest *dest,
		       const struct ant_neighbor *neighbor)
{
	return (engine->options.unguarded || ant_hop_is_safe(dest, &dest->hops[neighbor->slot])) &&
	       ant_hop_is_sound(engine, dest, neighbor);
}

/* The safe and sound hop with the least delay, or NULL. */
struct ant_neighbor *ant_hop_nearest(const struct ant_engine *engine, const struct ant_dest *dest)
{
	struct ant_neighbor *nearest = NULL;

	ant_each_neighbor (engine, neighbor) {
		if (!ant_hop_is_safe(dest, &dest->hops[neighbor->slot]) ||
		    !ant_hop_is_sound(engine, dest, neighbor))
			continue;
		if (!nearest || ant_hop_distance(dest, neighbor) < ant_hop_distance(dest, nearest))
			nearest = neighbor;
	}
	return nearest;
}

/* Of the hops about as near as the nearest, the one on the least loaded link. */
struct ant_neighbor *ant_hop_least_loaded(const struct ant_engine *engine,
					  const struct ant_dest *dest)
{
	struct ant_neighbor *best = ant_hop_nearest(engine, dest);
	double near = best ? ant_hop_distance(dest, best) * ANT_CLEARLY_BETTER + EQUAL_DELAY : 0;
	double least = INFINITY;

	ant_each_neighbor (engine, neighbor) {
		const struct ant_hop *hop = &dest->hops[neighbor->slot];
		/* The hop in use is not charged for the traffic that would move. */
		double load = ant_link_utilization(neighbor) -
			      (hop->weight ? EQUAL_LOAD + dest->traffic.rate /
								  fmax(neighbor->gauge.capacity,
								       dest->traffic.rate + 1)
					   : 0);

		if (load < least && ant_hop_is_usable(engine, dest, neighbor) &&
		    ant_hop_distance(dest, neighbor) <= near) {
			least = load;
			best = neighbor;
		}
	}
	return best;
}

const char *ant_hop_explain(const struct ant_engine *engine, const struct ant_dest *dest,
			    const struct ant_neighbor *neighbor)
{
	const struct ant_hop *hop = &dest->hops[neighbor->slot];
	enum ant_reach reach = ant_hop_reach(engine, dest, neighbor);

	if (dest->local)
		return "the destination is this router";
	if (engine->quiet)
		return "this router is waiting out the hold time after a restart";
	if (lacks_family(dest, neighbor))
		return "link has no IPv6";
	if (reach == ANT_UNREACHABLE)
		return "neighbor has no route";
	if (hop->weight)
		return reach == ANT_REACHABLE ? "in use" : "in use as a last resort";
	if (neighbor == dest->standby)
		return "stands by, in case the hop in use fails";
	if (reach < dest->reach)
		return doubt(engine, dest, neighbor);
	if (!ant_hop_is_safe(dest, hop))
		return "might loop: its label is not below this router's";
	return hop->pheromone > 0 ? "too little pheromone" : "no better than the hops in use";
}
