// SPDX-License-Identifier: GPL-2.0-or-later
/* What a network could carry with one link lost or doubled, by calculation alone. */
#ifndef ANTD_SIM_WHATIF_BOUNDS_H
#define ANTD_SIM_WHATIF_BOUNDS_H

#include "antd/sim/input/demand.h"

#define SIM_RANKED 5
#define SIM_UPGRADE_FACTOR 2
/* Figures closer than this are the same, but for the solver's rounding. */
#define SIM_BOUND_MARGIN 1.001

/* Totals are the bit/s at which the first link fills. */
struct sim_bound {
	uint32_t arc; /* the link that changed */
	double today; /* under ECMP by the links' costs */
	double optimum;
	double cut_off; /* the share of the demand that has no path left */
};

struct sim_ranking {
	size_t count; /* the first SIM_RANKED of them are kept */
	/* The links that were less likely to matter, and that there was no time to try. */
	size_t untried;
	struct sim_bound best[SIM_RANKED];
};

struct sim_bounds {
	struct sim_bound intact;
	struct sim_ranking full;    /* the links that set the optimum */
	struct sim_ranking bridges; /* most cut off first */
	struct sim_ranking
		/* The other links whose failure loses anything, with the lowest optimum first. */
		failures;
	struct sim_ranking upgrades; /* that gain anything, highest optimum first */
};

/* A copy with costs fixed, all rates times `scale`, and one link's times `factor`; 0 removes it. */
struct sim_topology sim_topology_vary(const struct sim_topology *topology, double scale,
				      uint32_t arc, double factor);

bool sim_bounds_find(struct sim_bounds *bounds, const struct sim_topology *topology,
		     const struct sim_demand *demand, struct sim_error *error);

static inline size_t sim_ranking_kept(const struct sim_ranking *ranking)
{
	return ranking->count < SIM_RANKED ? ranking->count : SIM_RANKED;
}

#endif
