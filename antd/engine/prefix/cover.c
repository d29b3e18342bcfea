// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keeps a prefix's packets off the shorter prefixes that cover it, such as a default route, which
 * may lead straight back to the neighbour that sent them. While any neighbour may route a covered
 * prefix through this router, the kernel here has a route for it or rejects it. The length of the
 * match then never falls along a path, and within one prefix follow.c rules out a loop.
 *
 * A prefix is "drawn" from when this router offers a way to it until the neighbours have heeded
 * that it no longer does. Without a route, a drawn prefix gets a reject route if the table has any
 * prefix around it, for that one may be routed at any moment. A backstop does the same in the
 * moment after the kernel has dropped a route by itself.
 */
#include <zebra.h>

#include "antd/engine/prefix/internal.h"

static bool is_routed(const struct ant_dest *dest)
{
	return dest && (dest->routed || dest->local);
}

static bool neighbor_reaches(const struct ant_engine *engine, const struct ant_dest *dest)
{
	ant_each_neighbor (engine, neighbor)
		if (dest->hops[neighbor->slot].advert.reach != ANT_UNREACHABLE)
			return true;
	return false;
}

/* Whether any claim to the prefix could lead a neighbour to route it through this router. */
static bool is_offered(const struct ant_engine *engine, const struct ant_prefix *prefix)
{
	if (prefix->served && prefix->turn.time && !prefix->on_old_route)
		return true;
	for (const struct ant_claim *claim = prefix->claims; claim; claim = claim->next) {
		const struct ant_dest *dest;

		if (claim->withdrawn)
			continue;
		if (prefix->drawn && neighbor_reaches(engine, claim->origin))
			return true;
		dest = claim->assignment.turn ? ant_dest_find(engine, claim->assignment.dest)
					      : NULL;
		/*
		 * A prefix that waits on its old route is not on offer through its new destination,
		 * because the adverts for that destination report that it has not been followed
		 * yet.
		 */
		if (is_routed(dest) && !(prefix->on_old_route && dest == prefix->awaits))
			return true;
	}
	return false;
}

void ant_cover_draw(struct ant_engine *engine, struct ant_prefix *prefix)
{
	if (!prefix->notice)
		darr_push(engine->prefixes->retracting, prefix);
	prefix->notice = ant_notice_give(engine);
	prefix->drawn = true;
}

void ant_cover_note_offer(struct ant_engine *engine, struct ant_prefix *prefix, bool routed)
{
	bool offered = routed || is_offered(engine, prefix);

	if (!routed && (offered || prefix->offered))
		ant_cover_draw(engine, prefix);
	prefix->offered = offered;
	prefix->drawn |= offered;
	for (struct ant_claim *claim = prefix->claims; claim; claim = claim->next)
		if (claim->withdrawn)
			ant_cover_note_revision(claim);
}

/* Rule C3. */
void ant_cover_note_revision(const struct ant_claim *claim)
{
	struct ant_prefix_log *log = &claim->origin->prefixes->log;

	if (claim->prefix->nested && !claim->prefix->drawn && claim->position > log->base)
		log->revised_at = MAX(log->revised_at, (uint32_t)(claim->position - log->base));
}

bool ant_cover_must_wait(const struct ant_engine *engine, struct ant_prefix *prefix)
{
	return ant_is_resuming(engine) && !prefix->guarded && ant_prefix_has_inner(engine, prefix);
}

static bool must_reject(const struct ant_engine *engine, const struct ant_prefix *prefix)
{
	/* The last run's route is in the kernel until this one replaces it. */
	bool kept = ant_is_resuming(engine) && prefix->route.kind == ANT_ROUTE_NONE &&
		    !prefix->route.backstop;

	return prefix->drawn && prefix->nested && !prefix->local && !kept;
}

/* Rules C1 and C2. */
struct ant_route ant_cover_guard(const struct ant_engine *engine, const struct ant_prefix *prefix,
				 struct ant_route route)
{
	if (route.kind != ANT_ROUTE_VIA)
		route.kind = must_reject(engine, prefix) ? ANT_ROUTE_REJECT : ANT_ROUTE_NONE;
	route.backstop = prefix->nested && (route.kind != ANT_ROUTE_NONE || prefix->local);
	return route;
}

void ant_covers_review(struct ant_engine *engine)
{
	for (size_t i = 0; i < darr_len(engine->prefixes->retracting); i++)
		ant_route_set(engine, engine->prefixes->retracting[i],
			      engine->prefixes->retracting[i]->route);
}

void ant_covers_tick(struct ant_engine *engine)
{
	struct ant_prefixes *all = engine->prefixes;
	size_t kept = 0, count = darr_len(all->retracting);

	for (size_t i = 0; i < count; i++) {
		struct ant_prefix *prefix = all->retracting[i];

		if (!ant_notice_is_heeded(engine, prefix->notice)) {
			all->retracting[kept++] = prefix;
			continue;
		}
		prefix->notice = 0;
		prefix->drawn = prefix->offered || is_offered(engine, prefix);
		prefix->offered = prefix->drawn;
		ant_route_select(engine, prefix);
	}
	/* Those that were given a new notice have joined the end. */
	darr_remove_n(all->retracting, kept, count - kept);
}
