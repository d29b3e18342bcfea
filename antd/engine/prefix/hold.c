// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A live flow to a shared prefix stays with the router that its first packet went to, and so with
 * its origin. Any link to that router will do.
 */
#include <zebra.h>

#include "antd/engine/prefix/internal.h"

/*
 * Flows stay with a suspect neighbour for so long after it came under suspicion or last answered an
 * echo. Moving a flow may break it, which a false alarm or a daemon that stands still must not do.
 */
#define PATIENCE ANT_SECOND

enum fitness {
	UNFIT,
	DOUBTED,
	FIT
};

static enum fitness fitness_of(const struct ant_engine *engine, const struct ant_neighbor *neighbor,
			       enum ant_family family)
{
	if (ant_checks_doubt(neighbor, true, family == ANT_IPV6) ||
	    (family == ANT_IPV6 && !ant_neighbor_carries_ipv6(neighbor)))
		return UNFIT;
	if (ant_neighbor_is_suspect(neighbor))
		return ant_within(engine, MAX(neighbor->suspected, neighbor->heard.echo), PATIENCE)
			       ? DOUBTED
			       : UNFIT;
	return ant_neighbor_says(neighbor, ANT_FLAG_DRAINING) || neighbor->link->config.draining ||
			       neighbor->damped
		       ? DOUBTED
		       : FIT;
}

/* The greatest weight that the neighbour has towards any set of origins. */
static uint8_t weight_of(const struct ant_engine *engine, const struct ant_neighbor *neighbor)
{
	uint8_t weight = 0;

	for (size_t i = 0; i < darr_len(engine->dests); i++)
		if (ant_dest_is_set(engine->dests[i]->id))
			weight = MAX(weight, engine->dests[i]->hops[neighbor->slot].weight);
	return weight;
}

size_t ant_held_hops(const struct ant_engine *engine, uint32_t router_id, enum ant_family family,
		     struct ant_next_hop hops[ANT_MAX_HOPS])
{
	const struct ant_neighbor *links[ANT_MAX_HOPS], *nearest = NULL;
	enum fitness best = DOUBTED;
	size_t link_count = 0, count = 0;

	ant_each_neighbor (engine, neighbor) {
		enum fitness fitness = neighbor->router_id == router_id
					       ? fitness_of(engine, neighbor, family)
					       : UNFIT;

		if (fitness < best)
			continue;
		if (fitness > best)
			link_count = 0;
		best = fitness;
		if (link_count < ANT_MAX_HOPS)
			links[link_count++] = neighbor;
	}
	for (size_t i = 0; i < link_count; i++) {
		uint8_t weight = link_count > 1 ? weight_of(engine, links[i]) : 0;

		if (weight)
			hops[count++] = ant_next_hop_via(links[i], weight);
		if (!nearest || ant_gauge_distance(&links[i]->gauge) * ANT_CLEARLY_BETTER <
					ant_gauge_distance(&nearest->gauge))
			nearest = links[i];
	}
	if (!count && nearest)
		hops[count++] = ant_next_hop_via(nearest, ANT_MAX_WEIGHT);
	return count;
}

bool ant_held_flows_await(const struct ant_engine *engine, const struct ant_neighbor *neighbor)
{
	/* A router that was drained first is meant to stay away. */
	if (ant_neighbor_says(neighbor, ANT_FLAG_DRAINING))
		return false;
	return !neighbor->failed || (neighbor->heard.echo > neighbor->suspected &&
				     ant_within(engine, neighbor->heard.echo, PATIENCE));
}
