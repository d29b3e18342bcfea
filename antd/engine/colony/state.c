// SPDX-License-Identifier: GPL-2.0-or-later
/* This layer's part of the engine, of each destination and of each neighbour. */
#include <zebra.h>

#include "antd/engine/colony/internal.h"

DEFINE_MTYPE_STATIC(ANT_ENGINE, ANT_COLONY, "Ant colony tables");

void ant_colony_init(struct ant_engine *engine)
{
	engine->colony = XCALLOC(MTYPE_ANT_COLONY, sizeof(*engine->colony));
}

void ant_colony_free(struct ant_engine *engine)
{
	darr_free(engine->colony->kept_shares);
	XFREE(MTYPE_ANT_COLONY, engine->colony);
}

void ant_colony_adopt(struct ant_engine *engine, struct ant_habits habits)
{
	engine->colony->habits = habits;
	engine->wants_costs = habits.forwarding == ANT_BY_COST;
}

void ant_colony_add_dest(struct ant_dest *dest)
{
	dest->colony = XCALLOC(MTYPE_ANT_COLONY, sizeof(*dest->colony));
	dest->colony->cost = INFINITY;
	ant_extend(dest->colony->hops, darr_len(dest->hops));
}

bool ant_colony_needs(const struct ant_dest *dest)
{
	for (size_t slot = 0; slot < darr_len(dest->colony->hops); slot++)
		if (dest->colony->hops[slot].cost_queued)
			return true;
	return false;
}

void ant_colony_drop_dest(struct ant_dest *dest)
{
	for (size_t i = 0; i < darr_len(dest->colony->trips); i++)
		darr_free(dest->colony->trips[i].steps);
	darr_free(dest->colony->trips);
	ant_scouts_drop_dest(dest);
	darr_free(dest->colony->hops);
	XFREE(MTYPE_ANT_COLONY, dest->colony);
}

void ant_colony_add_neighbor(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	neighbor->colony = XCALLOC(MTYPE_ANT_COLONY, sizeof(*neighbor->colony));
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		ant_extend(engine->dests[i]->colony->hops, neighbor->slot + 1);
}

void ant_colony_drop_neighbor(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		engine->dests[i]->colony->hops[neighbor->slot] = (struct ant_hop_colony){};
	darr_free(neighbor->colony->reports);
	darr_free(neighbor->colony->costs);
	XFREE(MTYPE_ANT_COLONY, neighbor->colony);
}
