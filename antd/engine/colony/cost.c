// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a destination costs: the price of a link plus the neighbour's cost, averaged over the next
 * hops by their weights (Gallager, 1977). Every router keeps it, whatever its own algorithm.
 */
#include <zebra.h>

#include "antd/engine/colony/internal.h"
#include "antd/engine/uplink/model.h"

#define COST_LIFE (60 * ANT_SECOND)
/* A segment, times Mathis's constant. */
#define MATHIS_BITS (1.22 * 8 * 1460)
/* What a flow's round trip is taken to have outside this network. */
#define RTT_BEYOND 0.010
/*
 * Loss adds at most so many times the price of a full link. Even a large flow is better off on a
 * lossy path than on one that is overloaded.
 */
#define MOST_THROTTLED 5
/* Less congestion than this share of the cost is not worth its bytes. */
#define NEGLIGIBLE 0.002

double ant_cost_via(const struct ant_engine *engine, const struct ant_dest *dest,
		    const struct ant_neighbor *neighbor)
{
	const struct ant_hop_colony *hop = &dest->colony->hops[neighbor->slot];

	if (ant_within(engine, hop->cost_heard, COST_LIFE))
		return neighbor->gauge.price + hop->cost;
	return ant_hop_is_origin(&dest->hops[neighbor->slot]) ? neighbor->gauge.price : INFINITY;
}

/*
 * The hop's cost or, if it has told none, its delay at rest. A hop that is in use has to count for
 * something in the mean.
 */
double ant_cost_assumed(const struct ant_engine *engine, const struct ant_dest *dest,
			const struct ant_neighbor *neighbor)
{
	double cost = ant_cost_via(engine, dest, neighbor);

	return isinf(cost) ? neighbor->gauge.price + dest->hops[neighbor->slot].advert.distance
			   : cost;
}

double ant_congestion_via(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	const struct ant_hop_colony *hop = &dest->colony->hops[neighbor->slot];

	return neighbor->gauge.congestion + (hop->cost_heard ? hop->congestion : 0);
}

double ant_headroom_via(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	const struct ant_hop_colony *hop = &dest->colony->hops[neighbor->slot];

	return fmin(neighbor->gauge.headroom, hop->cost_heard ? hop->headroom : INFINITY);
}

double ant_loss_via(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	const struct ant_hop_colony *hop = &dest->colony->hops[neighbor->slot];

	return fmin(ant_gauge_sure_loss(&neighbor->gauge) + (hop->cost_heard ? hop->loss : 0), 1);
}

/*
 * Loss limits a TCP flow to a rate (Mathis, Semke, Mahdavi and Ott, 1997). To flows of that size
 * the path is as good as full, however idle its links, and to small ones it is as good as clean.
 */
double ant_cost_of_loss(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	double loss = ant_loss_via(dest, neighbor), rtt, flow_rate, ratio;

	if (loss <= 0)
		return 0;
	rtt = 2 * ant_hop_distance(dest, neighbor) + RTT_BEYOND;
	flow_rate = ant_traffic_concentration(dest) * dest->traffic.rate;
	ratio = flow_rate * rtt / MATHIS_BITS;
	return ANT_FULL_PRICE * fmin(ratio * ratio * loss, MOST_THROTTLED);
}

/* The way to a prefix with several origins goes on over the uplink of each. */
static void price_uplink(const struct ant_engine *engine, struct ant_dest *dest)
{
	const struct ant_dest *base = ant_dest_find(engine, ant_dest_base_id(dest->id));
	const struct ant_uplink *uplink =
		base ? ant_uplink_find(engine, base->prefixes->uplink) : NULL;

	dest->colony->cost = uplink ? uplink->price : 0;
	dest->colony->congestion = uplink ? uplink->congestion : 0;
	dest->colony->headroom = uplink ? uplink->headroom : INFINITY;
	/* A default route leaves by all of them. Both families may share the destination. */
	for (int family = ANT_IPV6; family >= ANT_IPV4; family--) {
		const struct ant_gateway *gateway = &engine->uplinks->gateways[family];

		if (!uplink || !uplink->config.provider || gateway->price <= 0)
			continue;
		dest->colony->cost = gateway->price;
		dest->colony->congestion = gateway->congestion;
		dest->colony->headroom = gateway->headroom;
	}
}

/* Rule K1. */
void ant_cost_update(const struct ant_engine *engine, struct ant_dest *dest)
{
	double total = 0, cost = 0, congestion = 0, narrowness = 0, loss = 0;

	ant_each_neighbor (engine, neighbor) {
		double weight = dest->hops[neighbor->slot].weight;

		if (weight <= 0)
			continue;
		total += weight;
		cost += weight * ant_cost_assumed(engine, dest, neighbor);
		congestion += weight * ant_congestion_via(dest, neighbor);
		narrowness += weight * weight / ant_headroom_via(dest, neighbor);
		loss += weight * ant_loss_via(dest, neighbor);
	}
	dest->colony->cost = total > 0 ? cost / total : INFINITY;
	dest->colony->congestion = total > 0 ? congestion / total : 0;
	/*
	 * That is the sum of the headrooms if the weights are in proportion to them, or else less.
	 */
	dest->colony->headroom = narrowness > 0 ? total * total / narrowness : INFINITY;
	dest->colony->loss = total > 0 ? loss / total : 0;
	if (dest->local)
		price_uplink(engine, dest);
}

void ant_cost_learn(struct ant_engine *engine, struct ant_dest *dest,
		    const struct ant_neighbor *neighbor, struct ant_cost_codes codes)
{
	struct ant_hop_colony *hop = &dest->colony->hops[neighbor->slot];
	float before = hop->congestion;

	hop->cost = (float)ant_time_value(codes.cost);
	hop->congestion = fminf((float)ant_time_value(codes.congestion), hop->cost);
	hop->headroom = codes.headroom ? (float)ant_rate_value(codes.headroom) : INFINITY;
	hop->cost_heard = codes.cost ? engine->now : 0;
	if (ant_is_overloaded(hop->congestion) && !ant_is_overloaded(before) &&
	    dest->hops[neighbor->slot].weight && dest->traffic.rate > 0)
		ant_hurry(engine);
}

void ant_cost_forget(struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	dest->colony->hops[neighbor->slot].cost_heard = 0;
}

double ant_cost_offered(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	/*
	 * A hop in use is offered no cost, since this router's depends on its own. An origin
	 * without an uplink has a cost of 0, which its neighbours assume anyway. Rule K2.
	 */
	return dest->hops[neighbor->slot].weight || isinf(dest->colony->cost) ? 0
									      : dest->colony->cost;
}

struct ant_cost_codes ant_cost_tell(const struct ant_engine *engine, struct ant_dest *dest,
				    const struct ant_neighbor *neighbor)
{
	const struct ant_dest_colony *own = dest->colony;
	struct ant_hop_colony *hop = &own->hops[neighbor->slot];
	struct ant_cost_codes codes = {};

	hop->told_cost = (float)ant_cost_offered(dest, neighbor);
	hop->told_headroom = (float)own->headroom;
	hop->cost_told = engine->now;
	if (hop->told_cost <= 0)
		return codes;
	codes.cost = ant_time_code(own->cost);
	if (own->congestion > NEGLIGIBLE * own->cost)
		codes.congestion = ant_time_code(own->congestion);
	if (!isinf(own->headroom))
		codes.headroom = ant_rate_code(own->headroom);
	return codes;
}
