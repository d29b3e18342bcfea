// SPDX-License-Identifier: GPL-2.0-or-later
/* The table of destinations. */
#include <zebra.h>

#include "antd/engine/neighbor/internal.h"
#include "antd/engine/prefix/internal.h"
#include "antd/engine/trail/internal.h"

DEFINE_MTYPE_STATIC(ANT_ENGINE, ANT_DEST, "Ant destination");

/* Neighbours stop passing on a lost router's prefixes well before any of them forgets it. */
#define LONG_GONE (60 * ANT_SECOND)
#define FORGOTTEN (180 * ANT_SECOND)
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
	return (struct ant_dest *)ant_dest_table_const_find(&engine->dest_table, &key);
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
	/* By the engine's count, since the array's own is in the memory to be fetched. */
	if (dest->hops)
		prefetch(_darr_meta(dest->hops),
			 sizeof(struct darr_metadata) +
				 darr_len(engine->neighbors) * sizeof(*dest->hops));
}

static void make_room(struct ant_dest *dest, size_t slots)
{
	if (slots > darr_len(dest->hops)) {
		size_t missing = slots - darr_len(dest->hops);

		darr_append_nz(dest->hops, missing);
	}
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
		/* What was sought is simply sought again. */
		engine->dests_refused |= !ant_dest_is_sought(id);
		ant_report_limit(engine, "max-routers");
		return NULL;
	}
	dest = XCALLOC(MTYPE_ANT_DEST, sizeof(*dest));
	dest->id = id;
	dest->unreachable_since = engine->now;
	dest->cost = INFINITY;
	ant_claim_log_init(&dest->catalog.log);
	ant_each_neighbor (engine, neighbor)
		make_room(dest, neighbor->slot + 1);
	ant_dest_table_add(&engine->dest_table, dest);
	darr_push(engine->dests, dest);
	ant_dest_touch(engine, dest);
	return dest;
}

/* Leaves it in the engine's array. */
void ant_dest_free(struct ant_engine *engine, struct ant_dest *dest)
{
	ant_dest_table_del(&engine->dest_table, dest);
	ant_claim_log_fini(&dest->catalog.log);
	for (size_t i = 0; i < darr_len(dest->trips); i++)
		darr_free(dest->trips[i].steps);
	darr_free(dest->trips);
	darr_free(dest->survey);
	darr_free(dest->best_times.values);
	darr_free(dest->slow_times.values);
	darr_free(dest->owed);
	darr_free(dest->lost_shares);
	darr_free(dest->hops);
	XFREE(MTYPE_ANT_DEST, dest);
}

/* Has its trail looked at before the engine returns. */
void ant_dest_touch(struct ant_engine *engine, struct ant_dest *dest)
{
	if (!dest->dirty)
		darr_push(engine->dirty, dest);
	dest->dirty = true;
	ant_stir(engine);
}

void ant_dests_touch(struct ant_engine *engine)
{
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		ant_dest_touch(engine, engine->dests[i]);
}

void ant_dests_add_slot(struct ant_engine *engine, uint32_t slot)
{
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		make_room(engine->dests[i], slot + 1);
}

void ant_dests_clear_slot(struct ant_engine *engine, uint32_t slot)
{
	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		struct ant_dest *dest = engine->dests[i];
		struct ant_hop *hop = &dest->hops[slot];

		if (hop->in_kernel) {
			dest->lost_hop_in_kernel = dest->reinstall = true;
			dest->lost_hop_in_flight |= dest->installing;
			dest->hop_lost = engine->now;
			dest->next_install = 0;
		}
		if (dest->standby && dest->standby->slot == slot)
			dest->standby = NULL;
		memset(hop, 0, sizeof(*hop));
		ant_dest_touch(engine, dest);
	}
}

bool ant_dest_is_long_gone(const struct ant_engine *engine, const struct ant_dest *dest)
{
	return dest->unreachable_since && !ant_within(engine, dest->unreachable_since, LONG_GONE);
}

static bool may_forget(const struct ant_engine *engine, const struct ant_dest *dest)
{
	if (!dest->unreachable_since || ant_within(engine, dest->unreachable_since, FORGOTTEN) ||
	    ant_within(engine, dest->catalog.received, FORGOTTEN) || dest->dirty ||
	    dest->installing || dest->reinstall || dest->anycast_users || dest->sought ||
	    dest == engine->self)
		return false;
	ant_each_neighbor (engine, neighbor) {
		const struct ant_hop *hop = &dest->hops[neighbor->slot];

		if (hop->advert.reach != ANT_UNREACHABLE || hop->advert_queued || hop->cost_queued)
			return false;
	}
	return true;
}

void ant_dests_expire(struct ant_engine *engine)
{
	for (size_t i = darr_len(engine->dests); i-- > 0;) {
		struct ant_dest *dest = engine->dests[i];

		if (!may_forget(engine, dest))
			continue;
		ant_catalog_remove_through(engine, dest, UINT64_MAX);
		darr_remove(engine->dests, i);
		ant_dest_free(engine, dest);
	}

	/* What was refused at the limit comes again only in a new session. */
	if (engine->dests_refused && darr_len(engine->dests) < engine->config.max_routers * 0.7) {
		engine->dests_refused = false;
		ant_neighbors_reset(engine, "room for the routers that were refused");
	}
}
