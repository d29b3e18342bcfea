// SPDX-License-Identifier: GPL-2.0-or-later
/* This layer's part of the engine, of each destination and of each neighbour. */
#include <zebra.h>

#include "antd/engine/prefix/internal.h"

DEFINE_MTYPE_STATIC(ANT_ENGINE, ANT_PREFIXES, "Ant prefix tables");

void ant_prefixes_init(struct ant_engine *engine)
{
	engine->prefixes = XCALLOC(MTYPE_ANT_PREFIXES, sizeof(*engine->prefixes));
	ant_prefix_table_init(&engine->prefixes->table);
	ant_prefix_order_init(&engine->prefixes->order);
	engine->prefixes->clock = 1;
}

/* Invokes no callback. The destinations go afterwards. */
void ant_prefixes_free(struct ant_engine *engine)
{
	struct ant_prefix *prefix;

	frr_each_safe (ant_prefix_table, &engine->prefixes->table, prefix) {
		while (prefix->claims)
			ant_claim_remove(engine, prefix->claims);
		ant_prefix_free(engine, prefix);
	}
	ant_prefix_table_fini(&engine->prefixes->table);
	ant_prefix_order_fini(&engine->prefixes->order);
	darr_free(engine->prefixes->retracting);
	darr_free(engine->prefixes->waiting);
	darr_free(engine->prefixes->to_assign);
	XFREE(MTYPE_ANT_PREFIXES, engine->prefixes);
}

void ant_prefixes_add_dest(struct ant_dest *dest)
{
	dest->prefixes = XCALLOC(MTYPE_ANT_PREFIXES, sizeof(*dest->prefixes));
	ant_claim_log_init(&dest->prefixes->log.claims);
	ant_extend(dest->prefixes->hops, darr_len(dest->hops));
}

bool ant_prefixes_need(const struct ant_engine *engine, const struct ant_dest *dest)
{
	return dest->prefixes->anycast_users || dest->prefixes->waiters ||
	       darr_len(dest->prefixes->fallback_for) ||
	       ant_within(engine, dest->prefixes->log.received, ANT_FORGOTTEN);
}

void ant_prefixes_drop_dest(struct ant_engine *engine, struct ant_dest *dest)
{
	ant_log_remove_through(engine, dest, UINT64_MAX);
	ant_claim_log_fini(&dest->prefixes->log.claims);
	darr_free(dest->prefixes->hops);
	darr_free(dest->prefixes->fallback_for);
	darr_free(dest->prefixes->origins);
	XFREE(MTYPE_ANT_PREFIXES, dest->prefixes);
}

void ant_prefixes_add_neighbor(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	neighbor->prefixes = XCALLOC(MTYPE_ANT_PREFIXES, sizeof(*neighbor->prefixes));
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		ant_extend(engine->dests[i]->prefixes->hops, neighbor->slot + 1);
}

void ant_prefixes_drop_neighbor(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		engine->dests[i]->prefixes->hops[neighbor->slot] = (struct ant_hop_prefixes){};
	darr_free(neighbor->prefixes->logs);
	XFREE(MTYPE_ANT_PREFIXES, neighbor->prefixes);
}
