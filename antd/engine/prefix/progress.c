// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * How far neighbours have followed the assignments to each destination. All of those are in one
 * origin's log, so one place in that log, in the advert, speaks for any number of prefixes.
 * Rule A3.
 */
#include <zebra.h>

#include "antd/engine/prefix/internal.h"

bool ant_place_before(struct ant_place a, struct ant_place b)
{
	return a.epoch != b.epoch ? a.epoch < b.epoch : a.version < b.version;
}

static struct ant_dest *assigner_of(const struct ant_engine *engine, struct ant_dest *dest)
{
	if (ant_dest_is_router(dest->id))
		return dest;
	return ant_dest_find(engine, dest->prefixes->assigner);
}

struct ant_dest *ant_progress_track(struct ant_engine *engine, const struct ant_claim *claim)
{
	struct ant_dest *dest = claim->origin;

	if (claim->assignment.dest == dest->id)
		return dest;
	claim->origin->prefixes->assigns_others = true;
	dest = ant_dest_get(engine, claim->assignment.dest);
	if (dest && dest->prefixes->assigner != claim->origin->id) {
		dest->prefixes->assigner = (uint32_t)claim->origin->id;
		ant_dest_touch(engine, dest);
	}
	return dest;
}

/*
 * A new epoch stops the flooding of the one before. So a neighbour that reports a later epoch may
 * have missed the last assignments of the one that this router still follows. Rule A5.
 */
static bool may_have_skipped(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	const struct ant_dest_prefixes *state = dest->prefixes;

	return state->oldest.followed &&
	       state->hops[neighbor->slot].followed.epoch > state->oldest.followed &&
	       neighbor->router_id != dest->id && neighbor->router_id != state->assigner &&
	       !ant_hop_is_former(dest, neighbor);
}

/* Rule A5. */
static void judge_hop(const struct ant_engine *engine, struct ant_dest *dest,
		      const struct ant_neighbor *neighbor)
{
	bool behind = ant_place_before(dest->prefixes->hops[neighbor->slot].followed,
				       dest->prefixes->relied_on) ||
		      may_have_skipped(dest, neighbor);

	ant_hop_set_behind(dest, neighbor, behind && !engine->config.small);
}

void ant_progress_judge_hops(const struct ant_engine *engine, struct ant_dest *dest)
{
	ant_each_neighbor (engine, neighbor)
		judge_hop(engine, dest, neighbor);
}

static void confirm_oldest(struct ant_engine *engine, struct ant_dest *dest, uint64_t epoch)
{
	if (dest->prefixes->oldest.followed == epoch)
		return;
	dest->prefixes->oldest.followed = epoch;
	ant_each_neighbor (engine, neighbor) {
		if (!dest->hops[neighbor->slot].behind && !may_have_skipped(dest, neighbor))
			continue;
		judge_hop(engine, dest, neighbor);
		if (!dest->hops[neighbor->slot].behind)
			ant_dest_touch(engine, dest);
	}
}

static void use_epoch(struct ant_dest_prefixes *state, uint64_t epoch)
{
	state->oldest.sent = state->oldest.sent ?: epoch;
	state->oldest.flushing = state->oldest.flushing ?: epoch;
	state->oldest.followed = state->oldest.followed ?: epoch;
}

void ant_progress_resume(struct ant_dest *dest, uint64_t oldest_epoch)
{
	use_epoch(dest->prefixes, oldest_epoch);
}

void ant_progress_count(const struct ant_engine *engine, const struct ant_prefix *prefix,
			int change)
{
	struct ant_dest_prefixes *state;

	if (!prefix->epoch)
		return;
	state = ant_dest_find(engine, prefix->route.dest)->prefixes;
	if (!state->assigned || prefix->epoch > state->newest_epoch) {
		state->newest_epoch = prefix->epoch;
		state->newest = 0;
	}
	state->assigned += change;
	state->newest += prefix->epoch == state->newest_epoch ? change : 0;
}

static uint64_t oldest_in_use(const struct ant_dest_prefixes *state)
{
	if (!state->assigned)
		return 0;
	return state->newest == state->assigned ? state->newest_epoch : state->oldest.sent;
}

