// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Communicator ants go one hop, and tell a neighbour what this router knows: its costs, or single
 * trip times. They use only what is left under the cap on control traffic.
 */
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"
#include "antd/engine/colony/internal.h"
#include "antd/engine/link/internal.h"
#include "antd/engine/neighbor/internal.h"
#include "antd/engine/trail/internal.h"

/* Changes that are worth telling. */
#define COST_CHANGE 0.03
#define ROOM_CHANGE 0.25
/* They can be lost, so news is repeated once soon, and everything now and then. */
#define REPEAT_NEWS ANT_SECOND
#define REPEAT_ALL (15 * ANT_SECOND)

/* The most that one can take, and what it usually does. */
#define LARGEST_COST 14
#define USUAL_COST 8
#define LARGEST_TIP 44
#define USUAL_TIP 20
#define FRAMING 16

static bool differs(double value, double told, double share)
{
	return fabs(value - told) > share * told;
}

static bool is_news(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	const struct ant_hop *hop = &dest->hops[neighbor->slot];
	double cost = ant_cost_offered(dest, neighbor);

	return differs(cost, hop->told_cost, COST_CHANGE) ||
	       (cost > 0 && differs(dest->room, hop->told_room, ROOM_CHANGE));
}

static bool needs_repeating(const struct ant_engine *engine, const struct ant_hop *hop)
{
	if (hop->cost_is_news)
		return !ant_within(engine, hop->cost_told, REPEAT_NEWS);
	/* Whole periods, so that an idle router repeats its costs in one packet. */
	return hop->told_cost > 0 &&
	       (!hop->cost_told || (hop->cost_told - engine->started) / REPEAT_ALL !=
					   (engine->now - engine->started) / REPEAT_ALL);
}

static bool is_due(const struct ant_engine *engine, const struct ant_dest *dest,
		   const struct ant_neighbor *neighbor)
{
	if (dest->sought && !dest->hops[neighbor->slot].subscribed)
		return false;
	return is_news(dest, neighbor) || needs_repeating(engine, &dest->hops[neighbor->slot]);
}

void ant_communicators_queue(struct ant_engine *engine, struct ant_dest *dest)
{
	if (!engine->config.communicator_ants)
		return;
	ant_each_neighbor (engine, neighbor) {
		struct ant_hop *hop = &dest->hops[neighbor->slot];

		if (hop->cost_queued || !neighbor->wants_costs || !is_due(engine, dest, neighbor))
			continue;
		hop->cost_queued = true;
		darr_push(neighbor->cost_queue, dest);
	}
}

void ant_communicators_tick(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	neighbor->costs_due = darr_len(neighbor->cost_queue) > 0;
	if (neighbor->costs_due)
		ant_send_soon(engine, neighbor, false);
}

/* What the budget does not cover keeps its place in the queue for the next tick. */
static void board_costs(struct ant_engine *engine, struct ant_neighbor *neighbor,
			struct ant_communicator_load *load, size_t space)
{
	double affordable = ant_link_budget(engine, neighbor->link) / USUAL_COST;
	size_t most = MIN(space / LARGEST_COST, ANT_MAX_COSTS), count = 0;
	size_t queued = darr_len(neighbor->cost_queue), taken = 0;

	for (; taken < queued && count < most && (double)count < affordable; taken++) {
		struct ant_dest *dest = neighbor->cost_queue[taken];
		struct ant_hop *hop = &dest->hops[neighbor->slot];

		hop->cost_queued = false;
		if (!is_due(engine, dest, neighbor))
			continue;
		hop->cost_is_news = is_news(dest, neighbor);
		if (hop->cost_is_news)
			ant_stir(engine);
		ant_cost_tell(engine, dest, neighbor, &load->cost_codes[count],
			      &load->room_codes[count]);
		load->dests[count++] = dest->id;
	}
	darr_remove_n(neighbor->cost_queue, 0, taken);
	neighbor->costs_due = taken < queued && (double)count < affordable;
	load->costs.n_dests = load->costs.n_costs = load->costs.n_rooms = count;
}

