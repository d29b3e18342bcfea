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
	bool timed;	    /* its forward ants wait in the data queues */
	bool noisy;	    /* some of their hops are blind */
	bool single_path;   /* data takes only the strongest hop */
	bool sparing;	    /* it needs few of them, and few ticks while idle */
	bool wants_costs;   /* from its neighbours' communicator ants */
	bool keeps_standby; /* beside a busy lone hop; it needs the costs */

	/* How strongly each neighbour, by slot, draws a forward ant. */
	void (*attract)(const struct ant_engine *engine, const struct ant_dest *dest,
			double *attraction);
	/* A backward ant timed a path; `own` if this router launched it for that destination. */
	void (*trip)(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *via,
		     double time, bool own);
	/* A communicator ant told of a path from `via` onwards. */
	void (*tip)(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *via,
		    const struct ant_communicator *tip);
	/* An ant on any errand but a plain trip has come by. Its path ends at `from`, or here. */
	void (*visit)(struct ant_engine *engine, struct ant_neighbor *from, ant_msg_ant *ant);
	/* The errand of the next forward ant; a plain trip if NULL. */
	enum ant_errand (*errand)(struct ant_engine *engine);
	/* Each tick, in place of launching forward ants. */
	void (*fly)(struct ant_engine *engine);
	/* A neighbour is about to be removed. */
	void (*lose)(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *via);
	/* Each tick, for each destination that can be reached. */
	void (*tick)(struct ant_engine *engine, struct ant_dest *dest, double elapsed);
	/* Data is split in proportion to this; to the pheromone itself if NULL. */
	double (*share)(const struct ant_config *config, double pheromone);
};

extern const struct ant_algorithm ant_forager, ant_antnet, ant_antnet_fa, ant_abira, ant_ant_bee,
	ant_asr, ant_abc, ant_uniform, ant_quality, ant_sweep, ant_beehive;
/* What a small router runs, whatever is configured. */
extern const struct ant_algorithm ant_relay;

/* common.c */
/* By pheromone, with a little for every neighbour so that none goes unprobed. */
void ant_attract_curiously(const struct ant_engine *engine, const struct ant_dest *dest,
			   double *attraction);
/* Sets pheromones in proportion to a score, and asks for the best hop if it is not safe. */
void ant_pheromone_score(struct ant_engine *engine, struct ant_dest *dest,
			 double (*score)(const struct ant_engine *, const struct ant_dest *,
					 const struct ant_neighbor *));
/* Asks the unsafe neighbour with the most pheromone, if that is over `least`, to become safe. */
void ant_wish_for_strongest(struct ant_engine *engine, struct ant_dest *dest, double least);
/* The pheromone that an unsafe hop needs to be clearly better than every usable one. */
double ant_pheromone_to_beat(const struct ant_engine *engine, const struct ant_dest *dest);
/* True if it leads: it is better than the present leader, or that one is silent. */
bool ant_leader_offer(struct ant_engine *engine, uint32_t id, bool configured, ant_time_t patience);

#endif
