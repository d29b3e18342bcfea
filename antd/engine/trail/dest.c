// SPDX-License-Identifier: GPL-2.0-or-later
/* The table of destinations. */
#include <zebra.h>

#include "antd/engine/trail/internal.h"

DEFINE_MTYPE_STATIC(ANT_ENGINE, ANT_DEST, "Ant destination");
DEFINE_MTYPE_STATIC(ANT_ENGINE, ANT_TRAILS, "Ant trail tables");

/*
 * Neighbours stop passing on a lost router's prefixes well before any of them forgets it. Rule X8.
 */
#define LONG_GONE (60 * ANT_SECOND)
#define ADVERTISING_TIME (50 * ANT_MS)
#define CACHE_LINE 64

/* Fibonacci hashing: router ids tend to be consecutive, and it spreads those evenly. */
uint32_t ant_dest_hash(const struct ant_dest *dest)
{
	return dest->id * 0x9e3779b97f4a7c15ULL >> 32;
}

int ant_dest_compare(const struct ant_dest *a, const struct ant_dest *b)
{
	return numcmp(a->id, b->id);
}

struct ant_dest *ant_dest_find(const struct ant_engine *engine, ant_dest_id_t id)
{
	struct ant_dest key;

	key.id = id;
	return (struct ant_dest *)ant_dest_table_const_find(&engine->trails->table, &key);
}

static void prefetch(const void *start, size_t size)
{
	for (size_t offset = 0; offset < size; offset += CACHE_LINE)
		__builtin_prefetch((const char *)start + offset);
}

void ant_dest_prefetch(const struct ant_dest *dest)
{
	prefetch(dest, sizeof(*dest));
}

void ant_hops_prefetch(const struct ant_engine *engine, const struct ant_dest *dest)
{
	/*
	 * The size comes from the number of neighbours, because reading the array's own length
	 * would wait for the very memory that is being fetched.
	 */
	if (dest->hops)
		prefetch(_darr_meta(dest->hops),
			 sizeof(struct darr_metadata) +
				 darr_len(engine->neighbors) * sizeof(*dest->hops));
}

/* The share of the table that a kind of destination may fill: routers come first. */
static double allowance(ant_dest_id_t id)
{
	if (ant_dest_is_sought(id))
		return 0.5;
	return ant_dest_is_router(id) ? 1 : 0.75;
}

struct ant_dest *ant_dest_get(struct ant_engine *engine, ant_dest_id_t id)
{
	struct ant_dest *dest = ant_dest_find(engine, id);

	if (dest)
		return dest;

	if (darr_len(engine->dests) >= engine->config.max_routers * allowance(id)) {
		/*
		 * A refused on-demand trail will simply be sought again, so it needs no new
		 * session.
		 */
		engine->trails->refused |= !ant_dest_is_sought(id);
		ant_notify_limit(engine, "max-routers");
		return NULL;
	}
	dest = XCALLOC(MTYPE_ANT_DEST, sizeof(*dest));
	dest->id = id;
	dest->unreachable_since = engine->now;
	dest->needs_ipv6 = ant_dest_is_ipv6(id);
	ant_each_neighbor (engine, neighbor)
		ant_extend(dest->hops, neighbor->slot + 1);
	ant_dest_table_add(&engine->trails->table, dest);
	darr_push(engine->dests, dest);
	engine->events->dest_added(engine, dest);
	ant_dest_touch(engine, dest);
	return dest;
}

/* The caller has to take the destination out of the engine's array. */
static void dest_free(struct ant_engine *engine, struct ant_dest *dest)
{
	engine->events->dest_removed(engine, dest);
	ant_dest_table_del(&engine->trails->table, dest);
	darr_free(dest->owed);
	darr_free(dest->former_hops);
	darr_free(dest->hops);
	XFREE(MTYPE_ANT_DEST, dest);
}

void ant_dests_init(struct ant_engine *engine)
{
	engine->trails = XCALLOC(MTYPE_ANT_TRAILS, sizeof(*engine->trails));
	ant_dest_table_init(&engine->trails->table);
	engine->self = ant_dest_get(engine, engine->options.router_id);
	engine->self->local = true;
}

void ant_dests_free(struct ant_engine *engine)
{
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		dest_free(engine, engine->dests[i]);
	darr_free(engine->dests);
	ant_dest_table_fini(&engine->trails->table);
	darr_free(engine->trails->dirty);
	darr_free(engine->trails->notices.due);
	XFREE(MTYPE_ANT_TRAILS, engine->trails);
}

