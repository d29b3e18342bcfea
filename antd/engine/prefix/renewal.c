// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Epochs and turns run out as seqnos do, and start again under a renewal of trails (see
 * trail/renewal.c). An epoch is one origin's, so only its trail is renewed. Turns come from a clock
 * that all prefixes share, so for those a router renews every trail and forgets the late turns.
 */
#include <zebra.h>

#include "antd/engine/prefix/internal.h"

static bool epoch_is_nearly_spent(uint64_t epoch)
{
	return ant_is_nearly_spent(epoch >> ANT_EPOCH_RANDOM_BITS,
				   ANT_LAST_EPOCH >> ANT_EPOCH_RANDOM_BITS);
}

static bool turn_is_nearly_spent(uint32_t turn)
{
	return ant_is_nearly_spent(turn, ANT_LAST_TURN);
}

static bool has_spent_log(const struct ant_engine *engine, const struct ant_dest *origin)
{
	return epoch_is_nearly_spent(origin->prefixes->log.epoch) ||
	       (origin == engine->self && epoch_is_nearly_spent(engine->prefixes->rival_epoch));
}

/* Whether every trail is being renewed, for the sake of the turns. */
static bool renews_turns(const struct ant_engine *engine)
{
	return engine->prefixes->turn_renewal &&
	       !ant_notice_is_heeded(engine, engine->prefixes->turn_renewal);
}

/* Rule W3. */
void ant_prefixes_renew_log(struct ant_engine *engine, struct ant_dest *origin)
{
	if (!has_spent_log(engine, origin))
		return;
	if (origin == engine->self)
		ant_originate_from_start(engine);
	else
		ant_log_forget(engine, origin);
}

static void renew_every_trail(struct ant_engine *engine)
{
	engine->prefixes->turn_renewal = ant_notice_give(engine);
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		ant_renewal_begin(engine, engine->dests[i]);
}

/* Forgets the prefix's turns that are nearly spent, and returns the latest that is left. */
static uint32_t forget_late_turns(struct ant_prefix *prefix)
{
	const struct ant_claim *latest;

	for (struct ant_claim *claim = prefix->claims; claim; claim = claim->next)
		if (turn_is_nearly_spent(claim->assignment.turn))
			claim->assignment = (struct ant_assignment){};
	if (turn_is_nearly_spent(prefix->turn.time))
		prefix->turn = (struct ant_turn){};
	latest = ant_assignment_latest(prefix);
	return MAX(prefix->turn.time, latest ? latest->assignment.turn : 0);
}

/* Rule W5. */
void ant_prefixes_renew_turns(struct ant_engine *engine)
{
	struct ant_prefix *prefix;

	/* The trails are renewed first, so that no prefix has a route while its turn goes back. */
	renew_every_trail(engine);
	engine->prefixes->turns_spent = false;
	engine->prefixes->clock = 1;
	frr_each (ant_prefix_table, &engine->prefixes->table, prefix)
		ant_order_hear_clock(engine, forget_late_turns(prefix));
	ant_originate_again(engine);
}

void ant_prefixes_join_renewal(struct ant_engine *engine, struct ant_dest *dest)
{
	if (renews_turns(engine))
		ant_renewal_begin(engine, dest);
}

/* Rule W4. */
void ant_prefixes_hear_renewal(struct ant_engine *engine, struct ant_dest *dest,
			       const struct ant_neighbor *neighbor)
{
	if (turn_is_nearly_spent(engine->prefixes->clock))
		ant_prefixes_renew_turns(engine);
	else if (has_spent_log(engine, dest))
		ant_renewal_begin(engine, dest);
	/* The neighbour may have forgotten the log, or have refused it as an earlier one. */
	dest->prefixes->hops[neighbor->slot].sent = 0;
	ant_flood_spread(engine, dest);
}

/*
 * A neighbour may have got a nearly spent number only after it heard of the renewal, and so not
 * have joined in. The renewal is then announced again. Rules W3 and W5.
 */
bool ant_prefixes_renewal_admits(struct ant_engine *engine, struct ant_dest *origin,
				 ant_msg_prefix_log *message)
{
	if (renews_turns(engine) && turn_is_nearly_spent(message->clock)) {
		message->clock = 0;
		for (size_t i = 0; i < message->n_claims; i++) {
			ant_msg_claim *claim = message->claims[i];

			claim->turn = turn_is_nearly_spent(claim->turn) ? 0 : claim->turn;
			claim->outbid = turn_is_nearly_spent(claim->outbid) ? 0 : claim->outbid;
		}
		renew_every_trail(engine);
	}
	if (!origin || !origin->renewal || !epoch_is_nearly_spent(message->epoch))
		return true;
	ant_renewal_begin(engine, origin);
	return false;
}
