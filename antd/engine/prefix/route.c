// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Picks the destination that a prefix is routed to. Following different origins at different
 * routers could loop, so all routers make the same choice: the set of origins with the lowest
 * metric is a destination in itself, with its own trail. The first of them announces that choice
 * (assign.c), and the others take it up in an order that cannot loop (follow.c).
 */
#include <zebra.h>

#include "antd/engine/prefix/internal.h"
#include "antd/engine/uplink/model.h"

#define STANDING_TIME ANT_SECOND
/* A set's trail outlives its use, for as long as prefixes take to move off it. */
#define SET_LINGER (2 * ANT_SECOND)

struct origins {
	struct ant_claim *first; /* of those with the lowest metric, by router id */
	uint32_t count;
	uint64_t hash;
	bool link_subnet, include_self;
};

static bool is_on_offer(const struct ant_claim *claim)
{
	return !claim->withdrawn && (claim->origin->routed || claim->origin->local);
}

/* Rule X9. */
static struct origins best_origins(const struct ant_prefix *prefix)
{
	struct origins best = {};

	for (struct ant_claim *claim = prefix->claims; claim; claim = claim->next) {
		if (!is_on_offer(claim))
			continue;
		if (!best.first || claim->origination.metric < best.first->origination.metric)
			best = (struct origins){ .first = claim };
		if (claim->origination.metric > best.first->origination.metric)
			continue;
		best.count++;
		best.hash = ant_mix(best.hash + claim->origin->id);
		best.link_subnet |= claim->origination.link_subnet || claim->origination.on_demand;
		best.include_self |= claim->origin->local;
	}
	return best;
}

struct ant_claim *ant_route_first_origin(const struct ant_prefix *prefix)
{
	return best_origins(prefix).first;
}

void ant_route_tick_set(struct ant_engine *engine, struct ant_dest *dest)
{
	struct ant_dest_prefixes *state = dest->prefixes;

	if (dest->id / ANT_SET_BIT != 1)
		return;
	if (state->local_users)
		state->last_local = engine->now;
	ant_dest_set_local(dest, ant_within(engine, state->last_local, SET_LINGER));
}

static void count_user(struct ant_engine *engine, const struct ant_prefix *prefix, int change)
{
	struct ant_dest *anycast = prefix->anycast;

	if (!anycast)
		return;
	anycast->prefixes->anycast_users += change;
	anycast->prefixes->local_users += prefix->anycast_local ? change : 0;
	ant_route_tick_set(engine, anycast);
	ant_dest_touch(engine, anycast);
}

static void review_later(struct ant_engine *engine, struct ant_prefix *prefix, ant_time_t delay)
{
	if (!prefix->review_at)
		darr_push(engine->prefixes->waiting, prefix);
	prefix->review_at = engine->now + delay;
}

void ant_route_review_soon(struct ant_engine *engine, struct ant_prefix *prefix, ant_time_t delay)
{
	if (!prefix->review_at)
		review_later(engine, prefix, delay);
}

/*
 * Whether the set of origins has stayed the same for long enough to advertise. While origins are
 * still appearing, each short-lived set would otherwise get a trail of its own.
 */
static bool has_stood(struct ant_engine *engine, struct ant_prefix *prefix, ant_dest_id_t id)
{
	if (prefix->candidate != (uint32_t)id)
		review_later(engine, prefix, STANDING_TIME);
	prefix->candidate = (uint32_t)id;
	return !prefix->review_at;
}

/* Rule X10. */
static struct ant_dest *anycast_for(struct ant_engine *engine, struct ant_prefix *prefix,
				    const struct origins *origins)
{
	ant_dest_id_t id = ANT_SET_BIT | origins->hash % ANT_SET_BIT;
	struct ant_dest *known;

	if (origins->count < 2 || origins->link_subnet) {
		prefix->candidate = 0;
		return NULL;
	}
	known = ant_dest_find(engine, id);
	if (!origins->include_self || has_stood(engine, prefix, id) ||
	    (known && known->prefixes->anycast_users))
		return ant_dest_get(engine, id);
	return NULL;
}

static void list_origins(struct ant_dest *set, const struct ant_claim *first)
{
	for (const struct ant_claim *claim = first; claim; claim = claim->next)
		if (is_on_offer(claim) && claim->origination.metric == first->origination.metric)
			darr_push(set->prefixes->origins, (uint32_t)claim->origin->id);
}

static void join_anycast(struct ant_engine *engine, struct ant_prefix *prefix,
			 const struct origins *origins)
{
	struct ant_dest *anycast = anycast_for(engine, prefix, origins);

	if (anycast == prefix->anycast)
		return;
	if (anycast && !anycast->prefixes->origins)
		list_origins(anycast, origins->first);
	count_user(engine, prefix, -1);
	prefix->anycast = anycast;
	prefix->anycast_local = origins->include_self;
	count_user(engine, prefix, +1);
}

