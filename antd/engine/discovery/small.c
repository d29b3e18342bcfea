// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Small routers (Podiachykh and Krasichkov) know their neighbours, a default route to a main
 * router, and the trails that are sought through them. They are no way through for any other trail.
 */
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"
#include "antd/engine/colony/internal.h"
#include "antd/engine/discovery/internal.h"
#include "antd/engine/neighbor/internal.h"
#include "antd/engine/prefix/internal.h"
#include "antd/engine/trail/internal.h"

bool ant_small_shares(const struct ant_engine *engine, const struct ant_dest *dest,
		      const struct ant_neighbor *neighbor)
{
	ant_dest_id_t id = ant_twin_original(dest->id);

	if (id == engine->self->id)
		return true;
	/* A small router must hear its own label back, to catch up after a restart. */
	return !engine->config.small && (!neighbor->small || id == neighbor->router_id);
}

/* Neighbours learn the role as a session begins, and catalogs would no longer be kept fresh. */
void ant_small_change_role(struct ant_engine *engine)
{
	ant_neighbors_reset(engine, "this router changed its role");
	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		if (engine->dests[i] == engine->self)
			continue;
		ant_catalog_remove_through(engine, engine->dests[i], UINT64_MAX);
		ant_catalog_begin_epoch(engine->dests[i], 0);
	}
}

/* The lower the better: a sound way first, then the one in use, then the nearest. */
static double demerit(const struct ant_engine *engine, const struct ant_dest *dest)
{
	if (dest->reach != ANT_REACHABLE)
		return 1e6;
	return dest == engine->default_via ? 0 : dest->advert.distance;
}

static struct ant_dest *best_main_neighbor(const struct ant_engine *engine)
{
	struct ant_dest *best = NULL;

	ant_each_neighbor (engine, neighbor) {
		struct ant_dest *dest = ant_dest_find(engine, neighbor->router_id);

		if (!neighbor->small && dest && dest->routed &&
		    (!best || demerit(engine, dest) < demerit(engine, best)))
			best = dest;
	}
	return best;
}

void ant_small_choose_default(struct ant_engine *engine)
{
	const struct prefix defaults[] = { { .family = AF_INET }, { .family = AF_INET6 } };
	struct ant_dest *via = engine->config.small ? best_main_neighbor(engine) : NULL;

	if (via == engine->default_via)
		return;
	engine->default_via = via;
	for (size_t i = 0; i < array_size(defaults); i++) {
		struct ant_prefix *prefix = ant_prefix_get(engine, &defaults[i]);

		if (!prefix->fallback || !ant_dest_is_sought(prefix->fallback->id))
			prefix->fallback = via;
		ant_route_select(engine, prefix);
	}
}

static void follow_least_loaded(struct ant_engine *engine, struct ant_dest *dest, double elapsed)
{
	const struct ant_neighbor *best = ant_hop_least_loaded(engine, dest);

	if (best)
		ant_pheromone_seed(dest, best);
}

static void launch_nothing(struct ant_engine *engine)
{
}

const struct ant_algorithm ant_relay = {
	.name = "relay",
	.single_path = true,
	.attract = ant_attract_curiously,
	.fly = launch_nothing,
	.tick = follow_least_loaded,
};
