// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Ant Swarm-based Routing (Lu and others, 2004): a delay for each hop, learned with momentum, and
 * pheromone by a power of its inverse.
 */
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"

struct params {
	double learning_rate;
	double momentum;
	double delay_exponent;
};

static const struct ant_param params[] = {
	{ "asr", "learning-rate", ANT_FIELD(REAL, params, learning_rate), 0.001, 1, 0.3, NULL,
	  "Weight of the newest trip in a hop's delay (eta)" },
	{ "asr", "momentum", ANT_FIELD(REAL, params, momentum), 0, 0.99, 0.2, NULL,
	  "Weight of the last change in the next (alpha)" },
	{ "asr", "delay-exponent", ANT_FIELD(REAL, params, delay_exponent), 1, 20, 4, NULL,
	  "Power of the inverse delay that gives a hop's pheromone (beta)" },
	{},
};

struct way {
	float delay, delay_before;
	bool learned;
};

static void notify(const struct ant_view *view, const struct ant_hop_view *hop,
		   const struct ant_news *trip)
{
	const struct params *own = ant_params_of(view->config, &ant_asr);
	struct way *way = hop->state;
	double delay = way->learned ? way->delay : trip->time;
	double before = way->learned ? way->delay_before : trip->time;
	double change =
		(1 - own->momentum) * (trip->time - delay) + own->momentum * (delay - before);

	way->delay_before = (float)delay;
	/* Momentum must not carry it to zero. */
	way->delay = fmaxf((float)(delay + own->learning_rate * change),
			   (float)fmin(trip->time, delay) / 2);
	way->learned = true;
}

static double score(const struct ant_view *view, const struct ant_hop_view *hop)
{
	const struct params *own = ant_params_of(view->config, &ant_asr);
	const struct way *way = hop->state;

	return pow(way->learned ? way->delay : hop->distance, -own->delay_exponent);
}

static void tick(const struct ant_view *view, double elapsed)
{
	ant_pheromone_score(view, score);
}

const struct ant_algorithm ant_asr = {
	.name = "asr",
	.habits = { ANT_BY_PHEROMONE, ANT_LAUNCH_TRIPS, ANT_NOISY },
	.params = params,
	.hop_size = sizeof(struct way),
	.tick = tick,
	.notify = notify,
	.hears = ANT_HEARS(TRIP),
};
