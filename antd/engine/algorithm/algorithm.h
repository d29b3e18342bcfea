// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An algorithm decides how pheromone is laid. Neighbours, trails, prefixes and the split are not
 * its concern, so it cannot cause a loop. To add one, write its file and list it in registry.c and
 * in the YANG model.
 */
#ifndef ANT_ALGORITHM_H
#define ANT_ALGORITHM_H

#include "antd/engine/internal.h"

/* Only `name` and `attract` are required. */
struct ant_algorithm {
	const char *name;
	bool timed;	  /* its forward ants wait in the data queues */
	bool noisy;	  /* some of their hops are blind */
	bool sparing;	  /* it needs few of them */
	bool wants_costs; /* from its neighbours' communicator ants */

	/* How strongly each neighbour, by slot, draws a forward ant. */
	void (*attract)(const struct ant_engine *engine, const struct ant_dest *dest,
			double *attraction);
	/* A backward ant timed a path; `own` if this router launched it for that destination. */
	void (*trip)(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *via,
		     double time, bool own);
	/* A communicator ant told of a path. The time includes the link to `via`. */
	void (*tip)(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *via,
		    double time);
	/* Each tick, for each destination that can be reached. */
	void (*tick)(struct ant_engine *engine, struct ant_dest *dest, double elapsed);
	/* Data is split in proportion to this; to the pheromone itself if NULL. */
	double (*share)(const struct ant_config *config, double pheromone);
};

extern const struct ant_algorithm ant_forager, ant_antnet, ant_antnet_fa, ant_abira;

#endif