void ant_dest_set_local(struct ant_dest *dest, bool local)
{
	dest->local = local;
}

void ant_dest_set_needs_ipv6(struct ant_dest *dest, bool needs_ipv6)
{
	dest->needs_ipv6 = needs_ipv6;
}

/* Has its trail looked at before the engine returns. */
void ant_dest_touch(struct ant_engine *engine, struct ant_dest *dest)
{
	if (!dest->dirty)
		darr_push(engine->trails->dirty, dest);
	dest->dirty = true;
	ant_note_change(engine);
}

void ant_dests_touch(struct ant_engine *engine)
{
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		ant_dest_touch(engine, engine->dests[i]);
}

void ant_dests_flush(struct ant_engine *engine,
		     void (*update)(struct ant_engine *engine, struct ant_dest *dest))
{
	struct ant_trails *trails = engine->trails;

	for (size_t i = 0; i < darr_len(trails->dirty); i++) {
		trails->dirty[i]->dirty = false;
		update(engine, trails->dirty[i]);
	}
	darr_reset(trails->dirty);
}

void ant_dests_add_neighbor(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	neighbor->trails = XCALLOC(MTYPE_ANT_TRAILS, sizeof(*neighbor->trails));
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		ant_extend(engine->dests[i]->hops, neighbor->slot + 1);
}

/*
 * The kernel may keep the neighbour as a hop for a while, which `lost_hop` records. Rules S8 and
 * L3.
 */
/*
 * How long a lost hop stays in the kernel while no other is known. A neighbour that has crashed and
 * started again cannot route until the hop is gone. So that one is given only the time in which it
 * would advertise again, had it lost no more than the session. Rule Q8.
 */
static ant_time_t repair_time(const struct ant_neighbor *neighbor)
{
	ant_time_t round_trip = ant_microseconds(neighbor->gauge.rtt);

	return neighbor->restarted ? MIN(ADVERTISING_TIME + 2 * round_trip, ANT_REPAIR_TIME)
				   : ANT_REPAIR_TIME;
}

void ant_dests_drop_neighbor(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	darr_free(neighbor->trails->adverts);
	darr_free(neighbor->trails->requests);
	darr_free(neighbor->trails->freeze_acks);
	XFREE(MTYPE_ANT_TRAILS, neighbor->trails);
	if (neighbor->restarted)
		ant_hurry(engine);
	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		struct ant_dest *dest = engine->dests[i];
		struct ant_hop *hop = &dest->hops[neighbor->slot];

		if (hop->in_kernel) {
			dest->lost_hop =
				dest->pending ? ANT_LOST_HOP_PENDING : ANT_LOST_HOP_IN_KERNEL;
			dest->reinstall = true;
			dest->repair_due = engine->now + repair_time(neighbor);
			dest->next_install = 0;
		}
		if (hop->offered)
			ant_freeze_wait_out(engine, dest);
		if (dest->backup == neighbor)
			dest->backup = NULL;
		if (dest->realtime == neighbor)
			dest->realtime = NULL;
		memset(hop, 0, sizeof(*hop));
		ant_dest_touch(engine, dest);
	}
}

bool ant_dest_is_long_gone(const struct ant_engine *engine, const struct ant_dest *dest)
{
	return dest->unreachable_since && !ant_within(engine, dest->unreachable_since, LONG_GONE);
}

/* Rule L10. */
static bool may_forget(const struct ant_engine *engine, const struct ant_dest *dest)
{
	if (!dest->unreachable_since ||
	    ant_within(engine, dest->unreachable_since, ANT_FORGOTTEN) || dest->dirty ||
	    dest->pending || dest->reinstall || dest == engine->self)
		return false;
	ant_each_neighbor (engine, neighbor) {
		const struct ant_hop *hop = &dest->hops[neighbor->slot];

		if (hop->advert.reach != ANT_UNREACHABLE || hop->advert_queued)
			return false;
	}
	return !engine->events->dest_is_needed(engine, dest);
}

void ant_dests_expire(struct ant_engine *engine)
{
	for (size_t i = darr_len(engine->dests); i-- > 0;) {
		struct ant_dest *dest = engine->dests[i];

		if (!may_forget(engine, dest))
			continue;
		dest_free(engine, dest);
		darr_remove(engine->dests, i);
	}

	/* What was refused at the limit comes again only in a new session. */
	if (engine->trails->refused && darr_len(engine->dests) < engine->config.max_routers * 0.7) {
		engine->trails->refused = false;
		ant_neighbors_reset(engine, "room for the routers that were refused");
	}
}
