// SPDX-License-Identifier: GPL-2.0-or-later
/* This router's own prefix log. Rules X1 and X6. */
#include <zebra.h>

#include "antd/engine/prefix/internal.h"

/* After start-up, this long without a new prefix means that all have come. */
#define COMPLETE_AFTER (2 * ANT_SECOND)
/*
 * If new prefixes never stop coming, the log is called complete after this long anyway, so that the
 * claims of the last run are removed. Rule X5.
 */
#define COMPLETE_AT_LATEST (60 * ANT_SECOND)
#define REISSUE_GAP (5 * ANT_SECOND)
#define EXTRA_WITHDRAWALS 1024
/* Of a long log, so many claims are looked at for a subnet. */
#define MOST_SEARCHED 256

static uint64_t epoch_after(struct ant_engine *engine, uint64_t seconds)
{
	uint64_t low_bits = ant_random_next(&engine->random) >> (64 - ANT_EPOCH_RANDOM_BITS);

	return (seconds + 1) << ANT_EPOCH_RANDOM_BITS | low_bits;
}

void ant_originate_begin(struct ant_engine *engine)
{
	ant_log_begin_epoch(engine->self, epoch_after(engine, engine->options.epoch));
	engine->self->prefixes->log.small = engine->config.small;
}

/* Rule I1. */
void ant_originate_name(struct ant_engine *engine)
{
	struct ant_prefix_log *log = &engine->self->prefixes->log;

	log->hostname = engine->hostname;
	/* A log that has not left yet will carry the name anyway. */
	if (!log->flooded)
		return;
	log->version++;
	ant_flood_spread(engine, engine->self);
}

static bool is_news(const struct ant_claim *claim, const struct ant_origination *origination)
{
	if (!claim || claim->withdrawn || !origination)
		return (claim && !claim->withdrawn) != (origination != NULL);
	return claim->origination.metric != origination->metric ||
	       claim->origination.tag != origination->tag ||
	       claim->origination.link_subnet != origination->link_subnet ||
	       claim->origination.uplink != origination->uplink ||
	       claim->origination.on_demand != origination->on_demand;
}

void ant_originate(struct ant_engine *engine, const struct prefix *prefix,
		   const struct ant_origination *origination)
{
	if (!ant_wire_is_routable(prefix->family == AF_INET6, prefix->u.val, prefix->prefixlen) ||
	    !is_news(ant_claim_find(engine, engine->self, prefix), origination))
		return;
	engine->prefixes->last_originated = engine->now;
	ant_claim_record(engine, engine->self, prefix, origination, NULL,
			 engine->self->prefixes->log.version + 1);
	ant_flood_spread(engine, engine->self);
}

/* Issues the live claims again under a new epoch, which replaces whatever others have. */
static void reissue(struct ant_engine *engine, uint64_t epoch)
{
	struct ant_dest *self = engine->self;
	struct ant_prefix_log *log = &self->prefixes->log;
	bool complete = log->complete_at;
	struct ant_claim *claim;

	log->next_resend = engine->now + REISSUE_GAP;
	ant_log_begin_epoch(self, epoch);
	log->small = engine->config.small;
	engine->prefixes->rival_epoch = 0;
	engine->prefixes->stale_turn = engine->prefixes->clock;
	while ((claim = ant_claim_log_first(&log->claims)) && claim->position <= log->base) {
		struct ant_origination origination = claim->origination;

		if (claim->withdrawn)
			ant_log_remove_through(engine, self, claim->position);
		else
			ant_claim_record(engine, self, &claim->prefix->prefix, &origination, NULL,
					 log->version + 1);
	}
	if (complete)
		log->complete_at = ++log->version;
	ant_flood_spread(engine, self);
}

void ant_originate_again(struct ant_engine *engine)
{
	uint64_t latest = MAX(engine->self->prefixes->log.epoch, engine->prefixes->rival_epoch);
	uint64_t epoch = epoch_after(engine, latest >> ANT_EPOCH_RANDOM_BITS);

	if (epoch > ANT_LAST_EPOCH)
		ant_renewal_begin(engine, engine->self);
	else
		reissue(engine, epoch);
}

void ant_originate_from_start(struct ant_engine *engine)
{
	uint64_t uptime = (engine->now - engine->started) / ANT_SECOND;

	/* Its own earlier epochs may still be about, and are no sign of a duplicate id. */
	engine->prefixes->rivals_seen = 0;
	reissue(engine, epoch_after(engine, engine->options.epoch + uptime));
}

/*
 * One newer prefix log may be from this router's last run; a second is from another with its id.
 * Rule X6.
 */
void ant_originate_check_rival(struct ant_engine *engine, uint64_t epoch, uint32_t version)
{
	const struct ant_prefix_log *own = &engine->self->prefixes->log;

	if (epoch <= engine->prefixes->rival_epoch || epoch < own->epoch ||
	    (epoch == own->epoch && version <= own->version))
		return;
	if (!engine->prefixes->rival_epoch && engine->prefixes->rivals_seen++)
		ant_notify_duplicate_id(engine, "another router issues prefixes under this id");
	engine->prefixes->rival_epoch = epoch;
}

bool ant_originates_subnet(const struct ant_engine *engine)
{
	struct ant_claim *claim;
	size_t searched = 0;

	frr_each (ant_claim_log, &engine->self->prefixes->log.claims, claim)
		if (++searched > MOST_SEARCHED ||
		    (!claim->withdrawn && !claim->origination.link_subnet &&
		     !is_host_route(&claim->prefix->prefix)))
			return true;
	return false;
}

static bool needs_new_epoch(const struct ant_engine *engine)
{
	const struct ant_prefix_log *log = &engine->self->prefixes->log;
	size_t live = ant_claim_log_count(&log->claims) - log->withdrawn;

	return engine->prefixes->rival_epoch || log->withdrawn > live + EXTRA_WITHDRAWALS ||
	       log->version > INT32_MAX;
}

void ant_originate_conclude(struct ant_engine *engine)
{
	if (!ant_prefixes_may_speak(engine))
		return;
	if (!engine->prefixes->speaking) {
		engine->prefixes->speaking = true;
		/* The clock has come with the neighbours' logs, and so has any later epoch. */
		if (engine->prefixes->rival_epoch)
			ant_originate_again(engine);
		ant_flood_spread(engine, engine->self);
	}
	ant_assign_due(engine);
	ant_progress_log_grew(engine, engine->self);
}

void ant_originate_tick(struct ant_engine *engine)
{
	struct ant_prefix_log *log = &engine->self->prefixes->log;

	if (engine->prefixes->turns_spent)
		ant_prefixes_renew_turns(engine);
	if (needs_new_epoch(engine) && engine->now >= log->next_resend)
		ant_originate_again(engine);
	if (log->complete_at || engine->phase != ANT_SETTLED ||
	    (ant_within(engine, engine->prefixes->last_originated, COMPLETE_AFTER) &&
	     ant_within(engine, engine->started, COMPLETE_AT_LATEST)))
		return;
	log->complete_at = ++log->version;
	ant_flood_spread(engine, engine->self);
	ant_order_release_turns(engine);
}
