// SPDX-License-Identifier: GPL-2.0-or-later
/* Shortest paths towards one destination, and the load that they put on each arc. */
#ifndef ANTD_SIM_SOLVER_PATHS_H
#define ANTD_SIM_SOLVER_PATHS_H

#include "antd/sim/input/demand.h"

struct sim_paths {
	const struct sim_topology *topology;
	const double *costs; /* by arc: positive, or INFINITY for an arc that may not be used */
	double *distances;   /* by node */
	uint32_t *order;     /* the nodes that reach the destination, nearest first */
	uint32_t reached;
	uint32_t *frontier;
	double *passing;
};

void sim_paths_init(struct sim_paths *paths, const struct sim_topology *topology);
void sim_paths_fini(struct sim_paths *paths);
void sim_paths_find(struct sim_paths *paths, const double *costs, uint32_t destination);

/* Whether the arc begins a shortest path. */
bool sim_paths_uses(const struct sim_paths *paths, uint32_t arc);

/*
 * Adds to `loads` (by arc) the demand for the destination, which each node splits evenly over
 * its shortest paths if `multipath` is set and otherwise sends along the first.
 */
void sim_paths_carry(struct sim_paths *paths, const struct sim_demand *demand, bool multipath,
		     double *loads);

/* A cost of 1 for every arc. The caller frees the array. */
double *sim_hop_costs(const struct sim_topology *topology);

/* The total bit/s that hop-count ECMP carries before the first link fills. */
double sim_ecmp_capacity(const struct sim_topology *topology, const struct sim_demand *demand);

/* The same for ECMP by other costs. */
double sim_ecmp_capacity_by(const struct sim_topology *topology, const struct sim_demand *demand,
			    const double *costs);

#endif
