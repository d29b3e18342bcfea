// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Ant-Based Control (Schoonderwoerd and others, 1997) and the uniform ants of Subramanian, Druschel
 * and Chen (1997). Their ants go one way, and lay pheromone for the way back to their source.
 */
#include <zebra.h>

#include "antd/engine/algorithm/antnet.h"
#include "antd/engine/colony/internal.h"
#include "antd/engine/link/internal.h"
#include "antd/engine/trail/internal.h"

static bool is_one_way(const ant_msg_ant *ant)
{
	return ant->errand == ANT_ERRAND_ONE_WAY || ant->errand == ANT_ERRAND_WANDER;
}

/* Adding the deposit and dividing all by one plus it is equation 8 with this reinforcement. */
static void lay(struct ant_engine *engine, struct ant_neighbor *from, const ant_msg_ant *ant,
		double deposit)
{
	struct ant_dest *source = ant_dest_find(engine, ant->routers[0]);

	if (source && !source->local && ant_hop_is_sound(engine, source, from))
		ant_pheromone_reinforce(engine, source, from, deposit / (1 + deposit));
}

/* The paper holds an ant up at a busy switch; here it is only made older, by its link's load. */
static void abc_visit(struct ant_engine *engine, struct ant_neighbor *from, ant_msg_ant *ant)
{
	double spare_percent = 100 * fmax(1 - ant_link_utilization(from), 0);

	if (!is_one_way(ant))
		return;
	ant->mark += lround(floor(80 * exp(-0.075 * spare_percent)));
	lay(engine, from, ant, 0.08 / ((double)ant->hops + ant->mark) + 0.005);
}

static enum ant_errand abc_errand(struct ant_engine *engine)
{
	return ANT_ERRAND_ONE_WAY;
}

static void abc_tick(struct ant_engine *engine, struct ant_dest *dest, double elapsed)
{
	ant_pheromone_normalize(engine, dest, engine->config.minimum_pheromone);
	ant_wish_for_strongest(engine, dest, ant_pheromone_to_beat(engine, dest));
}

static void uniform_visit(struct ant_engine *engine, struct ant_neighbor *from, ant_msg_ant *ant)
{
	double milliseconds = 0;

	for (size_t i = 1; i < ant->n_times; i++)
		milliseconds += ant->times[i] / 1e3;
	if (is_one_way(ant))
		lay(engine, from, ant,
		    engine->config.uniform_learning_rate / fmax(milliseconds, 1));
}

static enum ant_errand uniform_errand(struct ant_engine *engine)
{
	return ant_random_unit(engine) < engine->config.wandering_ants ? ANT_ERRAND_WANDER
								       : ANT_ERRAND_ONE_WAY;
}

const struct ant_algorithm ant_abc = {
	.name = "abc",
	.noisy = true,
	.single_path = true,
	.attract = ant_attract_curiously,
	.visit = abc_visit,
	.errand = abc_errand,
	.tick = abc_tick,
};

const struct ant_algorithm ant_uniform = {
	.name = "uniform",
	.attract = ant_attract_curiously,
	.visit = uniform_visit,
	.errand = uniform_errand,
	.tick = ant_antnet_tick,
	.lose = ant_options_lose,
};
