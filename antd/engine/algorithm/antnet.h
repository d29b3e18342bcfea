// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The parts of AntNet (Di Caro and Dorigo, 1998) that its descendants share. Equations are numbered
 * as in the Abira thesis (Imas Rodriguez, 2013).
 */
#ifndef ANT_ALGORITHM_ANTNET_H
#define ANT_ALGORITHM_ANTNET_H

#include <zebra.h>

#include "darr.h"

#include "antd/engine/algorithm/algorithm.h"

struct ant_antnet_params {
	double window_coefficient;
	double confidence;
	double best_time_weight;
	double confidence_weight;
	double squash;
	double maximum_reinforcement;
	bool even_start;
	bool failure_recovery;
	double recovery_memory;
	double occurrence_threshold;
	double occurrence_offset;
	double occurrence_spread;
	double evaporation;
	double ageing;
};

static inline const struct ant_antnet_params *ant_antnet_params(const struct ant_config *config)
{
	return ant_params_of(config, &ant_antnet);
}

/* The statistical model of the trip times to a destination. */
struct ant_trip_model {
	uint32_t samples, window_samples;
	double mean, variance, best;
};

/* The pheromone of a lost hop, which may come back. */
struct ant_lost_share {
	uint32_t link_id, router_id;
	float pheromone;
};

/* A descendant's state for a destination begins with this. */
struct ant_antnet_dest {
	struct ant_trip_model model;
	struct ant_lost_share *lost_shares; /* darr */
	bool started;			    /* its seeding is over */
};

struct ant_antnet_hop {
	float excess; /* summed over its slow trips */
};

/* trip_model.c */
void ant_model_add(const struct ant_config *config, struct ant_trip_model *model, double time);
double ant_model_upper_limit(const struct ant_config *config, const struct ant_trip_model *model);
double ant_model_reinforcement(const struct ant_config *config, const struct ant_trip_model *model,
			       double time);
double ant_squash(const struct ant_config *config, double reinforcement, unsigned int neighbors);

/* window.c: the latest values, oldest overwritten first. */
struct ant_window {
	float *values; /* darr */
	uint32_t next;
};

void ant_window_add(struct ant_window *window, double value, uint32_t size);
/* INFINITY if it is empty. */
double ant_window_least(const struct ant_window *window);
double ant_window_mean(const struct ant_window *window);
double ant_window_deviation(const struct ant_window *window);

/* options.c */
void ant_options_tick(const struct ant_view *view, double elapsed);
void ant_options_lose(const struct ant_view *view, const struct ant_hop_view *hop);
void ant_options_watch(const struct ant_view *view, const struct ant_hop_view *hop, double time);

/* antnet.c */
static inline struct ant_trip_model *ant_antnet_model(const struct ant_view *view)
{
	return &((struct ant_antnet_dest *)view->state)->model;
}

/* The confidence filter. */
bool ant_antnet_accepts(const struct ant_view *view, const struct ant_hop_view *hop,
			const struct ant_news *trip);
void ant_antnet_learn(const struct ant_view *view, const struct ant_hop_view *hop, double time);
void ant_antnet_tick(const struct ant_view *view, double elapsed);
void ant_antnet_release(void *state);
bool ant_antnet_describe(const void *state, struct ant_trip_times *times);

/* What they all have in their `struct ant_algorithm`. */
#define ANT_ANTNET_FAMILY                                                                          \
	.hop_size = sizeof(struct ant_antnet_hop), .tick = ant_antnet_tick,                        \
	.describe = ant_antnet_describe

#endif
