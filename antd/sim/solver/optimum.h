// SPDX-License-Identifier: GPL-2.0-or-later
/* The most that any routing can carry of a demand: the maximum concurrent flow. */
#ifndef ANTD_SIM_SOLVER_OPTIMUM_H
#define ANTD_SIM_SOLVER_OPTIMUM_H

#include "antd/sim/input/demand.h"

#define SIM_MAX_OPTIMUM_NODES 300

enum sim_optimum_goal {
	SIM_OPTIMUM_TOTAL,
	SIM_OPTIMUM_FEWEST_HOPS, /* the total when only fewest-hop paths may be used */
	SIM_OPTIMUM_SPLIT,	 /* the total, and a loop-free way to carry it */
	SIM_OPTIMUM_PRICES,	 /* the total, and which arcs limit it */
};

struct sim_optimum {
	double total; /* bit/s carried when the first link fills */
	/* SIM_OPTIMUM_SPLIT only: a node's share for each arc, at [destination * arcs + arc]. */
	double *split;
	/*
	 * Only for SIM_OPTIMUM_PRICES: each arc's dual price. The prices add up to 1. If an arc's
	 * price is 0, making it faster would not raise the optimum.
	 */
	double *prices;
	double work; /* pivots times rows: like a time, but the same on every run */
};

/* The caller frees optimum->split and optimum->prices with sim_free(). */
bool sim_optimum_solve(struct sim_optimum *optimum, const struct sim_topology *topology,
		       const struct sim_demand *demand, enum sim_optimum_goal goal,
		       struct sim_error *error);

#endif
