// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A kernel that answers late or refuses. It holds the engine to its half of the proof of loop
 * freedom: the label only falls, and stays above that of every hop that may be installed.
 */
#include <zebra.h>

#include "tests/fuzz/world.h"

#include "antd/engine/neighbor/internal.h"

static struct kernel_route *find(const struct world *world, ant_dest_id_t dest)
{
	for (size_t i = 0; i < darr_len(world->routes); i++)
		if (world->routes[i].dest == dest)
			return &world->routes[i];
	return NULL;
}

void kernel_install(struct world *world, ant_dest_id_t id, const struct ant_next_hop *hops,
		    size_t count)
{
	const struct ant_dest *dest = ant_dest_find(world->engine, id);
	struct kernel_route *route = find(world, id);

	if (!route)
		route = darr_appendz(world->routes);
	EXPECT(dest && !route->pending && count <= world->config.maximum_paths);
	route->dest = id;
	route->pending = true;
	route->stale = false;
	route->newest = count;
	for (const struct ant_next_hop *hop = hops; hop < hops + count; hop++) {
		const struct ant_neighbor *neighbor =
			ant_neighbor_find(world->engine, hop->link_id, hop->router_id);

		EXPECT(neighbor && ant_neighbor_is_up(neighbor) && hop->weight &&
		       hop->weight <= ANT_MAX_WEIGHT);
		*darr_append(route->hops) =
			(struct kernel_hop){ hop->link_id, hop->router_id,
					     dest->hops[neighbor->slot].advert.label };
	}
}

void kernel_answer(struct world *world, size_t index, bool success)
{
	struct kernel_route *route = &world->routes[index];

	if (!route->pending)
		return;
	route->pending = false;
	if (success) {
		darr_remove_n(route->hops, 0, darr_len(route->hops) - route->newest);
		route->confirmed = route->newest > 0;
	}
	ant_engine_installed(world->engine, route->dest, success, world->now);
	kernel_check(world);
}

bool kernel_has_confirmed(const struct world *world, ant_dest_id_t dest)
{
	const struct kernel_route *route = find(world, dest);

	return route && route->confirmed;
}

void kernel_outlive_engine(struct world *world)
{
	for (size_t i = 0; i < darr_len(world->routes); i++) {
		world->routes[i].stale = true;
		world->routes[i].pending = world->routes[i].confirmed = false;
	}
}

void kernel_flush(struct world *world, bool only_stale)
{
	for (size_t i = darr_len(world->routes); i-- > 0;) {
		if (only_stale && !world->routes[i].stale)
			continue;
		darr_free(world->routes[i].hops);
		darr_remove(world->routes, i);
	}
}

/* Not the engine's own comparison, which is under test. */
static uint64_t height(struct ant_label label)
{
	return (uint64_t)~label.seqno << 32 | label.rank;
}

static void check_hop(const struct world *world, const struct ant_dest *dest,
		      struct kernel_hop *kept)
{
	const struct ant_neighbor *neighbor =
		ant_neighbor_find(world->engine, kept->link_id, kept->router_id);

	/* A label that rises is the neighbour's lie, and no fault of the engine's. */
	if (neighbor && ant_neighbor_is_up(neighbor) &&
	    height(dest->hops[neighbor->slot].advert.label) < height(kept->lowest))
		kept->lowest = dest->hops[neighbor->slot].advert.label;
	EXPECT(height(kept->lowest) < height(dest->advert.label));
}

static void check_route(const struct world *world, struct kernel_route *route)
{
	const struct ant_dest *dest = ant_dest_find(world->engine, route->dest);

	if (!dest) {
		/* A resumed engine may forget a destination just before it flushes the route. */
		EXPECT(route->stale || (!darr_len(route->hops) && !route->pending));
		route->label = (struct ant_label){};
		return;
	}
	/* Only the end of a renewal raises it. */
	EXPECT(height(dest->advert.label) <= height(route->label) || route->renewing);
	route->renewing = dest->renewal;
	route->label = dest->advert.label;
	for (size_t i = 0; i < darr_len(route->hops); i++)
		check_hop(world, dest, &route->hops[i]);
	for (size_t slot = 0; slot < darr_len(dest->hops); slot++)
		EXPECT(isfinite(dest->colony->hops[slot].pheromone));
}

void kernel_check(struct world *world)
{
	for (size_t i = 0; i < darr_len(world->routes); i++)
		check_route(world, &world->routes[i]);
}
