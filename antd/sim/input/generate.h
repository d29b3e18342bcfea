// SPDX-License-Identifier: GPL-2.0-or-later
/* Topologies made from a specification such as "grid:4x5" or "random:20,seed=3". */
#ifndef ANTD_SIM_INPUT_GENERATE_H
#define ANTD_SIM_INPUT_GENERATE_H

#include "antd/sim/input/scenario.h"

struct sim_shape {
	uint32_t columns; /* of a grid */
	double degree;	  /* mean */
	double delay;	  /* seconds; negative: the generator's own choice */
	double speed;	  /* of moving nodes, in radio ranges a second */
	double seed;
	double duration; /* for which movement is worked out */
};

bool sim_is_generator(const char *text);

/* Moving nodes add their links' comings and goings, up to `duration` seconds, to `scenario`. */
bool sim_generate(struct sim_topology *topology, struct sim_scenario *scenario, const char *text,
		  double duration, struct sim_error *error);

/* Links the nodes that `topology` already has, as they wander by random waypoints. */
bool sim_generate_movement(struct sim_topology *topology, struct sim_scenario *scenario,
			   const struct sim_shape *shape, struct sim_error *error);

#endif
