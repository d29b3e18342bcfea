// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Moves a prefix from one destination to the next without a loop. A router takes up an assignment
 * only after all its hops to that destination have, and never goes back to an earlier one. Along
 * any path turns therefore never fall, and within one turn the labels of one trail do. Rule A4.
 */
#include <zebra.h>

#include "antd/engine/prefix/internal.h"

/* Longer than a new first origin takes to notice that it is one. */
#define PATIENCE (3 * ANT_SECOND)

static void count_waiter(const struct ant_prefix *prefix, int change)
{
	if (!prefix->awaits)
		return;
	prefix->awaits->prefixes->waiters += change;
	prefix->awaits->prefixes->on_old_routes += prefix->on_old_route ? change : 0;
}

void ant_follow_stop(struct ant_engine *engine, struct ant_prefix *prefix)
{
	count_waiter(prefix, -1);
	if (prefix->awaits && prefix->on_old_route)
		ant_dest_touch(engine, prefix->awaits);
	prefix->awaits = NULL;
}

static void await(struct ant_prefix *prefix, struct ant_dest *dest, bool on_old_route)
{
	prefix->awaits = dest;
	prefix->on_old_route = on_old_route;
	count_waiter(prefix, +1);
}

/*
 * A router that keeps the old route holds back the progress that it reports for the new
 * destination. It can do that for only one destination, so it may keep the route only if it has
 * missed no assignment to another. Rule A7.
 */
static bool may_keep_route(const struct ant_prefix *prefix, const struct ant_claim *latest)
{
	if (ant_turn_before(prefix->turn, latest->assignment.after) ||
	    latest->position <= latest->origin->prefixes->log.base)
		return false;
	for (const struct ant_claim *claim = prefix->claims; claim; claim = claim->next)
		if (claim->assignment.turn && claim->assignment.dest != latest->assignment.dest &&
		    ant_turn_before(prefix->turn, ant_claim_turn(claim)))
			return false;
	return true;
}

/*
 * If the router that made the latest turn is gone, the first origin may never have heard of that
 * turn. It is then asked for a new epoch, in which it assigns again. Rule A11.
 */
static void check_first_origin(struct ant_engine *engine, struct ant_prefix *prefix,
			       const struct ant_claim *first, bool outbid)
{
	if (outbid && prefix->outbid && !prefix->review_at) {
		ant_flood_ask_resend(engine, first->origin);
		/* An origin that has renewed its turns will never outbid one from before. */
		engine->prefixes->turns_spent |=
			ant_is_nearly_spent(prefix->turn.time, ANT_LAST_TURN);
	}
	if (outbid)
		ant_route_review_soon(engine, prefix, PATIENCE);
	prefix->outbid = outbid;
}

static ant_dest_id_t present_dest(const struct ant_engine *engine, const struct ant_prefix *prefix)
{
	if (prefix->route.kind != ANT_ROUTE_VIA || ant_dest_is_sought(prefix->route.dest))
		return 0;
	return ant_dest_find(engine, prefix->route.dest)->routed ? prefix->route.dest : 0;
}

static void take_turn(struct ant_prefix *prefix, const struct ant_claim *latest)
{
	if (latest && ant_turn_before(prefix->turn, ant_claim_turn(latest)))
		prefix->turn = ant_claim_turn(latest);
}

void ant_follow_recall(struct ant_prefix *prefix, struct ant_turn turn)
{
	if (ant_turn_before(prefix->turn, turn))
		prefix->turn = turn;
}

void ant_follow_nothing(struct ant_engine *engine, struct ant_prefix *prefix, bool served)
{
	const struct ant_claim *latest = ant_assignment_latest(prefix);

	if (latest && served)
		ant_progress_track(engine, latest);
	take_turn(prefix, latest);
	prefix->outbid = prefix->on_old_route = false;
	prefix->epoch = 0;
}

ant_dest_id_t ant_follow(struct ant_engine *engine, struct ant_prefix *prefix,
			 const struct ant_claim *first)
{
	const struct ant_claim *latest = ant_assignment_latest(prefix);
	bool outdated = latest ? ant_turn_before(ant_claim_turn(latest), prefix->turn)
			       : prefix->turn.time != 0;
	ant_dest_id_t present = present_dest(engine, prefix);
	bool overdue = prefix->on_old_route && !prefix->review_at;
	struct ant_dest *dest;

	prefix->on_old_route = false;
	check_first_origin(engine, prefix, first, outdated || latest != first);
	if (!latest || outdated)
		return latest && latest->assignment.dest == present ? present : 0;
	dest = ant_progress_track(engine, latest);
	/* At the limit on destinations, some route is better than none. */
	if (!dest) {
		prefix->epoch = 0;
		return latest->origin->routed ? latest->origin->id : 0;
	}
	if (!ant_turn_before(prefix->turn, ant_claim_turn(latest)) && dest->id == present)
		return present;
	/* Hops that have heard of the withdrawal may have let the prefix go. Rule A8. */
	if (latest->withdrawn) {
		take_turn(prefix, latest);
		return dest->id == present ? present : 0;
	}
	if (ant_progress_admits(engine, dest, latest)) {
		take_turn(prefix, latest);
		prefix->epoch = latest->origin->prefixes->log.epoch;
		return dest->id;
	}

	/*
	 * Until the hops have followed, the packets go the old way, which may be a covering route.
	 * Rule A6.
	 */
	if (!dest->local && (dest->routed || !overdue) &&
	    ant_turn_before(prefix->turn, ant_claim_turn(latest)) &&
	    may_keep_route(prefix, latest) &&
	    (present || (prefix->route.kind == ANT_ROUTE_NONE && prefix->nested))) {
		if (!dest->routed)
			ant_route_review_soon(engine, prefix, PATIENCE);
		await(prefix, dest, true);
		return present;
	}
	await(prefix, dest, false);
	take_turn(prefix, latest);
	return 0;
}
