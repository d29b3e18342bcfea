// SPDX-License-Identifier: GPL-2.0-or-later
/* A small router's rule (Podiachykh and Krasichkov): the least loaded of the nearest hops. */
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"

static void tick(const struct ant_view *view, double elapsed)
{
	const struct ant_hop_view *best = ant_view_least_loaded(view);

	if (!best)
		return;
	ant_each_hop (view, hop)
		*hop->pheromone = hop == best;
}

const struct ant_algorithm ant_relay = {
	.name = "relay",
	.habits = { ANT_BY_STRONGEST, ANT_LAUNCH_NONE },
	.tick = tick,
};
