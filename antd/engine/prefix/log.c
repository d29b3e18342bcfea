// SPDX-License-Identifier: GPL-2.0-or-later
/* Each router's log of claims to prefixes. Rule X1. */
#include <zebra.h>

#include "antd/engine/prefix/internal.h"

DEFINE_MTYPE_STATIC(ANT_ENGINE, ANT_CLAIM, "Ant claim to a prefix");

int ant_claim_compare(const struct ant_claim *a, const struct ant_claim *b)
{
	return numcmp(a->position, b->position);
}

/* Where the origin's claim is, or would go. */
static struct ant_claim **place_of(struct ant_prefix *prefix, const struct ant_dest *origin)
{
	struct ant_claim **place = &prefix->claims;

	while (*place && (*place)->origin->id < origin->id)
		place = &(*place)->next;
	return place;
}

struct ant_claim *ant_claim_find(const struct ant_engine *engine, const struct ant_dest *origin,
				 const struct prefix *prefix)
{
	struct ant_prefix *entry = ant_prefix_find(engine, prefix);
	struct ant_claim *claim = entry ? *place_of(entry, origin) : NULL;

	return claim && claim->origin == origin ? claim : NULL;
}

static void count(const struct ant_claim *claim, int change)
{
	if (claim->withdrawn)
		claim->origin->prefixes->log.withdrawn += change;
	else if (claim->prefix->prefix.family == AF_INET6)
		claim->origin->prefixes->log.ipv6_claims += change;
}

static void leave_log(struct ant_claim *claim)
{
	ant_claim_log_del(&claim->origin->prefixes->log.claims, claim);
	count(claim, -1);
}

void ant_claim_record(struct ant_engine *engine, struct ant_dest *origin,
		      const struct prefix *prefix, const struct ant_origination *origination,
		      const struct ant_assignment *assignment, uint32_t version)
{
	struct ant_prefix *entry = ant_prefix_get(engine, prefix);
	struct ant_claim **place = place_of(entry, origin);
	struct ant_claim *claim = *place;
	bool revises = claim && claim->origin == origin && !claim->withdrawn;

	if (claim && claim->origin == origin) {
		/*
		 * The old claim goes before this router has followed its assignment, which leaves a
		 * gap in the log. Rule A9.
		 */
		if (claim->assignment.turn && ant_turn_before(entry->turn, ant_claim_turn(claim)))
			ant_log_note_gap(&origin->prefixes->log, version);
		leave_log(claim);
	} else {
		claim = XCALLOC(MTYPE_ANT_CLAIM, sizeof(*claim));
		claim->next = *place;
		claim->prefix = entry;
		claim->origin = origin;
		*place = claim;
		engine->prefixes->claim_count++;
	}
	claim->withdrawn = !origination;
	claim->was_flooded |= origination ? !origination->on_demand : origin != engine->self;
	claim->origination = origination ? *origination : (struct ant_origination){};
	if (assignment)
		claim->assignment = *assignment;
	if (claim->assignment.turn)
		origin->prefixes->log.assigned_at = version;
	claim->position = origin->prefixes->log.base + version;
	ant_claim_log_add(&origin->prefixes->log.claims, claim);
	count(claim, +1);
	origin->prefixes->log.version = version;
	if (revises)
		ant_cover_note_revision(claim);
	ant_route_select(engine, entry);
}

void ant_claim_assign(struct ant_engine *engine, struct ant_claim *claim,
		      const struct ant_assignment *assignment)
{
	struct ant_prefix_log *log = &claim->origin->prefixes->log;
	struct ant_origination origination = claim->origination;

	if (claim->position <= log->base + log->flooded) {
		ant_claim_record(engine, claim->origin, &claim->prefix->prefix, &origination,
				 assignment, log->version + 1);
		return;
	}
	/*
	 * No neighbour has been sent this claim yet, so it is changed in place. A new version would
	 * leave a gap, and only a log without gaps can be followed as it arrives.
	 */
	claim->assignment = *assignment;
	log->assigned_at = MAX(log->assigned_at, (uint32_t)(claim->position - log->base));
	ant_route_select(engine, claim->prefix);
}

/* Leaves the prefix and its route to the caller. */
void ant_claim_remove(struct ant_engine *engine, struct ant_claim *claim)
{
	*place_of(claim->prefix, claim->origin) = claim->next;
	leave_log(claim);
	engine->prefixes->claim_count--;
	XFREE(MTYPE_ANT_CLAIM, claim);
}

/* A small router has no other's log, and a new neighbour's comes only once it routes. */
const char *ant_router_name(const struct ant_engine *engine, uint32_t router_id)
{
	const struct ant_dest *router = ant_dest_find(engine, router_id);

	ant_each_neighbor (engine, neighbor)
		if (neighbor->router_id == router_id && neighbor->introduced)
			return neighbor->hostname.text;
	return router ? router->prefixes->log.hostname.text : "";
}

void ant_log_note_gap(struct ant_prefix_log *log, uint32_t until)
{
	log->gaps_until = MAX(log->gaps_until, until);
}

bool ant_log_is_complete(const struct ant_prefix_log *log)
{
	return log->complete_at && log->version >= log->complete_at;
}

/* Every claim so far becomes one of an earlier epoch. Rule X5. */
void ant_log_begin_epoch(struct ant_dest *origin, uint64_t epoch)
{
	struct ant_prefix_log *log = &origin->prefixes->log;

	if (epoch < log->epoch)
		log->whole = (struct ant_place){};
	log->epoch = epoch;
	log->base += log->version;
	log->version = log->complete_at = 0;
	log->assigned_at = log->gaps_until = log->revised_at = log->flooded = 0;
	log->truncated = false;
	for (size_t slot = 0; slot < darr_len(origin->prefixes->hops); slot++)
		origin->prefixes->hops[slot].sent = 0;
}

void ant_log_remove_through(struct ant_engine *engine, struct ant_dest *origin, uint64_t position)
{
	struct ant_claim *claim;

	while ((claim = ant_claim_log_first(&origin->prefixes->log.claims)) &&
	       claim->position <= position) {
		struct ant_prefix *prefix = claim->prefix;

		ant_claim_remove(engine, claim);
		ant_route_select(engine, prefix);
	}
}

void ant_log_forget(struct ant_engine *engine, struct ant_dest *origin)
{
	ant_log_remove_through(engine, origin, UINT64_MAX);
	ant_log_begin_epoch(origin, 0);
}
