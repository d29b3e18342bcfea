// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finds a hop's capacity without overflowing it. A few full-size ants leave back to back, and the
 * slowest line on the way spaces them by the time that it takes to send one (Keshav, 1991).
 *
 * A shaper lets the first ants through at once, so only the second half of a train is timed. A
 * train that arrives unspaced has met no queue and so has delayed nothing, and the next is twice as
 * long. One that tells nothing at any length, as behind a policer, is repeated ever less often.
 */
#include <zebra.h>

#include <net/ethernet.h>

#include "antd/engine/check/internal.h"

#define SHORTEST_TRAIN 8U
/* Doubling from the shortest train reaches the longest in so many tries. */
#define FIRST_TRIES 3
/* Trains take at most this share of what the router sends, after a first one for a few hops. */
#define BUDGET_SHARE 0.01
#define BUDGET_DEPTH 64
/* Less traffic than this fills no hop that is worth timing. */
#define LEAST_TRAFFIC 400e3
/*
 * The gaps between trains to one neighbour: if its capacity has fallen, if it has not, and at most
 * while the trains tell nothing.
 */
#define SHORTEST_GAP (2 * ANT_SECOND)
#define USUAL_GAP (8 * ANT_SECOND)
#define LONGEST_GAP (256 * ANT_SECOND)
/* Microseconds. Ants that are closer show how fast the hosts are, and not the line. */
#define LEAST_SPACING 50

static uint32_t ant_size(const struct ant_neighbor *neighbor)
{
	return MIN(neighbor->link->config.mtu, (uint32_t)ETHERMTU);
}

static uint32_t next_length(const struct ant_trains *trains)
{
	return MIN(MAX(trains->length, SHORTEST_TRAIN), trains->longest);
}

static void send_train(struct ant_engine *engine, struct ant_neighbor *neighbor,
		       ant_msg_train *train)
{
	ant_msg_packet packet = ANT__WIRE__PACKET__INIT;

	packet.train = train;
	ant_send_unnumbered(engine, neighbor, &packet);
}

static void launch(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	struct ant_trains *trains = &neighbor->checks->trains;
	ant_msg_train train = ANT__WIRE__TRAIN__INIT;

	/* The last train got no answer, so it probably overflowed a buffer or a policer. */
	if (trains->number && !trains->answered)
		trains->length /= 2;
	train.number = ++trains->number;
	train.length = trains->length = next_length(trains);
	train.size = ant_size(neighbor);
	trains->answered = false;
	trains->launched = engine->now;
	trains->gap = ant_back_off(trains->gap, SHORTEST_GAP, LONGEST_GAP);
	engine->checks->train_budget.tokens -= train.length;
	ant_gauge_note_train(engine, &neighbor->gauge, 8.0 * train.length * train.size);
	for (train.place = 1; train.place <= train.length; train.place++)
		send_train(engine, neighbor, &train);
}

static bool is_due(const struct ant_engine *engine, const struct ant_neighbor *neighbor)
{
	const struct ant_trains *trains = &neighbor->checks->trains;
	const struct ant_link *link = neighbor->link;
	ant_time_t gap = ant_gauge_has_faded(&neighbor->gauge) ? SHORTEST_GAP : USUAL_GAP;

	/* An operator who gave a link a cost wants it left alone. */
	if (ant_within(engine, trains->launched, trains->gap ? trains->gap : gap) ||
	    !trains->longest || !link->config.mtu || link->config.cost_us ||
	    ant_neighbor_is_suspect(neighbor) || neighbor->checks->size.failed)
		return false;
	if (ant_link_is_crowded(link) && !ant_within(engine, neighbor->gauge.carried, ANT_SECOND))
		return false;
	return ant_gauge_needs_train(engine, &neighbor->gauge);
}

/* A shaper or a bond must know its rate before the first download, so such a hop is timed once. */
static bool needs_first_train(const struct ant_neighbor *neighbor)
{
	const struct ant_gauge *gauge = &neighbor->gauge;

	return ant_pace_applies(&gauge->pace) && neighbor->checks->trains.number < FIRST_TRIES &&
	       (!neighbor->checks->trains.number || neighbor->checks->trains.gap);
}