/* The place that every hop has reached, in the epoch that this router has. */
static struct ant_place open_place(const struct ant_engine *engine, const struct ant_dest *dest,
				   const struct ant_prefix_log *log)
{
	struct ant_place open = { log->epoch, UINT32_MAX };

	if (!dest->routed || dest->lost_hop || dest->renewal || engine->prefixes->logs_awaited)
		return (struct ant_place){};
	ant_each_neighbor (engine, neighbor) {
		const struct ant_hop *hop = &dest->hops[neighbor->slot];
		struct ant_place followed = dest->prefixes->hops[neighbor->slot].followed;

		if (!hop->weight && !hop->in_kernel)
			continue;
		if (followed.epoch != log->epoch)
			return (struct ant_place){};
		open.version = MIN(open.version, followed.version);
	}
	return open;
}

/* Rule A4. */
bool ant_progress_admits(const struct ant_engine *engine, struct ant_dest *dest,
			 const struct ant_claim *claim)
{
	const struct ant_prefix_log *log = &claim->origin->prefixes->log;
	struct ant_dest_prefixes *state = dest->prefixes;
	struct ant_place open = open_place(engine, dest, log);
	bool first = !state->oldest.followed;

	if (open.epoch != log->epoch || claim->position <= log->base ||
	    claim->position > log->base + open.version) {
		/* So that the claim is looked at again once the hops pass it. */
		if (!state->waiters || ant_place_before(open, state->open))
			state->open = open;
		return false;
	}
	use_epoch(state, log->epoch);
	/*
	 * A hop may report a version beyond the log's last assignment. That must not be required of
	 * new hops, or it could bar all the others.
	 */
	open.version = MIN(open.version, log->assigned_at);
	if (ant_place_before(state->relied_on, open))
		state->relied_on = open;
	else if (!first)
		return true;
	ant_progress_judge_hops(engine, dest);
	return true;
}

/* The prefixes that wait for a destination are among the claims that its hops have just passed. */
static void reopen(struct ant_engine *engine, struct ant_dest *dest, struct ant_prefix_log *log)
{
	struct ant_dest_prefixes *state = dest->prefixes;
	struct ant_place old = state->open;
	struct ant_claim key = { .position = log->base + 1 }, *claim;

	state->open = open_place(engine, dest, log);
	if (!ant_place_before(old, state->open))
		return;
	key.position += old.epoch == state->open.epoch ? old.version : 0;
	for (claim = ant_claim_log_find_gteq(&log->claims, &key);
	     claim && claim->position <= log->base + state->open.version;
	     claim = ant_claim_log_next(&log->claims, claim))
		if (claim->prefix->awaits == dest)
			ant_route_select(engine, claim->prefix);
}

static void report(struct ant_engine *engine, struct ant_dest *dest, struct ant_place place)
{
	if (!ant_place_before(dest->prefixes->followed, place))
		return;
	dest->prefixes->followed = place;
	if (dest->advert.reach != ANT_UNREACHABLE)
		ant_advert_spread(engine, dest, true);
}

/*
 * An origin comes back with a lower epoch after a renewal, or if its clock went back and no router
 * still had the old log to correct it. Places from the higher epoch could never be reached again,
 * so they are forgotten. Rule A10.
 */
static void forget_later_epoch(struct ant_engine *engine, struct ant_dest *dest, uint64_t epoch)
{
	struct ant_dest_prefixes *state = dest->prefixes;

	if (!epoch || engine->prefixes->logs_awaited ||
	    MAX(state->followed.epoch, state->relied_on.epoch) <= epoch)
		return;
	state->followed = state->flushing = state->relied_on = (struct ant_place){};
	ant_progress_judge_hops(engine, dest);
	ant_dest_touch(engine, dest);
}

/*
 * The place that this router may report. While a prefix waits on its old route, that is no further
 * than its hops report. If that lies in a gap of the log it is no place at all, for the prefix may
 * have had an assignment there that the hops have already followed. Rules A6 and A9.
 */
static struct ant_place place_reached(const struct ant_dest_prefixes *state,
				      const struct ant_prefix_log *log)
{
	if (!state->on_old_routes || !ant_place_before(state->open, log->whole))
		return log->whole;
	return state->open.version < log->gaps_until ? (struct ant_place){} : state->open;
}

