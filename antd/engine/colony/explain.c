// SPDX-License-Identifier: GPL-2.0-or-later
/* Why a hop has the weight that it has, for operators. */
#include <zebra.h>

#include "antd/engine/colony/internal.h"

const char *ant_hop_explain(const struct ant_engine *engine, const struct ant_dest *dest,
			    const struct ant_neighbor *neighbor)
{
	const struct ant_hop *hop = &dest->hops[neighbor->slot];
	enum ant_reach reach = ant_hop_reach(engine, dest, neighbor);

	if (dest->local)
		return "the destination is this router";
	if (engine->phase == ANT_QUIET)
		return "this router is waiting until no neighbor relies on its last run";
	if (ant_hop_lacks_family(dest, neighbor))
		return "link has no IPv6";
	if (hop->advert.reach != ANT_UNREACHABLE && ant_hop_bar(engine, dest, neighbor))
		return ant_hop_bar(engine, dest, neighbor);
	if (reach == ANT_UNREACHABLE)
		return "neighbor has no route";
	if (hop->weight)
		return reach == ANT_REACHABLE ? "in use" : "in use as a last resort";
	if (neighbor == dest->backup)
		return "stands by, in case the hop in use fails";
	if (neighbor == dest->realtime)
		return "carries real-time packets";
	if (reach < dest->reach)
		return ant_hop_doubt(engine, dest, neighbor);
	if (!ant_hop_is_feasible(dest, hop))
		return "might loop: its label is not below this router's";
	return dest->colony->hops[neighbor->slot].pheromone > 0 ? "too little pheromone"
								: "no better than the hops in use";
}
