// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The parts of AntNet (Di Caro and Dorigo, 1998) that its descendants share. Equations are numbered
 * as in the Abira thesis (Imas Rodriguez, 2013).
 */
#ifndef ANT_ANTNET_H
#define ANT_ANTNET_H

#include "antd/engine/algorithm/algorithm.h"

/* trip_model.c */
void ant_model_add(const struct ant_config *config, struct ant_trip_model *model, double time);
double ant_model_upper_limit(const struct ant_config *config, const struct ant_trip_model *model);
double ant_model_reinforcement(const struct ant_config *config, const struct ant_trip_model *model,
			       double time);
double ant_squash(const struct ant_config *config, double reinforcement, unsigned int neighbors);

/* window.c */
void ant_window_add(struct ant_window *window, double value, uint32_t size);
/* INFINITY if it is empty. */
double ant_window_least(const struct ant_window *window);
double ant_window_mean(const struct ant_window *window);
double ant_window_deviation(const struct ant_window *window);

/* ant_bee.c. `quality` and `chance` are from 0 to 1. */
enum ant_bee_kind {
	ANT_BEE_ABANDONS,
	ANT_BEE_KEEPS,
	ANT_BEE_RECRUITS
};
enum ant_bee_kind ant_bee_kind(const struct ant_config *config, double quality, double chance);

/* options.c */
void ant_options_tick(struct ant_engine *engine, struct ant_dest *dest, double elapsed);
void ant_options_lose(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *via);
void ant_options_watch(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *via,
		       double time);

/* antnet.c */
void ant_antnet_attract(const struct ant_engine *engine, const struct ant_dest *dest,
			double *attraction);
/* The confidence filter. */
bool ant_antnet_accepts(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *via,
			double time, bool own);
void ant_antnet_learn(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *via,
		      double time);
void ant_antnet_tick(struct ant_engine *engine, struct ant_dest *dest, double elapsed);
double ant_antnet_share(const struct ant_config *config, double pheromone);

#endif