static void announce(struct ant_engine *engine, const struct ant_prefix *prefix)
{
	if (engine->options.callbacks->route)
		engine->options.callbacks->route(engine->options.arg, &prefix->prefix,
						 &prefix->route);
}

/*
 * Whether flows to this prefix may be held at another origin too. An origin that is out of reach
 * counts, for it may only be restarting, and its flows would not survive a move. So does one in
 * reserve, which sends its flows away itself when their time is up.
 */
static bool has_equal(const struct ant_claim *first)
{
	for (const struct ant_claim *claim = first->prefix->claims; claim; claim = claim->next)
		if (claim != first && !claim->withdrawn &&
		    (claim->origination.metric == first->origination.metric ||
		     claim->origination.metric >= ANT_RESERVE_METRIC))
			return true;
	return false;
}

static void note_sharing(struct ant_engine *engine, struct ant_prefix *prefix,
			 const struct origins *origins)
{
	enum ant_sharing sharing = ANT_UNSHARED;

	/*
	 * A router that is itself an origin forwards no flows for the prefix, so it has none to
	 * hold.
	 */
	if (origins->first && !origins->link_subnet && !origins->include_self &&
	    (prefix->claims->next || origins->first->origination.metric >= ANT_RESERVE_METRIC))
		sharing = has_equal(origins->first) ? ANT_SHARED : ANT_SHARED_LATER;
	if (sharing == prefix->sharing)
		return;
	engine->prefixes->shared[prefix->prefix.family == AF_INET6] +=
		(sharing != ANT_UNSHARED) - (prefix->sharing != ANT_UNSHARED);
	prefix->sharing = sharing;
	if (prefix->route.kind == ANT_ROUTE_VIA)
		announce(engine, prefix);
}

static void count_prefix(struct ant_engine *engine, const struct ant_route *route, int change)
{
	if (route->kind == ANT_ROUTE_VIA)
		ant_dest_find(engine, route->dest)->prefixes->count += change;
}

void ant_route_set(struct ant_engine *engine, struct ant_prefix *prefix, struct ant_route route)
{
	struct ant_route old = prefix->route;

	route = ant_cover_guard(engine, prefix, route);
	if (old.kind == route.kind && old.dest == route.dest && old.metric == route.metric &&
	    old.tag == route.tag && old.backstop == route.backstop)
		return;
	if (engine->options.callbacks->flush &&
	    (old.kind != route.kind || old.dest != route.dest || route.backstop > old.backstop))
		engine->prefixes->moved |=
			old.kind == ANT_ROUTE_VIA ||
			(old.kind == ANT_ROUTE_NONE && ant_prefix_is_covered(engine, prefix));
	count_prefix(engine, &old, -1);
	count_prefix(engine, &route, +1);
	prefix->route = route;
	announce(engine, prefix);
}

static void note_uplink(const struct ant_engine *engine, const struct ant_prefix *prefix)
{
	struct ant_dest_prefixes *set = prefix->anycast->prefixes;
	uint32_t uplink = ant_claim_find(engine, engine->self, &prefix->prefix)->origination.uplink;

	if (uplink && (!ant_uplink_find(engine, set->uplink) || set->local_users == 1 ||
		       prefix->prefix.prefixlen <= set->uplink_length)) {
		set->uplink = uplink;
		set->uplink_length = prefix->prefix.prefixlen;
	}
}

/*
 * Where assignments cannot be relied on: what the first origin would assign, but at once. Rule A12.
 */
static ant_dest_id_t own_choice(const struct ant_engine *engine, const struct ant_prefix *prefix,
				const struct ant_claim *first)
{
	bool shared = prefix->anycast && prefix->anycast->routed;

	return ant_ipv6_choose(engine, &prefix->prefix,
			       shared ? prefix->anycast->id : first->origin->id);
}

static struct ant_route route_to(struct ant_engine *engine, struct ant_prefix *prefix,
				 const struct ant_claim *first, bool ordered)
{
	ant_dest_id_t id =
		ordered ? ant_follow(engine, prefix, first) : own_choice(engine, prefix, first);

	if (id && !ant_cover_must_wait(engine, prefix))
		return (struct ant_route){ ANT_ROUTE_VIA, .dest = id,
					   .metric = first->origination.metric,
					   .tag = first->origination.tag };
	return (struct ant_route){ ANT_ROUTE_NONE };
}

