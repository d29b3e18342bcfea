// SPDX-License-Identifier: GPL-2.0-or-later
/* AntNet, whose ants time the data queues, and AntNet-FA, whose ants estimate them. */
#include <zebra.h>

#include "antd/engine/algorithm/antnet.h"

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

bool ant_antnet_accepts(const struct ant_engine *engine, const struct ant_dest *dest, double time,
			bool own)
{
	return own || time <= ant_model_upper_limit(&engine->config, &dest->model);
}

void ant_antnet_learn(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *via,
		      double time)
{
	const struct ant_config *config = &engine->config;
	unsigned int neighbors = 0;

	ant_each_neighbor (engine, neighbor)
		neighbors++;
	ant_model_add(config, &dest->model, time);
	ant_pheromone_reinforce(
		engine, dest, via,
		ant_squash(config, ant_model_reinforcement(config, &dest->model, time), neighbors));
}

static void trip(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *via,
		 double time, bool own)
{
	if (ant_antnet_accepts(engine, dest, time, own))
		ant_antnet_learn(engine, dest, via, time);
}

void ant_antnet_tick(struct ant_engine *engine, struct ant_dest *dest, double elapsed)
{
	struct ant_neighbor *wanted = NULL;
	double most = WANTED_PHEROMONE;

	ant_pheromone_normalize(engine, dest, engine->config.minimum_pheromone);
	ant_each_neighbor (engine, neighbor) {
		if (dest->hops[neighbor->slot].pheromone > most &&
		    !ant_hop_is_usable(engine, dest, neighbor)) {
			most = dest->hops[neighbor->slot].pheromone;
			wanted = neighbor;
		}
	}
	if (wanted)
		ant_request_wish(engine, dest, wanted);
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
	.share = ant_antnet_share,
};

const struct ant_algorithm ant_antnet_fa = {
	.name = "antnet-fa",
	.attract = ant_antnet_attract,
	.trip = trip,
	.tick = ant_antnet_tick,
	.share = ant_antnet_share,
};
