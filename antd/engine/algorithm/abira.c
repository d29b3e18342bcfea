// SPDX-License-Identifier: GPL-2.0-or-later
/* Abira (Imas Rodriguez, 2013): AntNet-FA with noise, communicator ants and a penalty. */
#include <zebra.h>

#include "antd/engine/algorithm/antnet.h"
#include "antd/engine/colony/internal.h"
#include "antd/engine/link/internal.h"

static bool is_window_best(const struct ant_dest *dest, double time)
{
	return !dest->model.samples || time < dest->model.best;
}

/* Equation 13: only a time that beats the recent records is worth telling. */
static void learn(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *via,
		  double time)
{
	if (is_window_best(dest, time)) {
		if (engine->config.communicator_ants &&
		    (float)time < ant_window_least(&dest->best_times))
			ant_communicate(engine, via, &(struct ant_communicator){ dest->id, time });
		ant_window_add(&dest->best_times, time, engine->config.best_window);
	}
	ant_antnet_learn(engine, dest, via, time);
}

/* Equation 14. With a positive range most slow trips count; a negative one picks the outliers. */
static void penalize(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *via,
		     double time)
{
	const struct ant_config *config = &engine->config;
	double excess = 1 - ant_model_upper_limit(config, &dest->model) / time;
	double worst = ant_window_mean(&dest->slow_times) -
		       config->penalty_range * ant_window_deviation(&dest->slow_times);

	if (excess <= 0)
		return;
	if (darr_len(dest->slow_times.values) && excess > worst) {
		ant_pheromone_penalize(
			engine, dest, via,
			fmin(pow(excess, config->penalty_exponent), config->penalty_limit));
		engine->stats.penalties++;
	}
	ant_window_add(&dest->slow_times, excess, config->penalty_window);
}

static void trip(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *via,
		 double time, bool own)
{
	if (engine->config.penalty)
		penalize(engine, dest, via, time);
	if (ant_antnet_accepts(engine, dest, via, time, own))
		learn(engine, dest, via, time);
}

static void tip(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *via,
		const struct ant_communicator *told)
{
	double time = told->time + ant_link_estimate(engine, via);
	if (is_window_best(dest, time))
		learn(engine, dest, via, time);
}

const struct ant_algorithm ant_abira = {
	.name = "abira",
	.noisy = true,
	.attract = ant_antnet_attract,
	.trip = trip,
	.tip = tip,
	.tick = ant_antnet_tick,
	.lose = ant_options_lose,
	.share = ant_antnet_share,
};
