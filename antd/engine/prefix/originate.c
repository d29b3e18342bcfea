// SPDX-License-Identifier: GPL-2.0-or-later
/* This router's own catalog of prefixes. */
#include <zebra.h>

#include "antd/engine/prefix/internal.h"

/* Below the seconds in an epoch, so that two runs in one second still differ. */
#define RANDOM_BITS 24
/* After start-up, this long without a new prefix means that all have come. */
#define COMPLETE_AFTER (2 * ANT_SECOND)
/* On a router whose prefixes never rest, what is left from the last run still has to go. */
#define COMPLETE_AT_LATEST (60 * ANT_SECOND)
#define REISSUE_GAP (5 * ANT_SECOND)
#define SPARE_WITHDRAWALS 1024

static uint64_t epoch_after(struct ant_engine *engine, uint64_t seconds)
{
	return MIN((seconds + 1) << RANDOM_BITS | ant_random(engine) >> (64 - RANDOM_BITS),
		   (uint64_t)INT64_MAX);
}

void ant_originate_begin(struct ant_engine *engine)
{
	ant_catalog_begin_epoch(engine->self, epoch_after(engine, engine->options.epoch));
}

static void record(struct ant_engine *engine, const struct prefix *prefix,
		   const struct ant_origination *origination, ant_time_t now)
{
	ant_enter(engine, now);
	engine->last_originated = engine->now;
	ant_claim_record(engine, engine->self, prefix, origination,
			 engine->self->catalog.version + 1);
	ant_flood_spread(engine, engine->self);
}

void ant_engine_originate(struct ant_engine *engine, const struct prefix *prefix,
			  const struct ant_origination *origination, ant_time_t now)
{
	const struct ant_claim *claim = ant_claim_find(engine, engine->self, prefix);

	if (!ant_wire_is_routable(prefix->family == AF_INET6, prefix->u.val, prefix->prefixlen))
		return;
	if (!claim || claim->withdrawn || claim->origination.metric != origination->metric ||
	    claim->origination.tag != origination->tag ||
	    claim->origination.link_subnet != origination->link_subnet ||
	    claim->origination.on_demand != origination->on_demand)
		record(engine, prefix, origination, now);
}

void ant_engine_withdraw(struct ant_engine *engine, const struct prefix *prefix, ant_time_t now)
{
	const struct ant_claim *claim = ant_claim_find(engine, engine->self, prefix);

	if (claim && !claim->withdrawn)
		record(engine, prefix, NULL, now);
}

/* Issues the live claims again under a new epoch, which replaces whatever others hold. */
void ant_originate_again(struct ant_engine *engine)
{
	struct ant_dest *self = engine->self;
	struct ant_catalog *catalog = &self->catalog;
	bool complete = catalog->complete_at;
	struct ant_claim *claim;

	catalog->next_resend = engine->now + REISSUE_GAP;
	ant_catalog_begin_epoch(
		self, epoch_after(engine, MAX(catalog->epoch, engine->rival_epoch) >> RANDOM_BITS));
	engine->rival_epoch = 0;
	while ((claim = ant_claim_log_first(&catalog->log)) && claim->position <= catalog->base) {
		struct ant_origination origination = claim->origination;

		if (claim->withdrawn)
			ant_catalog_remove_through(engine, self, claim->position);
		else
			ant_claim_record(engine, self, &claim->prefix->prefix, &origination,
					 catalog->version + 1);
	}
	if (complete)
		catalog->complete_at = ++catalog->version;
	ant_flood_spread(engine, self);
}

/* One newer catalog may be from this router's last run; a second is from its twin. */
void ant_originate_check_rival(struct ant_engine *engine, uint64_t epoch, uint32_t version)
{
	const struct ant_catalog *own = &engine->self->catalog;

	if (epoch <= engine->rival_epoch || epoch < own->epoch ||
	    (epoch == own->epoch && version <= own->version))
		return;
	if (!engine->rival_epoch && engine->rivals_seen++)
		ant_report_duplicate_id(engine, "another router issues prefixes under this id");
	engine->rival_epoch = epoch;
}

static bool needs_new_epoch(const struct ant_engine *engine)
{
	const struct ant_catalog *catalog = &engine->self->catalog;
	size_t live = ant_claim_log_count(&catalog->log) - catalog->withdrawn;

	return engine->rival_epoch || catalog->withdrawn > live + SPARE_WITHDRAWALS ||
	       catalog->version > INT32_MAX;
}

void ant_originate_tick(struct ant_engine *engine)
{
	struct ant_catalog *catalog = &engine->self->catalog;

	if (needs_new_epoch(engine) && engine->now >= catalog->next_resend)
		ant_originate_again(engine);
	if (catalog->complete_at || !engine->settled ||
	    (ant_within(engine, engine->last_originated, COMPLETE_AFTER) &&
	     ant_within(engine, engine->started, COMPLETE_AT_LATEST)))
		return;
	catalog->complete_at = ++catalog->version;
	ant_flood_spread(engine, engine->self);
}
