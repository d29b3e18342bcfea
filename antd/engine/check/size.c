// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Does the link lose large packets? A forward ant as large as the MTU crosses it in the data's
 * class, and a backward ant answers. After a miss, the same bytes follow it in small pieces. A
 * queue or a policer that has room for all of those had room for the whole, so when only they
 * arrive, congestion is not the cause. Compare RFC 8899, which searches where this only confirms.
 */
#include <zebra.h>

#include "antd/engine/check/internal.h"

/*
 * Whole ants may take this share of the cap on a busy link. On an idle link they may take so many
 * bytes a second, or more if it has failed. Rule H4.
 */
#define BUSY_SHARE 0.25
#define IDLE_RATE 25.0
#define IDLE_FAILED_RATE 60.0
#define BUSY_GAP (2 * ANT_SECOND)
/* The gap between a failed link's checks is at most its time without data, divided by this. */
#define SLOWDOWN 4
#define ANSWER_SLACK (100 * ANT_MS)
/* Seconds of the cap that may be borrowed to reach a verdict. */
#define CREDIT 1.0

/* Every IPv4 path carries this much. */
#define PIECE_SIZE 576
#define FALSE_ALARM 1e-6
#define LEAST_LOSS 0.03
#define LOSS_MEMORY 16.0 /* rounds */
#define PASSES_TO_MEND 3
#define WHOLE 1U

static void send_check(struct ant_engine *engine, struct ant_neighbor *neighbor,
		       ant_msg_check *check)
{
	ant_msg_packet packet = ANT__WIRE__PACKET__INIT;

	packet.check = check;
	ant_send_unnumbered(engine, neighbor, &packet);
}

static void set_failed(struct ant_engine *engine, struct ant_neighbor *neighbor, bool failed)
{
	if (neighbor->checks->size.failed != failed)
		engine->events->neighbors_changed(engine);
	neighbor->checks->size.failed = failed;
}

static uint32_t full_size(const struct ant_neighbor *neighbor)
{
	return MIN(neighbor->link->config.mtu, ANT_MAX_CHECK_SIZE);
}

/* Rule H1. */
static void launch(struct ant_engine *engine, struct ant_neighbor *neighbor, bool with_pieces)
{
	struct ant_size_check *state = &neighbor->checks->size;
	ant_msg_check check = ANT__WIRE__CHECK__INIT;

	state->launched = engine->now;
	state->with_pieces = with_pieces;
	state->urgent = false;
	engine->stats.ants_launched++;

	check.round = ++state->round;
	check.size = state->size = full_size(neighbor);
	send_check(engine, neighbor, &check);
	if (!with_pieces)
		return;
	check.pieces = MIN(state->size / PIECE_SIZE + 1, ANT_MAX_CHECK_PIECES);
	check.size = (state->size + check.pieces - 1) / check.pieces;
	for (check.piece = 1; check.piece <= check.pieces; check.piece++)
		send_check(engine, neighbor, &check);
}

/*
 * A link that has failed carries no data for that very reason. So its checks are paced by the
 * router's other traffic, and by how lately the link had any.
 */
static ant_time_t regular_gap(const struct ant_engine *engine, const struct ant_neighbor *neighbor,
			      bool any_busy)
{
	const struct ant_size_check *state = &neighbor->checks->size;
	const struct ant_link *link = neighbor->link;
	double bytes = (double)state->size * link->neighbor_count;
	double busy = bytes / (BUSY_SHARE * ant_link_budget_rate(engine, link));
	double gap = bytes / (state->failed ? IDLE_FAILED_RATE : IDLE_RATE);

	if (state->failed ? any_busy : ant_within(engine, neighbor->gauge.carried, BUSY_GAP))
		gap = 0;
	else if (state->failed && neighbor->gauge.carried)
		gap = fmin(gap, ant_seconds(engine->now - neighbor->gauge.carried) / SLOWDOWN);
	return MAX((ant_time_t)(ANT_SECOND * fmax(gap, busy)), BUSY_GAP);
}

