// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Communicator ants go one hop, and tell a neighbour what this router knows: its costs, or single
 * trip times. They use only what is left under the cap on control traffic. Rules K3 and T6.
 */
#include <zebra.h>

#include "antd/engine/colony/internal.h"

/* Changes that are worth telling. */
#define COST_CHANGE 0.03
#define HEADROOM_CHANGE 0.25
/* They can be lost, so news is repeated once soon, and everything now and then. */
#define REPEAT_NEWS ANT_SECOND
#define REPEAT_ALL (15 * ANT_SECOND)

/* The most bytes that one cost or report can take, and how many it usually does. */
#define LARGEST_COST 18
#define USUAL_COST 8
#define LARGEST_REPORT 44
#define USUAL_REPORT 20
/* The bytes for the framing of the lists, and for a Delivery in the same packet. */
#define FRAMING 44

static bool differs(double value, double told, double share)
{
	return value > (1 + share) * told || value < (1 - share) * told;
}

static bool is_news(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	const struct ant_hop_colony *hop = &dest->colony->hops[neighbor->slot];
	double cost = ant_cost_offered(dest, neighbor);

	return differs(cost, hop->told_cost, COST_CHANGE) ||
	       (cost > 0 && differs(dest->colony->headroom, hop->told_headroom, HEADROOM_CHANGE));
}

static bool needs_repeating(const struct ant_engine *engine, const struct ant_hop_colony *hop)
{
	if (hop->cost_is_news)
		return !ant_within(engine, hop->cost_told, REPEAT_NEWS);
	/*
	 * Repeats fall due at the same moment for all destinations, so that an idle router sends
	 * them in one packet.
	 */
	return hop->told_cost > 0 &&
	       (!hop->cost_told || (hop->cost_told - engine->started) / REPEAT_ALL !=
					   (engine->now - engine->started) / REPEAT_ALL);
}

static bool is_due(const struct ant_engine *engine, const struct ant_dest *dest,
		   const struct ant_neighbor *neighbor)
{
	if (ant_dest_is_on_demand(dest) && !ant_is_subscribed(dest, neighbor))
		return false;
	return is_news(dest, neighbor) ||
	       needs_repeating(engine, &dest->colony->hops[neighbor->slot]);
}

void ant_communicators_queue(struct ant_engine *engine, struct ant_dest *dest)
{
	if (!engine->config.communicator_ants)
		return;
	ant_each_neighbor (engine, neighbor) {
		struct ant_hop_colony *hop = &dest->colony->hops[neighbor->slot];

		if (hop->cost_queued || !ant_neighbor_says(neighbor, ANT_FLAG_COSTS) ||
		    dest->hops[neighbor->slot].withheld || !is_due(engine, dest, neighbor))
			continue;
		hop->cost_queued = true;
		darr_push(neighbor->colony->costs, dest);
	}
}

void ant_communicators_restart(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	darr_free(neighbor->colony->costs);
	darr_free(neighbor->colony->reports);
	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		struct ant_hop_colony *hop = &engine->dests[i]->colony->hops[neighbor->slot];

		hop->cost_queued = false;
		hop->cost_told = 0;
	}
}

bool ant_communicators_are_waiting(const struct ant_neighbor *neighbor)
{
	return neighbor->colony->costs_due || darr_len(neighbor->colony->reports);
}

void ant_communicators_tick(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	const struct ant_link *link = neighbor->link;
	ant_time_t gap = ant_link_affordable_gap(engine, link, link->neighbor_count);

	neighbor->colony->costs_due = darr_len(neighbor->colony->costs) > 0;
	/*
	 * Packets for costs are spaced out on a slow link. Their headers would otherwise use up the
	 * budget and leave none for the costs, which would then stay due for ever.
	 */
	if (neighbor->colony->costs_due &&
	    (gap < ANT_TICK || !ant_within(engine, neighbor->last_sent, gap)))
		ant_send_soon(engine, neighbor, false);
}

/* What the budget does not cover keeps its place in the queue for the next tick. */
static void board_costs(struct ant_engine *engine, struct ant_neighbor *neighbor,
			struct ant_communicator_load *load, size_t space)
{
	double affordable = ant_link_budget(engine, neighbor->link) / USUAL_COST;
	size_t most = MIN(space / LARGEST_COST, ANT_MAX_COSTS), count = 0;
	size_t queued = darr_len(neighbor->colony->costs), taken = 0;
	bool lossy = false, congested = false;

	for (; taken < queued && count < most && (double)count < affordable; taken++) {
		struct ant_dest *dest = neighbor->colony->costs[taken];
		struct ant_hop_colony *hop = &dest->colony->hops[neighbor->slot];
		struct ant_cost_codes codes;

		hop->cost_queued = false;
		if (!is_due(engine, dest, neighbor))
			continue;
		hop->cost_is_news = is_news(dest, neighbor);
		if (hop->cost_is_news)
			ant_note_change(engine);
		codes = ant_cost_tell(engine, dest, neighbor);
		load->cost_codes[count] = codes.cost;
		load->congestion_codes[count] = codes.congestion;
		load->headroom_codes[count] = codes.headroom;
		congested |= codes.congestion > 0;
		load->losses[count] = (uint32_t)lround(dest->colony->loss * 1000);
		lossy |= load->losses[count] > 0;
		load->dests[count++] = dest->id;
	}
	darr_remove_n(neighbor->colony->costs, 0, taken);
	neighbor->colony->costs_due = taken < queued && (double)count < affordable;
	load->costs.n_dests = load->costs.n_costs = load->costs.n_headrooms = count;
	load->costs.n_losses = lossy ? count : 0;
	load->costs.n_congestions = congested ? count : 0;
}