void ant_route_select(struct ant_engine *engine, struct ant_prefix *prefix)
{
	struct origins origins = best_origins(prefix);
	struct ant_route route = { .kind = ANT_ROUTE_NONE };
	bool ordered = origins.first && !origins.include_self && ant_order_covers(engine, prefix);

	join_anycast(engine, prefix, &origins);
	note_sharing(engine, prefix, &origins);
	if (prefix->anycast && origins.include_self)
		note_uplink(engine, prefix);
	ant_follow_stop(engine, prefix);
	ant_progress_count(engine, prefix, -1);
	if (!ordered)
		ant_follow_nothing(engine, prefix, origins.first != NULL);
	if (origins.first && origins.first->origin == engine->self)
		ant_assign_later(engine, prefix);
	if (prefix->fallback)
		ant_dest_touch(engine, prefix->fallback);

	/*
	 * An origin with a higher metric gets a route too, since its own route may be a floating
	 * one that is meant to give way.
	 */
	if (origins.first && !origins.include_self)
		route = route_to(engine, prefix, origins.first, ordered);
	prefix->served = origins.first != NULL;
	prefix->local = origins.include_self;
	ant_cover_note_offer(engine, prefix, prefix->local || route.kind == ANT_ROUTE_VIA);
	if (!origins.first && prefix->fallback && prefix->fallback->routed)
		route = (struct ant_route){ ANT_ROUTE_VIA, .dest = prefix->fallback->id };
	if (route.kind != ANT_ROUTE_VIA)
		prefix->epoch = 0;
	ant_route_set(engine, prefix, route);
	ant_progress_count(engine, prefix, +1);
	ant_prefix_release(engine, prefix);
}

void ant_route_set_fallback(struct ant_prefix *prefix, struct ant_dest *fallback)
{
	struct ant_dest_prefixes *old = prefix->fallback ? prefix->fallback->prefixes : NULL;

	for (size_t i = old ? darr_len(old->fallback_for) : 0; i-- > 0;)
		if (old->fallback_for[i] == prefix)
			darr_remove(old->fallback_for, i);
	prefix->fallback = fallback;
	if (fallback)
		darr_push(fallback->prefixes->fallback_for, prefix);
}

static void review(struct ant_engine *engine, struct ant_prefix *prefix,
		   const struct ant_dest *dest, bool replay)
{
	if (replay && prefix->route.kind == ANT_ROUTE_VIA && prefix->route.dest == dest->id)
		announce(engine, prefix);
	ant_route_select(engine, prefix);
}

/* The destination gained or lost its next hops. */
void ant_routes_review(struct ant_engine *engine, struct ant_dest *dest, bool replay)
{
	struct ant_dest *original = ant_dest_find(engine, ant_dest_base_id(dest->id));
	struct ant_dest *assigner = ant_dest_find(engine, dest->prefixes->assigner);
	struct ant_prefix *prefix;
	struct ant_claim *claim;

	if (original)
		frr_each (ant_claim_log, &original->prefixes->log.claims, claim)
			review(engine, claim->prefix, dest, replay);
	for (size_t i = 0; i < darr_len(dest->prefixes->fallback_for); i++)
		review(engine, dest->prefixes->fallback_for[i], dest, replay);
	/*
	 * The trail to a set may arrive before the trail to any of its origins. Advertising it
	 * invites the packets of its prefixes, which therefore need their reject routes. Rule C2.
	 */
	if (ant_dest_is_set(dest->id) && dest->routed && assigner)
		frr_each (ant_claim_log, &assigner->prefixes->log.claims, claim)
			if (claim->assignment.dest == dest->id && !claim->prefix->drawn)
				ant_route_select(engine, claim->prefix);
	/* A prefix may still follow a destination that is no longer that of its origins. */
	if (!(original && original->prefixes->anycast_users) &&
	    !(dest->prefixes->count &&
	      (!dest->routed || (replay && !ant_dest_is_router(dest->id)))))
		return;
	frr_each (ant_prefix_table, &engine->prefixes->table, prefix)
		if (prefix->claims &&
		    ((original && prefix->anycast == original) || prefix->route.dest == dest->id))
			review(engine, prefix, dest, replay);
}

void ant_routes_review_all(struct ant_engine *engine)
{
	struct ant_prefix *prefix;

	frr_each (ant_prefix_table, &engine->prefixes->table, prefix)
		if (prefix->claims)
			ant_route_select(engine, prefix);
}

/*
 * The caller removes the last run's routes in its own time, so a flush has to confirm them gone
 * before any progress is reported.
 */
void ant_routes_settle(struct ant_engine *engine)
{
	struct ant_prefix *prefix;

	ant_covers_review(engine);
	ant_routes_review_all(engine);
	frr_each (ant_prefix_order, &engine->prefixes->order, prefix)
		if (prefix->recalled && prefix->route.kind == ANT_ROUTE_NONE)
			announce(engine, prefix);
	engine->prefixes->moved |= engine->options.callbacks->flush != NULL;
}

void ant_routes_tick(struct ant_engine *engine)
{
	size_t kept = 0;

	for (size_t i = 0; i < darr_len(engine->prefixes->waiting); i++) {
		struct ant_prefix *prefix = engine->prefixes->waiting[i];

		if (engine->now < prefix->review_at) {
			engine->prefixes->waiting[kept++] = prefix;
			continue;
		}
		prefix->review_at = 0;
		ant_route_select(engine, prefix);
	}
	darr_setlen(engine->prefixes->waiting, kept);
}