static void visit(struct ant_engine *engine, struct ant_neighbor *neighbor, bool any_busy)
{
	struct ant_size_check *state = &neighbor->checks->size;
	bool missed = state->answered < state->round;
	ant_time_t patience = (ant_time_t)(2 * neighbor->gauge.rtt * ANT_SECOND) + ANSWER_SLACK;
	/* If even pieces are lost the link is congested, and haste would only add to that. */
	bool follow_up = missed && !state->with_pieces && !state->failed &&
			 !ant_within(engine, state->launched, patience);
	bool urgent = state->urgent || follow_up;

	/* On a crowded link, only neighbours that are sent data are worth checking. Rule B5. */
	if (ant_link_is_crowded(neighbor->link) && !state->failed &&
	    !ant_within(engine, neighbor->gauge.carried, BUSY_GAP))
		return;
	if (!urgent && state->size == full_size(neighbor) &&
	    ant_within(engine, state->launched, regular_gap(engine, neighbor, any_busy)))
		return;
	if (!ant_checks_may_send(engine, neighbor->link, urgent && state->round ? CREDIT : 0))
		return;
	if (missed)
		state->passes = 0;
	if (missed && state->with_pieces)
		ant_smooth(&state->loss, 1, 1, LOSS_MEMORY);
	launch(engine, neighbor, !state->failed && (missed || state->evidence > 0));
}

void ant_size_tick(struct ant_engine *engine)
{
	bool any_busy = false;

	for (size_t i = 0; i < darr_len(engine->links); i++)
		any_busy |= ant_within(engine, engine->links[i]->meter.carried, BUSY_GAP);
	ant_each_neighbor (engine, neighbor) {
		if (!neighbor->introduced || ant_neighbor_is_restarting(neighbor) ||
		    ant_neighbor_is_suspect(neighbor))
			continue;
		if (engine->config.backward_ants && full_size(neighbor))
			visit(engine, neighbor, any_busy);
		else
			set_failed(engine, neighbor, false);
	}
}

void ant_size_introduce(struct ant_neighbor *neighbor, uint32_t mtu)
{
	struct ant_size_check *state = &neighbor->checks->size;

	state->urgent |= mtu != state->peer_mtu;
	state->peer_mtu = mtu;
}

/* Rule H3. */
static void come_home(struct ant_engine *engine, struct ant_neighbor *neighbor,
		      const ant_msg_check *answer)
{
	struct ant_size_check *state = &neighbor->checks->size;
	/* The pieces may have overtaken the whole. */
	bool corrects = answer->round == state->answered && !answer->pieces && state->evidence > 0;

	if (answer->round > state->round || (answer->round <= state->answered && !corrects))
		return;
	state->answered = answer->round;
	engine->stats.ants_returned += !corrects;
	ant_smooth(&state->loss, 0, 1, LOSS_MEMORY);
	if (answer->pieces) {
		state->passes = 0;
		state->evidence -= log(fmax(state->loss, LEAST_LOSS));
		if (state->evidence > -log(FALSE_ALARM))
			set_failed(engine, neighbor, true);
		state->urgent |= !state->failed;
		/* Data is probably being lost, and the next round leaves at a tick. */
		if (state->urgent)
			ant_hurry(engine);
		return;
	}
	state->evidence = 0;
	if (++state->passes >= PASSES_TO_MEND)
		set_failed(engine, neighbor, false);
	state->urgent |= state->failed;
}

/* Rule H2. */
static void arrive(struct ant_engine *engine, struct ant_neighbor *neighbor,
		   const ant_msg_check *check)
{
	struct ant_size_check *state = &neighbor->checks->size;
	ant_msg_check answer = ANT__WIRE__CHECK__INIT;
	uint32_t part = WHOLE << check->piece, all_pieces = (2U << check->pieces) - 2;

	if (check->round > state->heard_round) {
		state->heard_round = check->round;
		state->heard_parts = 0;
	}
	if (check->round < state->heard_round || state->heard_parts & part)
		return;
	state->heard_parts |= part;
	if (part != WHOLE && state->heard_parts != all_pieces)
		return;

	engine->stats.ants_arrived++;
	answer.round = check->round;
	answer.pieces = check->pieces;
	answer.backward = true;
	/*
	 * An answer may borrow twice as much of the cap, since this router's own rounds may have
	 * borrowed already.
	 */
	if (ant_checks_may_send(engine, neighbor->link, 2 * CREDIT))
		send_check(engine, neighbor, &answer);
	else
		engine->stats.ants_over_budget++;
}

void ant_size_receive(struct ant_engine *engine, struct ant_link *link,
		      const ant_msg_packet *packet)
{
	struct ant_neighbor *neighbor = ant_neighbor_find(engine, link->id, packet->sender);

	if (!neighbor || !ant_session_matches(neighbor, packet))
		return;
	if (packet->check->backward)
		come_home(engine, neighbor, packet->check);
	else
		arrive(engine, neighbor, packet->check);
}