void ant_progress_update(struct ant_engine *engine, struct ant_dest *dest)
{
	struct ant_dest_prefixes *state = dest->prefixes;
	struct ant_dest *assigner = assigner_of(engine, dest);

	if (!assigner)
		return;
	if (state->waiters)
		reopen(engine, dest, &assigner->prefixes->log);
	/* The routes of the run before are still in the kernel, and may be of any turn. */
	if (ant_is_resuming(engine))
		return;
	forget_later_epoch(engine, dest, assigner->prefixes->log.epoch);
	state->sent = place_reached(state, &assigner->prefixes->log);
	/*
	 * A destination without a route loses its prefixes. They must be back in the kernel before
	 * any progress is reported again.
	 */
	if (!dest->routed && !dest->local)
		state->sent = state->flushing = state->followed = (struct ant_place){};
	state->oldest.sent = oldest_in_use(state);
	if (engine->prefixes->moved || engine->prefixes->flushing)
		return;
	report(engine, dest, state->sent);
	confirm_oldest(engine, dest, state->oldest.sent);
}

void ant_progress_log_grew(struct ant_engine *engine, struct ant_dest *origin)
{
	struct ant_prefix_log *log = &origin->prefixes->log;
	struct ant_place whole = { log->epoch, log->assigned_at };

	if (log->version < log->gaps_until || !ant_place_before(log->whole, whole))
		return;
	log->whole = whole;
	ant_dest_touch(engine, origin);
	for (size_t i = 0; origin->prefixes->assigns_others && i < darr_len(engine->dests); i++)
		if (engine->dests[i]->prefixes->assigner == origin->id)
			ant_dest_touch(engine, engine->dests[i]);
}

void ant_progress_flush(struct ant_engine *engine)
{
	struct ant_prefixes *all = engine->prefixes;

	if (!all->moved || all->flushing)
		return;
	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		struct ant_dest_prefixes *state = engine->dests[i]->prefixes;

		state->flushing = state->sent;
		state->oldest.flushing = state->oldest.sent;
	}
	all->moved = false;
	all->flushing = true;
	engine->options.callbacks->flush(engine->options.arg);
}

void ant_progress_flushed(struct ant_engine *engine)
{
	engine->prefixes->flushing = false;
	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		struct ant_dest *dest = engine->dests[i];
		const struct ant_dest_prefixes *state = dest->prefixes;
		bool moved = engine->prefixes->moved;

		report(engine, dest, moved ? state->flushing : state->sent);
		confirm_oldest(engine, dest, moved ? state->oldest.flushing : state->oldest.sent);
	}
}

static bool lacks_revisions(const struct ant_dest *origin, const struct ant_neighbor *neighbor)
{
	const struct ant_hop_prefixes *hop = &origin->prefixes->hops[neighbor->slot];

	return hop->queued && hop->sent < origin->prefixes->log.revised_at;
}

void ant_progress_reveal(struct ant_engine *engine, struct ant_dest *origin,
			 struct ant_neighbor *neighbor)
{
	struct ant_hop_prefixes *hop = &origin->prefixes->hops[neighbor->slot];

	if (!hop->progress_owed || lacks_revisions(origin, neighbor))
		return;
	hop->progress_owed = false;
	ant_advert_queue(engine, origin, neighbor, true);
	for (size_t i = 0; origin->prefixes->assigns_others && i < darr_len(engine->dests); i++)
		if (engine->dests[i]->prefixes->assigner == origin->id)
			ant_advert_queue(engine, engine->dests[i], neighbor, true);
}

/* Rules A3 and C3. */
void ant_progress_mark_advert(const struct ant_engine *engine, struct ant_dest *dest,
			      const struct ant_neighbor *neighbor, ant_msg_advert *message)
{
	struct ant_dest *assigner = assigner_of(engine, dest);

	if (!message->reach)
		return;
	if (assigner && lacks_revisions(assigner, neighbor)) {
		assigner->prefixes->hops[neighbor->slot].progress_owed = true;
		return;
	}
	message->followed_epoch = dest->prefixes->followed.epoch;
	message->followed_version = dest->prefixes->followed.version;
}

void ant_progress_receive(const struct ant_engine *engine, struct ant_dest *dest,
			  const struct ant_neighbor *neighbor, const ant_msg_advert *message)
{
	if (message->reach)
		dest->prefixes->hops[neighbor->slot].followed =
			(struct ant_place){ message->followed_epoch, message->followed_version };
	judge_hop(engine, dest, neighbor);
}
