// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Split horizon for a crowded link. A neighbour that is as near to this router's next hops as this
 * router is gains nothing by going through it, and is not told of the destination. Otherwise every
 * router would tell every other of every other. One that has been told is kept up to date. Rule B6.
 */
#include <zebra.h>

#include "antd/engine/trail/internal.h"

/* The next hops, which are few among many neighbours. */
struct hops {
	size_t count;
	const struct ant_neighbor *neighbors[ANT_MAX_HOPS];
};

static struct hops hops_of(const struct ant_engine *engine, const struct ant_dest *dest)
{
	struct hops hops = {};

	ant_each_neighbor (engine, neighbor)
		if (dest->hops[neighbor->slot].weight && hops.count < ANT_MAX_HOPS)
			hops.neighbors[hops.count++] = neighbor;
	return hops;
}

static bool may_withhold(const struct ant_engine *engine, const struct ant_dest *dest,
			 const struct ant_neighbor *neighbor)
{
	/* A run that resumed does not know what the last one told. */
	return ant_neighbor_says(neighbor, ANT_FLAG_CROWDED) && !dest->hops[neighbor->slot].told &&
	       !dest->local && !dest->needs_ipv6 && !ant_dest_is_sought(dest->id) &&
	       dest->id != neighbor->router_id && !ant_is_resuming(engine);
}

static bool is_near_all(const struct ant_neighbor *neighbor, const struct hops *hops)
{
	for (size_t i = 0; i < hops->count; i++)
		if (hops->neighbors[i] == neighbor ||
		    !ant_neighbor_is_near(neighbor, hops->neighbors[i]))
			return false;
	return true;
}

bool ant_withhold(const struct ant_engine *engine, struct ant_dest *dest,
		  const struct ant_neighbor *neighbor)
{
	struct hops hops;

	if (!may_withhold(engine, dest, neighbor))
		return false;
	hops = hops_of(engine, dest);
	if (!is_near_all(neighbor, &hops))
		return false;
	dest->hops[neighbor->slot].withheld = dest->withheld = true;
	return true;
}

void ant_withheld_review(struct ant_engine *engine, struct ant_dest *dest)
{
	bool released = false;
	struct hops hops;

	/*
	 * A resting engine can skip this, because anything that could change the result also wakes
	 * it.
	 */
	if (!dest->withheld || engine->resting)
		return;
	hops = hops_of(engine, dest);
	dest->withheld = false;
	ant_each_neighbor (engine, neighbor) {
		struct ant_hop *hop = &dest->hops[neighbor->slot];

		if (!hop->withheld)
			continue;
		hop->withheld =
			may_withhold(engine, dest, neighbor) && is_near_all(neighbor, &hops);
		dest->withheld |= hop->withheld;
		released |= !hop->withheld;
		if (!hop->withheld && dest->advert.label.seqno)
			ant_advert_queue(engine, dest, neighbor, true);
	}
	if (released)
		engine->events->dest_returned(engine, dest);
}
