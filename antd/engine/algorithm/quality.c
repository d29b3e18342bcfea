// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Shares by path quality (Novikov, Ivutin and Pestin, 2024): the root of delivery over delay. Paths
 * under the quality floor are left out by the trails.
 */
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"

struct way {
	float delay; /* smoothed */
	bool learned;
};

static void notify(const struct ant_view *view, const struct ant_hop_view *hop,
		   const struct ant_news *trip)
{
	struct way *way = hop->state;

	way->delay +=
		(float)((trip->time - way->delay) * (way->learned ? view->config->model_decay : 1));
	way->learned = true;
}

static double score(const struct ant_view *view, const struct ant_hop_view *hop)
{
	const struct way *way = hop->state;

	return sqrt(hop->delivery / (way->learned ? way->delay : hop->distance));
}

static void tick(const struct ant_view *view, double elapsed)
{
	ant_pheromone_score(view, score);
}

const struct ant_algorithm ant_quality = {
	.name = "quality",
	.hop_size = sizeof(struct way),
	.tick = tick,
	.notify = notify,
	.hears = ANT_HEARS(TRIP),
};
