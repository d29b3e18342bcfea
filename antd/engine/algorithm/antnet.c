// SPDX-License-Identifier: GPL-2.0-or-later
/* AntNet, whose ants time the data queues, and AntNet-FA, whose ants estimate them. */
#include <zebra.h>

#include "antd/engine/algorithm/antnet.h"
#include "antd/engine/colony/internal.h"
#include "antd/engine/link/internal.h"

/* An unsafe neighbour with this much pheromone is worth a change of labels. */
#define WANTED_PHEROMONE 0.05

/* Equations 2 and 3, without the divisor: the choice is renormalised over unvisited neighbours. */
void ant_antnet_attract(const struct ant_engine *engine, const struct ant_dest *dest,
			double *attraction)
{
	double queued = 0, neighbors = 0;

	ant_each_neighbor (engine, neighbor) {
		attraction[neighbor->slot] = ant_meter_backlog_bits(engine, neighbor->link);
		queued += attraction[neighbor->slot];
		neighbors++;
	}
	ant_each_neighbor (engine, neighbor) {
		double share = queued > 0 ? attraction[neighbor->slot] / queued : 1 / neighbors;

		attraction[neighbor->slot] = dest->hops[neighbor->slot].pheromone +
					     engine->config.queue_weight * (1 - share);
	}
}

bool ant_antnet_accepts(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *via,
			double time, bool own)
{
	ant_options_watch(engine, dest, via, time);
	return own || time <= ant_model_upper_limit(&engine->config, &dest->model);
}

void ant_antnet_learn(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *via,
		      double time)
{
	const struct ant_config *config = &engine->config;
	double reinforcement;

	ant_model_add(config, &dest->model, time);
	reinforcement = ant_squash(config, ant_model_reinforcement(config, &dest->model, time),
				   ant_neighbor_count(engine));
	ant_pheromone_reinforce(engine, dest, via, reinforcement * exp(-config->ageing * time));
}

static void trip(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *via,
		 double time, bool own)
{
	if (ant_antnet_accepts(engine, dest, via, time, own))
		ant_antnet_learn(engine, dest, via, time);
}

void ant_antnet_tick(struct ant_engine *engine, struct ant_dest *dest, double elapsed)
{
	ant_options_tick(engine, dest, elapsed);
	ant_pheromone_normalize(engine, dest, engine->config.minimum_pheromone);
	ant_wish_for_strongest(engine, dest, WANTED_PHEROMONE);
}

/* Equation 11. */
double ant_antnet_share(const struct ant_config *config, double pheromone)
{
	return pow(pheromone, config->data_exponent);
}

const struct ant_algorithm ant_antnet = {
	.name = "antnet",
	.timed = true,
	.attract = ant_antnet_attract,
	.trip = trip,
	.tick = ant_antnet_tick,
	.lose = ant_options_lose,
	.share = ant_antnet_share,
};

const struct ant_algorithm ant_antnet_fa = {
	.name = "antnet-fa",
	.attract = ant_antnet_attract,
	.trip = trip,
	.tick = ant_antnet_tick,
	.lose = ant_options_lose,
	.share = ant_antnet_share,
};
