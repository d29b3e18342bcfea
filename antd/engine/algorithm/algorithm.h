// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An algorithm decides how pheromone is laid. Neighbours, trails, prefixes and the split are not
 * its concern, so it cannot cause a loop. To add one, write its file and list it in registry.h and
 * in the YANG model.
 */
#ifndef ANT_ALGORITHM_ALGORITHM_H
#define ANT_ALGORITHM_ALGORITHM_H

#include "antd/engine/algorithm/model.h"
#include "antd/engine/algorithm/view.h"

/* Only `name` and `tick` are required. */
struct ant_algorithm {
	const char *name;
	struct ant_habits habits;
	const struct ant_param *params;
	/* Of its state: for the router, for each destination, and for each hop to one. */
	size_t router_size, dest_size, hop_size;

	/* Each tick, for each destination that can be reached. */
	void (*tick)(const struct ant_view *view, double elapsed);
	/* Each tick, with this router in view, if it launches ants of its own. */
	void (*launch)(const struct ant_view *view);
	void (*notify)(const struct ant_view *view, const struct ant_hop_view *hop,
		       const struct ant_news *news);
	unsigned int hears; /* the news that it wants, as ANT_HEARS() bits */

	/* These take its state for a destination: to free what that points to, and to show it. */
	void (*release)(void *state);
	bool (*describe)(const void *state, struct ant_trip_times *times);
};

#define ANT_HEARS(kind) (1U << ANT_NEWS_##kind)

/* common.c: pieces that several algorithms are made of. */
/* Spreads the share of lost hops over the rest, and keeps each at about `floor` or more. */
void ant_pheromone_normalize(const struct ant_view *view, double floor);
void ant_pheromone_reinforce(const struct ant_view *view, const struct ant_hop_view *hop,
			     double reinforcement);
void ant_pheromone_penalize(const struct ant_view *view, const struct ant_hop_view *hop,
			    double penalty);
/* Sets pheromones in proportion to a score, and asks for the best hop if it is not feasible. */
void ant_pheromone_score(const struct ant_view *view,
			 double (*score)(const struct ant_view *view,
					 const struct ant_hop_view *hop));
/* Asks the unfeasible hop with the most pheromone, if that is over `least`, to become feasible. */
void ant_request_strongest(const struct ant_view *view, double least);
/* The pheromone that an unfeasible hop needs to be clearly better than every usable one. */
double ant_pheromone_to_beat(const struct ant_view *view);

/* The root of the sweeps, or the representative of a region. */
struct ant_leader {
	uint32_t id;
	bool configured;
	ant_time_t heard;
};

/* True if the offer leads: it is better than the present leader, or that one is silent. */
bool ant_leader_offer(struct ant_leader *leader, struct ant_leader offer, ant_time_t patience);

#endif
