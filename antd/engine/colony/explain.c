// SPDX-License-Identifier: GPL-2.0-or-later
/* Why a hop has the weight that it has, in an operator's words. */
#include <zebra.h>

#include "antd/engine/colony/internal.h"

/* For so long after a request, its answer may still come. */
#define REQUEST_MEMORY (5 * ANT_SECOND)

static bool is_cheaper(const struct ant_engine *engine, const struct ant_dest *dest,
		       const struct ant_neighbor *neighbor)
{
	return ant_cost_via(engine, dest, neighbor) < dest->colony->cost;
}

static const char *explain_unfeasible(const struct ant_engine *engine, const struct ant_dest *dest,
				      const struct ant_neighbor *neighbor)
{
	const struct ant_hop *hop = &dest->hops[neighbor->slot];

	if (ant_hop_is_upstream(engine, hop))
		return "it sends this traffic here";
	if (ant_within(engine, hop->asked, REQUEST_MEMORY))
		return "it might send the traffic back, and has been asked to rule that out";
	return "it might send the traffic back";
}

/* A reader who sees a lower price without a share wants to know what else counts. */
static const char *explain_spare(const struct ant_engine *engine, const struct ant_dest *dest,
				 const struct ant_neighbor *neighbor)
{
	if (isinf(ant_cost_via(engine, dest, neighbor)))
		return "it has not told its price";
	if (engine->colony->habits.forwarding != ANT_BY_COST)
		return "the ants favor other neighbors";
	if (!is_cheaper(engine, dest, neighbor))
		return "the hops in use are no dearer";
	if (ant_traffic_is_idle(engine, dest))
		return "cheaper, but there is no traffic to move";
	if (ant_cost_via(engine, dest, neighbor) + ant_cost_of_loss(dest, neighbor) >=
	    dest->colony->cost)
		return "cheaper, but its loss would slow these flows";
	if (ant_headroom_via(dest, neighbor) < ant_traffic_concentration(dest) * dest->traffic.rate)
		return "cheaper, but it has no room for a flow of this size";
	return "cheaper, and traffic moves to it if that lasts";
}

const char *ant_hop_explain(const struct ant_engine *engine, const struct ant_dest *dest,
			    const struct ant_neighbor *neighbor)
{
	const struct ant_hop *hop = &dest->hops[neighbor->slot];
	enum ant_reach reach = ant_hop_reach(engine, dest, neighbor);

	if (dest->local)
		return "the destination is this router";
	if (engine->phase == ANT_QUIET)
		return "this router has just started, and waits until it is safe to route";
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
	return ant_hop_is_feasible(dest, hop) ? explain_spare(engine, dest, neighbor)
					      : explain_unfeasible(engine, dest, neighbor);
}
