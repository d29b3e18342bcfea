// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Sweeps: one ant flooded from a root, and echoed back along its path by each router that it
 * reaches. Every router relays them, whatever its own algorithm. Flooding every loop-free path
 * would grow exponentially, so each router passes on only the first few copies. Rule T5.
 */
#include <zebra.h>

#include "antd/engine/colony/internal.h"

static void flood(struct ant_engine *engine, ant_msg_ant *ant)
{
	ant_each_neighbor (engine, neighbor)
		if (!ant_neighbor_says(neighbor, ANT_FLAG_SMALL) &&
		    !ant_has_visited(ant, neighbor->router_id))
			ant_dispatch(engine, neighbor, ant);
}

void ant_sweep_start(struct ant_engine *engine)
{
	struct ant_path path;
	ant_msg_ant ant = ant_forward_hatch(engine, &path, engine->self->id, ANT_KIND_SWEEP);

	ant.mark = ant_next_flight(engine);
	ant.special = engine->config.sweep_root;
	engine->stats.sweeps++;
	flood(engine, &ant);
}

void ant_sweep_relay(struct ant_engine *engine, struct ant_neighbor *from, ant_msg_ant *ant)
{
	struct ant_dest *root = ant_dest_find(engine, ant->routers[0]);

	if (!root || ant_flight_copy(engine, root, ant->mark) > engine->config.sweep_copies)
		return;
	flood(engine, ant);
	ant->dest = engine->self->id;
	ant->special = ant_neighbor_count(engine) == 1;
	ant_backward_start(engine, engine->self, ant);
}

uint32_t ant_next_flight(struct ant_engine *engine)
{
	engine->self->colony->flight += engine->self->colony->flight < UINT32_MAX ? 1 : 2;
	return engine->self->colony->flight;
}

/* Counts this copy of a flood. After a silence any number is new: its origin may have restarted. */
uint32_t ant_flight_copy(struct ant_engine *engine, struct ant_dest *origin, uint32_t flight)
{
	if (flight < origin->colony->flight &&
	    ant_within(engine, origin->colony->flown, 5 * ANT_SECOND))
		return UINT32_MAX;
	if (flight != origin->colony->flight) {
		origin->colony->flight = flight;
		origin->colony->flight_copies = 0;
		origin->colony->flown = engine->now;
	}
	return ++origin->colony->flight_copies;
}
