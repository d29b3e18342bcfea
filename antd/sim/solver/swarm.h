// SPDX-License-Identifier: GPL-2.0-or-later
/* Particle-swarm search (Kennedy and Eberhart) for the least cost in the unit cube. */
#ifndef ANTD_SIM_SOLVER_SWARM_H
#define ANTD_SIM_SOLVER_SWARM_H

#include <stddef.h>
#include <stdint.h>

struct sim_swarm_problem {
	size_t dimensions;
	size_t particles;
	size_t rounds;
	uint64_t seed;
	double (*cost)(void *arg, const double *position);
	void *arg;
};

/* One particle starts at `best`, which is left at the best position found. Returns its cost. */
double sim_swarm_search(const struct sim_swarm_problem *problem, double *best);

#endif