static void board_tips(struct ant_neighbor *neighbor, ant_msg_packet *packet,
		       struct ant_communicator_load *load, size_t space)
{
	packet->n_tips = MIN(darr_len(neighbor->communicators), space / LARGEST_TIP);
	packet->tips = load->tip_list;
	for (size_t i = 0; i < packet->n_tips; i++) {
		const struct ant_communicator *tip = &neighbor->communicators[i];

		load->tip_list[i] = &load->tips[i];
		ant__wire__tip__init(&load->tips[i]);
		load->tips[i].dest = tip->dest;
		load->tips[i].time = ant_microseconds(tip->time);
		load->tips[i].queued = ant_microseconds(tip->queued);
		load->tips[i].flight = tip->flight;
		load->tips[i].range = tip->range;
		load->tips[i].representative = tip->representative;
	}
	darr_remove_n(neighbor->communicators, 0, packet->n_tips);
}

void ant_communicators_board(struct ant_engine *engine, struct ant_neighbor *neighbor,
			     ant_msg_packet *packet, struct ant_communicator_load *load,
			     size_t space)
{
	if (space < FRAMING)
		return;
	space -= FRAMING;
	board_tips(neighbor, packet, load, space);
	space -= packet->n_tips * LARGEST_TIP;

	ant__wire__costs__init(&load->costs);
	load->costs.dests = load->dests;
	load->costs.costs = load->cost_codes;
	load->costs.rooms = load->room_codes;
	if (neighbor->costs_due)
		board_costs(engine, neighbor, load, space);
	if (load->costs.n_dests)
		packet->costs = &load->costs;
	engine->stats.communicators_sent += packet->n_tips + load->costs.n_dests;
}

void ant_communicate_to(struct ant_engine *engine, struct ant_neighbor *neighbor,
			const struct ant_communicator *tip)
{
	size_t waiting = darr_len(neighbor->communicators);

	if (waiting >= ANT_MAX_TIPS + darr_len(engine->dests) ||
	    ant_link_budget(engine, neighbor->link) <= (double)waiting * USUAL_TIP) {
		engine->stats.ants_over_budget++;
		return;
	}
	darr_push(neighbor->communicators, *tip);
	ant_send_soon(engine, neighbor, false);
}

void ant_communicate(struct ant_engine *engine, const struct ant_neighbor *except,
		     const struct ant_communicator *tip)
{
	ant_each_neighbor (engine, neighbor)
		if ((!except || neighbor->router_id != except->router_id) &&
		    neighbor->router_id != tip->dest && !neighbor->small)
			ant_communicate_to(engine, neighbor, tip);
}

void ant_communicators_receive(struct ant_engine *engine, struct ant_neighbor *neighbor,
			       const ant_msg_packet *packet)
{
	const struct ant_algorithm *algorithm = engine->config.algorithm;
	const ant_msg_costs *costs = packet->costs;

	for (size_t i = 0; costs && i < costs->n_dests; i++) {
		struct ant_dest *dest = ant_dest_find(engine, costs->dests[i]);

		if (dest)
			ant_cost_learn(engine, dest, neighbor, costs->costs[i], costs->rooms[i]);
	}
	for (size_t i = 0; algorithm->tip && i < packet->n_tips; i++) {
		const ant_msg_tip *tip = packet->tips[i];
		struct ant_dest *dest = ant_dest_find(engine, tip->dest);

		if (dest && !dest->local && ant_hop_is_sound(engine, dest, neighbor))
			algorithm->tip(engine, dest, neighbor,
				       &(struct ant_communicator){
					       tip->dest, ant_seconds(tip->time),
					       ant_seconds(MIN(tip->queued, tip->time)),
					       tip->flight, MIN(tip->range, ANT_MAX_PATH),
					       tip->representative });
	}
	engine->stats.communicators_received += packet->n_tips + (costs ? costs->n_dests : 0);
}
