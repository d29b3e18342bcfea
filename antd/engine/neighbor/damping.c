// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Flap damping: a neighbour that keeps failing is a last resort until it has been steady. Rule N7.
 */
#include <zebra.h>

#include "antd/engine/neighbor/internal.h"

#define HALF_LIFE 10.0
#define DAMP_ABOVE 3.0
#define RELEASE_BELOW 1.0
#define MOST_PENALTY 8.0
#define FORGET_BELOW 0.05

static double decay(struct ant_flap *flap, ant_time_t now)
{
	flap->penalty *= exp2(-ant_seconds(now - flap->updated) / HALF_LIFE);
	flap->updated = now;
	if (flap->penalty < RELEASE_BELOW)
		flap->damped = false;
	return flap->penalty;
}

static struct ant_flap *find(struct ant_engine *engine, const struct ant_neighbor *neighbor)
{
	for (size_t i = 0; i < darr_len(engine->flaps); i++)
		if (engine->flaps[i].link_id == neighbor->link->id &&
		    engine->flaps[i].router_id == neighbor->router_id)
			return &engine->flaps[i];
	return NULL;
}

void ant_damping_note(struct ant_engine *engine, const struct ant_neighbor *neighbor,
		      double penalty)
{
	struct ant_flap *flap = find(engine, neighbor);

	if (!ant_neighbor_is_up(neighbor) ||
	    (!flap && darr_len(engine->flaps) >= engine->config.max_neighbors))
		return;
	if (!flap) {
		flap = darr_appendz(engine->flaps);
		flap->link_id = neighbor->link->id;
		flap->router_id = neighbor->router_id;
	}
	flap->penalty = fmin(decay(flap, engine->now) + penalty, MOST_PENALTY);
	flap->damped |= flap->penalty > DAMP_ABOVE;
}

bool ant_damping_applies(struct ant_engine *engine, const struct ant_neighbor *neighbor)
{
	const struct ant_flap *flap = find(engine, neighbor);

	return flap && flap->damped;
}

void ant_damping_forget(struct ant_engine *engine)
{
	for (size_t i = darr_len(engine->flaps); i-- > 0;)
		if (decay(&engine->flaps[i], engine->now) < FORGET_BELOW)
			darr_remove(engine->flaps, i);
}
