// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Epochs and turns run out as seqnos do, and start again under a renewal of trails (see
 * trail/renewal.c). An epoch is one origin's, so only its trail is renewed. Turns come from a clock
 * that all prefixes share, so for those a router renews every trail and forgets every assignment.
 */
#include <zebra.h>

#include "antd/engine/prefix/internal.h"

static bool epoch_is_nearly_spent(uint64_t epoch)
{
	return ant_is_nearly_spent(epoch >> ANT_EPOCH_RANDOM_BITS,
				   ANT_LAST_EPOCH >> ANT_EPOCH_RANDOM_BITS);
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

void ant_prefixes_renew_log(struct ant_engine *engine, struct ant_dest *origin)
{
	if (!has_spent_log(engine, origin))
		return;
	if (origin == engine->self)
		ant_originate_from_start(engine);
	else
		ant_log_forget(engine, origin);
}

void ant_prefixes_renew_turns(struct ant_engine *engine)
{
	struct ant_prefix *prefix;
	struct ant_claim *claim;

	engine->prefixes->turn_renewal = ant_notice_give(engine);
	engine->prefixes->clock = 1;
	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		ant_renewal_begin(engine, engine->dests[i]);
		if (engine->dests[i] != engine->self)
			ant_log_forget(engine, engine->dests[i]);
	}
	frr_each (ant_claim_log, &engine->self->prefixes->log.claims, claim)
		claim->assignment = (struct ant_assignment){};
	frr_each (ant_prefix_table, &engine->prefixes->table, prefix)
		prefix->turn = (struct ant_turn){};
	ant_originate_again(engine);
}

void ant_prefixes_join_renewal(struct ant_engine *engine, struct ant_dest *dest)
{
	if (renews_turns(engine))
		ant_renewal_begin(engine, dest);
}

void ant_prefixes_hear_renewal(struct ant_engine *engine, struct ant_dest *dest,
			       const struct ant_neighbor *neighbor)
{
	if (ant_is_nearly_spent(engine->prefixes->clock, ANT_LAST_TURN))
		ant_prefixes_renew_turns(engine);
	else if (has_spent_log(engine, dest))
		ant_renewal_begin(engine, dest);
	/* The neighbour may have forgotten the log, or have refused it as an earlier one. */
	dest->prefixes->hops[neighbor->slot].sent = 0;
	ant_flood_spread(engine, dest);
}

bool ant_prefixes_renewal_refuses(const struct ant_engine *engine, const struct ant_dest *origin,
				  const ant_msg_prefix_log *message)
{
	return (origin && origin->renewal && epoch_is_nearly_spent(message->epoch)) ||
	       (renews_turns(engine) && ant_is_nearly_spent(message->clock, ANT_LAST_TURN));
}
