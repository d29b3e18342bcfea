// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Ant-Bee, after Rahmatizadeh (2008), whose formulas are not available: this rule is a
 * reconstruction. An AntNet-FA ant comes home as one of three kinds of bee, by the quality of its
 * trip.
 */
#include <zebra.h>

#include "antd/engine/algorithm/antnet.h"
#include "antd/engine/colony/internal.h"
#include "antd/engine/link/internal.h"

enum ant_bee_kind ant_bee_kind(const struct ant_config *config, double quality, double chance)
{
	if (chance < pow(quality, config->bee_exponent))
		return ANT_BEE_RECRUITS;
	if (1 - chance < pow(1 - quality, config->bee_exponent))
		return ANT_BEE_ABANDONS;
	return ANT_BEE_KEEPS;
}

static double quality(const struct ant_dest *dest, double time)
{
	return dest->model.samples ? fmin(dest->model.best / time, 1) : 1;
}

static void trip(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *via,
		 double time, bool own)
{
	const struct ant_config *config = &engine->config;
	enum ant_bee_kind kind = ant_bee_kind(config, quality(dest, time), ant_random_unit(engine));

	if (kind == ANT_BEE_ABANDONS) {
		ant_pheromone_penalize(engine, dest, via, config->maximum_reinforcement);
		engine->stats.penalties++;
	}
	if (!ant_antnet_accepts(engine, dest, via, time, own))
		return;
	if (kind == ANT_BEE_ABANDONS)
		ant_model_add(config, &dest->model, time);
	else
		ant_antnet_learn(engine, dest, via, time);
	/* It dances only at its own hive. */
	if (kind == ANT_BEE_RECRUITS && own && config->communicator_ants)
		ant_communicate(engine, via, &(struct ant_communicator){ dest->id, time });
}

/* A neighbour's dance is followed if the source is as good as those known here. */
static void tip(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *via,
		const struct ant_communicator *dance)
{
	double time = dance->time + ant_link_estimate(engine, via);

	if (time <= ant_model_upper_limit(&engine->config, &dest->model))
		ant_antnet_learn(engine, dest, via, time);
}

const struct ant_algorithm ant_ant_bee = {
	.name = "ant-bee",
	.attract = ant_antnet_attract,
	.trip = trip,
	.tip = tip,
	.tick = ant_antnet_tick,
	.lose = ant_options_lose,
	.share = ant_antnet_share,
};
