// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Ant Swarm-based Routing (Lu and others, 2004): a delay for each hop, learned with momentum, and
 * pheromone by a power of its inverse. A hop's memory is its last two delays.
 */
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"
#include "antd/engine/trail/internal.h"

static void trip(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *via,
		 double time, bool own)
{
	const struct ant_config *config = &engine->config;
	struct ant_hop *hop = &dest->hops[via->slot];
	double delay = hop->learned ? hop->memory[0] : time,
	       before = hop->learned ? hop->memory[1] : time;
	double change = (1 - config->asr_momentum) * (time - delay) +
			config->asr_momentum * (delay - before);

	hop->memory[1] = (float)delay;
	/* Momentum must not carry it to zero. */
	hop->memory[0] = fmaxf((float)(delay + config->asr_learning_rate * change),
			       (float)fmin(time, delay) / 2);
	hop->learned = engine->now;
}

static double score(const struct ant_engine *engine, const struct ant_dest *dest,
		    const struct ant_neighbor *via)
{
	const struct ant_hop *hop = &dest->hops[via->slot];

	return pow(hop->learned ? hop->memory[0] : ant_hop_distance(dest, via),
		   -engine->config.asr_exponent);
}

static void tick(struct ant_engine *engine, struct ant_dest *dest, double elapsed)
{
	ant_pheromone_score(engine, dest, score);
}

const struct ant_algorithm ant_asr = {
	.name = "asr",
	.noisy = true,
	.attract = ant_attract_curiously,
	.trip = trip,
	.tick = tick,
};
