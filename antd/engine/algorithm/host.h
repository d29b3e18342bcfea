// SPDX-License-Identifier: GPL-2.0-or-later
/* Runs the algorithm: keeps its state, and shows it views. No algorithm includes this. */
#ifndef ANT_ALGORITHM_HOST_H
#define ANT_ALGORITHM_HOST_H

#include "antd/engine/algorithm/algorithm.h"
#include "antd/engine/colony/internal.h"

/* A view, and what its functions need to act on the engine. */
struct ant_open_view {
	struct ant_view view;
	struct ant_engine *engine;
	struct ant_dest *dest;
	struct ant_hop_view *hops; /* darr */
};

struct ant_host {
	const struct ant_algorithm *running;
	void *state;
	struct ant_open_view event, other;
};

/* host.c */
/* Takes up the configured algorithm, if it is not running already. */
void ant_host_adopt(struct ant_engine *engine);
void ant_host_free(struct ant_engine *engine);
/* Drops all that the algorithm has learned. */
void ant_host_forget(struct ant_engine *engine);
void ant_host_drop_dest(struct ant_engine *engine, struct ant_dest *dest);
void ant_host_drop_neighbor(struct ant_engine *engine, const struct ant_neighbor *neighbor);
/* Fills in a view. `dest` may be NULL. */
const struct ant_view *ant_host_open(struct ant_open_view *open, struct ant_engine *engine,
				     struct ant_dest *dest);
/* NULL if `neighbor` is. */
const struct ant_hop_view *ant_host_hop(const struct ant_view *view,
					const struct ant_neighbor *neighbor);

void ant_host_tick(struct ant_engine *engine, struct ant_dest *dest, double elapsed);
void ant_host_launch(struct ant_engine *engine);
void ant_host_notify(struct ant_engine *engine, struct ant_dest *dest,
		     const struct ant_neighbor *via, const struct ant_news *news);

#endif