static void board_reports(struct ant_neighbor *neighbor, ant_msg_packet *packet,
			  struct ant_communicator_load *load, size_t space)
{
	packet->n_reports = MIN(darr_len(neighbor->colony->reports), space / LARGEST_REPORT);
	packet->reports = load->report_list;
	for (size_t i = 0; i < packet->n_reports; i++) {
		const struct ant_report *report = &neighbor->colony->reports[i];

		load->report_list[i] = &load->reports[i];
		ant__wire__report__init(&load->reports[i]);
		load->reports[i].dest = report->dest;
		load->reports[i].time = ant_microseconds(report->time);
		load->reports[i].queued = ant_microseconds(report->queued);
		load->reports[i].flight = report->flight;
		load->reports[i].range = report->range;
		load->reports[i].representative = report->representative;
	}
	darr_remove_n(neighbor->colony->reports, 0, packet->n_reports);
}

void ant_communicators_board(struct ant_engine *engine, struct ant_neighbor *neighbor,
			     ant_msg_packet *packet, struct ant_communicator_load *load,
			     size_t space)
{
	if (space < FRAMING)
		return;
	space -= FRAMING;
	board_reports(neighbor, packet, load, space);
	space -= packet->n_reports * LARGEST_REPORT;

	ant__wire__costs__init(&load->costs);
	load->costs.dests = load->dests;
	load->costs.costs = load->cost_codes;
	load->costs.headrooms = load->headroom_codes;
	load->costs.congestions = load->congestion_codes;
	load->costs.losses = load->losses;
	if (neighbor->colony->costs_due)
		board_costs(engine, neighbor, load, space);
	if (load->costs.n_dests)
		packet->costs = &load->costs;
	engine->stats.communicators_sent += packet->n_reports + load->costs.n_dests;
}

void ant_communicate_to(struct ant_engine *engine, struct ant_neighbor *neighbor,
			const struct ant_report *report)
{
	size_t waiting = darr_len(neighbor->colony->reports);

	if (waiting >= ANT_MAX_REPORTS + darr_len(engine->dests) ||
	    ant_link_budget(engine, neighbor->link) <= (double)waiting * USUAL_REPORT) {
		engine->stats.ants_over_budget++;
		return;
	}
	darr_push(neighbor->colony->reports, *report);
	ant_send_soon(engine, neighbor, false);
}

void ant_communicate(struct ant_engine *engine, const struct ant_neighbor *except,
		     const struct ant_report *report)
{
	ant_each_neighbor (engine, neighbor)
		if ((!except || neighbor->router_id != except->router_id) &&
		    neighbor->router_id != report->dest &&
		    !ant_neighbor_says(neighbor, ANT_FLAG_SMALL))
			ant_communicate_to(engine, neighbor, report);
}

static void receive_report(struct ant_engine *engine, struct ant_neighbor *neighbor,
			   const ant_msg_report *message)
{
	struct ant_dest *dest = ant_dest_find(engine, message->dest);
	struct ant_report report = { .dest = message->dest,
				     .time = ant_seconds(message->time),
				     .queued = ant_seconds(MIN(message->queued, message->time)),
				     .flight = message->flight,
				     .range = MIN(message->range, ANT_MAX_PATH),
				     .representative = message->representative };

	if (dest && !dest->local && ant_hop_is_eligible(engine, dest, neighbor))
		engine->events->ant_news(engine, dest, neighbor,
					 &(struct ant_news){ ANT_NEWS_REPORT, .report = &report });
}

void ant_communicators_receive(struct ant_engine *engine, struct ant_neighbor *neighbor,
			       const ant_msg_packet *packet)
{
	const ant_msg_costs *costs = packet->costs;

	for (size_t i = 0; costs && i < costs->n_dests; i++) {
		struct ant_dest *dest = ant_dest_find(engine, costs->dests[i]);

		if (!dest)
			continue;
		ant_cost_learn(
			engine, dest, neighbor,
			(struct ant_cost_codes){ costs->costs[i],
						 costs->n_congestions ? costs->congestions[i] : 0,
						 costs->headrooms[i] });
		dest->colony->hops[neighbor->slot].loss =
			costs->n_losses ? (float)costs->losses[i] / 1000 : 0;
	}
	for (size_t i = 0; i < packet->n_reports; i++)
		receive_report(engine, neighbor, packet->reports[i]);
	engine->stats.communicators_received += packet->n_reports + (costs ? costs->n_dests : 0);
}
