// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Shares by path quality (Novikov, Ivutin and Pestin, 2024): the root of delivery over delay. Paths
 * under the quality floor are left out by the trails. A hop's memory is its smoothed delay.
 */
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"
#include "antd/engine/trail/internal.h"

static void trip(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *via,
		 double time, bool own)
{
	struct ant_hop *hop = &dest->hops[via->slot];

	hop->memory[0] +=
		(float)((time - hop->memory[0]) * (hop->learned ? engine->config.model_decay : 1));
	hop->learned = engine->now;
}

static double score(const struct ant_engine *engine, const struct ant_dest *dest,
		    const struct ant_neighbor *via)
{
	const struct ant_hop *hop = &dest->hops[via->slot];

	return sqrt(ant_hop_delivery(dest, via) /
		    (hop->learned ? hop->memory[0] : ant_hop_distance(dest, via)));
}

static void tick(struct ant_engine *engine, struct ant_dest *dest, double elapsed)
{
	ant_pheromone_score(engine, dest, score);
}

const struct ant_algorithm ant_quality = {
	.name = "quality",
	.attract = ant_attract_curiously,
	.trip = trip,
	.tick = tick,
};
