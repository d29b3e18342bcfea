// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Small routers (Podiachykh and Krasichkov) know their neighbours, a default route to a main
 * router, and the trails that are sought through them. They are no way through for any other trail.
 */
#include <zebra.h>

#include "antd/engine/ondemand/internal.h"

/*
 * All sessions are ended, because neighbours learn the role only as a session begins. Other
 * routers' logs are forgotten, because a small router would not be kept up to date on them.
 * Rule D5.
 */
void ant_small_change_role(struct ant_engine *engine)
{
	ant_neighbors_reset(engine, "this router changed its role");
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		if (engine->dests[i] != engine->self)
			ant_log_forget(engine, engine->dests[i]);
	ant_originate_again(engine);
}

/*
 * Ranks the neighbours for the default route, and lower is better. One that is in doubt or does not
 * forward comes last. Of the others, the one in use comes first, and then the nearest.
 */
static double demerit(const struct ant_engine *engine, const struct ant_neighbor *neighbor,
		      const struct ant_dest *dest)
{
	if (dest->reach != ANT_REACHABLE || neighbor->checks->transit[ANT_IPV4].peer_stopped)
		return 1e6;
	return dest == engine->ondemand->default_via ? 0 : dest->advert.distance;
}

static struct ant_dest *best_main_neighbor(const struct ant_engine *engine)
{
	struct ant_dest *best = NULL;
	double least = INFINITY;

	ant_each_neighbor (engine, neighbor) {
		struct ant_dest *dest = ant_dest_find(engine, neighbor->router_id);

		if (!ant_neighbor_says(neighbor, ANT_FLAG_SMALL) && dest && dest->routed &&
		    demerit(engine, neighbor, dest) < least) {
			least = demerit(engine, neighbor, dest);
			best = dest;
		}
	}
	return best;
}

void ant_small_choose_default(struct ant_engine *engine)
{
	const struct prefix defaults[] = { { .family = AF_INET }, { .family = AF_INET6 } };
	struct ant_dest *via = engine->config.small ? best_main_neighbor(engine) : NULL;

	if (via == engine->ondemand->default_via)
		return;
	engine->ondemand->default_via = via;
	for (size_t i = 0; i < array_size(defaults); i++) {
		struct ant_prefix *prefix = ant_prefix_get(engine, &defaults[i]);

		if (!prefix->fallback || !ant_dest_is_sought(prefix->fallback->id))
			ant_route_set_fallback(prefix, via);
		ant_route_select(engine, prefix);
	}
}
