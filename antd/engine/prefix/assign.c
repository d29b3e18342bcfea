// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The first of a prefix's best origins assigns it to a destination, in its claim. Turns come from a
 * Lamport clock, so every router puts the assignments of a prefix in the same order. Rules A1 and
 * A2.
 */
#include <zebra.h>

#include "antd/engine/prefix/internal.h"

/* An origin's log often arrives before the trail to that origin does, by up to this long. */
#define TRAIL_DELAY ANT_SECOND

bool ant_turn_before(struct ant_turn a, struct ant_turn b)
{
	return a.time != b.time ? a.time < b.time : a.origin < b.origin;
}

struct ant_turn ant_claim_turn(const struct ant_claim *claim)
{
	return (struct ant_turn){ claim->assignment.turn, (uint32_t)claim->origin->id };
}

const struct ant_claim *ant_assignment_latest(const struct ant_prefix *prefix)
{
	const struct ant_claim *latest = NULL;

	for (const struct ant_claim *claim = prefix->claims; claim; claim = claim->next)
		if (claim->assignment.turn &&
		    (!latest || ant_turn_before(ant_claim_turn(latest), ant_claim_turn(claim))))
			latest = claim;
	return latest;
}

void ant_assign_later(struct ant_engine *engine, struct ant_prefix *prefix)
{
	if (!prefix->to_assign)
		darr_push(engine->prefixes->to_assign, prefix);
	prefix->to_assign = true;
}

/* Whether to leave the prefix with another origin for now, in place of moving it twice. */
static bool defers_to(const struct ant_engine *engine, const struct ant_claim *latest,
		      const struct ant_claim *own)
{
	const struct ant_prefix *prefix = own->prefix;

	if (latest == own || latest->withdrawn ||
	    latest->origination.metric > own->origination.metric)
		return false;
	if (!latest->origin->routed)
		return ant_within(engine, latest->origin->prefixes->log.received, TRAIL_DELAY);
	return prefix->candidate && !prefix->anycast;
}

static bool assign(struct ant_engine *engine, struct ant_prefix *prefix, uint32_t turn)
{
	struct ant_claim *own = ant_route_first_origin(prefix);
	const struct ant_claim *latest = ant_assignment_latest(prefix);
	struct ant_assignment next = { .turn = turn };

	if (!own || own->origin != engine->self || own->origination.on_demand)
		return false;
	next.dest = prefix->anycast ? prefix->anycast->id : engine->self->id;
	if (prefix->prefix.family == AF_INET6 && engine->prefixes->has_ipv6_dests)
		next.dest |= ANT_IPV6_BIT;

	if (latest == own && own->assignment.dest == next.dest &&
	    own->assignment.turn > engine->prefixes->stale_turn &&
	    !ant_turn_before(ant_claim_turn(own), prefix->turn))
		return false;
	if (latest && defers_to(engine, latest, own)) {
		ant_route_review_soon(engine, prefix, ANT_TICK);
		return false;
	}
	if (latest)
		next.after = latest->assignment.dest == next.dest ? latest->assignment.after
								  : ant_claim_turn(latest);
	ant_claim_assign(engine, own, &next);
	return true;
}

void ant_assign_due(struct ant_engine *engine)
{
	struct ant_prefixes *all = engine->prefixes;
	uint32_t turn = all->clock + 1;
	bool assigned = false;

	if (!darr_len(all->to_assign) || !ant_prefixes_may_speak(engine))
		return;
	for (size_t i = 0; i < darr_len(all->to_assign); i++) {
		assigned |= assign(engine, all->to_assign[i], turn);
		all->to_assign[i]->to_assign = false;
		ant_prefix_release(engine, all->to_assign[i]);
	}
	darr_free(all->to_assign);
	if (!assigned)
		return;
	all->clock = turn;
	if (turn > ANT_LAST_TURN)
		ant_prefixes_renew_turns(engine);
	ant_flood_spread(engine, engine->self);
}