/* The neighbour that has waited longest, or NULL. */
static struct ant_neighbor *next_due(const struct ant_engine *engine, bool idle)
{
	struct ant_neighbor *next = NULL;

	ant_each_neighbor (engine, neighbor)
		if ((!idle || needs_first_train(neighbor)) && is_due(engine, neighbor) &&
		    (!next || neighbor->checks->trains.launched < next->checks->trains.launched))
			next = neighbor;
	return next;
}

void ant_trains_tick(struct ant_engine *engine)
{
	struct ant_bucket *budget = &engine->checks->train_budget;
	struct ant_neighbor *neighbor;
	double traffic = 0;
	bool idle;

	for (size_t i = 0; i < darr_len(engine->links); i++)
		if (ant_within(engine, engine->links[i]->meter.carried, ANT_SECOND))
			traffic += engine->links[i]->meter.load;
	ant_bucket_fill(budget, BUDGET_SHARE * traffic / (8 * ETHERMTU), BUDGET_DEPTH, engine->now);
	/* In a hurry the load has only just begun, and no reading shows it yet. */
	idle = traffic < LEAST_TRAFFIC && !ant_is_hurried(engine);
	if (!engine->wants_costs || !engine->config.backward_ants)
		return;
	while ((neighbor = next_due(engine, idle)) &&
	       budget->tokens >= next_length(&neighbor->checks->trains))
		launch(engine, neighbor);
}

void ant_train_introduce(struct ant_neighbor *neighbor, uint32_t longest)
{
	neighbor->checks->trains.longest = MIN(longest, (uint32_t)ANT_MAX_TRAIN);
}

static void come_home(struct ant_engine *engine, struct ant_neighbor *neighbor,
		      const ant_msg_train *answer)
{
	struct ant_trains *trains = &neighbor->checks->trains;
	double bits = 8.0 * (ant_size(neighbor) + ETHER_HDR_LEN);

	if (answer->number != trains->number || trains->answered)
		return;
	trains->answered = true;
	if (!answer->spacing)
		trains->length *= 2;
	else if (ant_gauge_add_train(engine, &neighbor->gauge, bits / ant_seconds(answer->spacing)))
		trains->gap = 0;
}

static int compare_spacings(const void *a, const void *b)
{
	return numcmp(*(const uint32_t *)a, *(const uint32_t *)b);
}

/* Rule M6. */
static void arrive(struct ant_engine *engine, struct ant_neighbor *neighbor,
		   const ant_msg_packet *packet, ant_time_t arrived)
{
	struct ant_trains *trains = &neighbor->checks->trains;
	const ant_msg_train *train = packet->train;
	ant_msg_train answer = ANT__WIRE__TRAIN__INIT;
	ant_time_t spacing = MIN(arrived - trains->heard, ANT_SECOND);
	ant_time_t sent_after = packet->stamp - trains->heard_stamp;
	uint32_t half = train->length / 2;

	if (train->number > trains->heard_number) {
		trains->heard_number = train->number;
		trains->heard_ants = 0;
	}
	if (train->number < trains->heard_number || train->place != trains->heard_ants + 1)
		return;
	trains->spacings[trains->heard_ants++] =
		spacing > MAX(2 * sent_after, LEAST_SPACING) ? spacing : 0;
	trains->heard = arrived;
	trains->heard_stamp = packet->stamp;
	if (train->place < train->length || !half)
		return;

	qsort(trains->spacings + half, train->length - half, sizeof(uint32_t), compare_spacings);
	answer.number = train->number;
	answer.spacing = trains->spacings[(half + train->length - 1) / 2];
	if (ant_checks_may_send(engine, neighbor->link, 1))
		send_train(engine, neighbor, &answer);
}

void ant_train_receive(struct ant_engine *engine, struct ant_link *link,
		       const ant_msg_packet *packet, ant_time_t arrived)
{
	struct ant_neighbor *neighbor = ant_neighbor_find(engine, link->id, packet->sender);

	if (!neighbor || !ant_session_matches(neighbor, packet))
		return;
	if (packet->train->place)
		arrive(engine, neighbor, packet, arrived);
	else
		come_home(engine, neighbor, packet->train);
}
