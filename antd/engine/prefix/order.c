// SPDX-License-Identifier: GPL-2.0-or-later
/* When assignments can be relied on, and what a router must know before it makes any. */
#include <zebra.h>

#include "antd/engine/prefix/internal.h"

/*
 * Whether the prefix is routed by assignments. A small router hears no other origin's claims and so
 * cannot choose for everyone, and its prefixes are not. Rule A12.
 */
bool ant_order_covers(const struct ant_engine *engine, const struct ant_prefix *prefix)
{
	for (const struct ant_claim *claim = prefix->claims; claim; claim = claim->next)
		if (claim->origin->prefixes->log.small && !claim->withdrawn)
			return false;
	return !engine->config.small;
}

static void review_all(struct ant_engine *engine)
{
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		ant_progress_judge_hops(engine, engine->dests[i]);
	ant_routes_review_all(engine);
	ant_dests_touch(engine);
}

/* Rule A2. */
void ant_order_hear_clock(struct ant_engine *engine, uint32_t clock)
{
	engine->prefixes->clock = MAX(engine->prefixes->clock, clock);
}

/* Rule A11. */
bool ant_prefixes_may_speak(const struct ant_engine *engine)
{
	return engine->phase != ANT_QUIET && !ant_is_resuming(engine) &&
	       !engine->prefixes->logs_awaited && !engine->self->renewal;
}

void ant_order_resume(struct ant_engine *engine, struct ant_dest *dest, struct ant_place followed)
{
	dest->prefixes->followed = dest->prefixes->relied_on = followed;
	engine->prefixes->logs_awaited |= followed.epoch != 0;
}

/*
 * Each prefix's turn is saved for the next run. The log that had that turn may not come back while
 * one with an earlier turn does, and the router must not go back to that. Rule A11.
 */
ant_msg_claim *ant_order_keep_turns(const struct ant_engine *engine)
{
	ant_msg_claim *turns = NULL;
	struct ant_prefix *prefix;

	frr_each (ant_prefix_table, &engine->prefixes->table, prefix) {
		ant_msg_claim *kept;

		if (!prefix->turn.time)
			continue;
		kept = darr_append(turns);
		ant_prefix_encode(&prefix->prefix, kept);
		kept->turn = prefix->turn.time;
		kept->dest = prefix->turn.origin;
		kept->withdrawn = !prefix->drawn;
		kept->unguarded = ant_is_resuming(engine) && !prefix->guarded;
	}
	return turns;
}

void ant_order_recall_turn(struct ant_engine *engine, const ant_msg_claim *kept)
{
	struct prefix address = ant_prefix_decode(kept);
	struct ant_prefix *prefix = ant_prefix_get(engine, &address);

	prefix->recalled = true;
	prefix->guarded = !kept->unguarded;
	ant_follow_recall(prefix, (struct ant_turn){ kept->turn, (uint32_t)kept->dest });
	if (!kept->withdrawn)
		ant_cover_draw(engine, prefix);
}

void ant_order_release_turns(struct ant_engine *engine)
{
	struct ant_prefix *prefix;

	frr_each_safe (ant_prefix_table, &engine->prefixes->table, prefix) {
		prefix->recalled = false;
		ant_prefix_release(engine, prefix);
	}
}

/* Neighbours still rely on what the last run had followed, so this one must know as much. */
void ant_order_catch_up(struct ant_engine *engine)
{
	if (!engine->prefixes->logs_awaited)
		return;
	for (size_t i = 0; engine->phase != ANT_SETTLED && i < darr_len(engine->dests); i++) {
		const struct ant_dest *dest = engine->dests[i];

		if (dest != engine->self && ant_dest_is_router(dest->id) &&
		    ant_place_before(dest->prefixes->log.whole, dest->prefixes->relied_on))
			return;
	}
	engine->prefixes->logs_awaited = false;
	review_all(engine);
}
