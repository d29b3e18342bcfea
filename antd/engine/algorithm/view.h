// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * All that an algorithm sees of its router, and all that it can do. A view is a copy, and holds for
 * one event. Only the pheromones and the algorithm's own state can be written. Times are in seconds
 * and rates in bit/s.
 */
#ifndef ANT_ALGORITHM_VIEW_H
#define ANT_ALGORITHM_VIEW_H

#include "antd/engine/algorithm/registry.h"
#include "antd/engine/base/statistics.h"
#include "antd/engine/base/units.h"
#include "antd/engine/colony/habits.h"

/* One neighbour, as a way to the destination. Every view lists the neighbours in the same order. */
struct ant_hop_view {
	float *pheromone;
	void *state; /* `hop_size` bytes, zero at first */

	uint32_t link_id, router_id;
	uint8_t weight;
	bool doubted;  /* it offers a way, but only as a last resort */
	bool eligible; /* as good a way as the destination has */
	bool usable;   /* eligible and feasible: it may carry traffic */

	double link_distance, distance; /* delay at rest: to the neighbour, and all the way */
	double rtt, utilization;	/* of the link */
	double delivery;		/* the share of packets that arrive, all the way */
	struct ant_offer offer;		/* only in a tick, and for ANT_BY_COST */
};

struct ant_view {
	const struct ant_config *config;
	const struct ant_statistics *stats;
	ant_time_t now;
	uint32_t router_id;
	void *router_state; /* `router_size` bytes, zero at first */

	const struct ant_hop_view *hops;
	size_t hop_count;

	/* With no destination in view `id` is 0, and only the hops' links are described. */
	ant_dest_id_t id;
	void *state; /* `dest_size` bytes, zero at first */
	bool local, routed, on_demand;
	bool in_doubt; /* its only ways are last resorts */
	bool seeding;  /* it is new, and still follows the least delay */
	bool idle;
	/* A change of its weights would move live flows to other hops. */
	bool moves_flows;
	double rate;	  /* of its traffic */
	double cost;	  /* the mean over the weights */
	ant_time_t flown; /* when a flood from it last came */
};

#define ant_each_hop(view, name)                                                                   \
	for (const struct ant_hop_view *(name) = (view)->hops;                                     \
	     (name) < (view)->hops + (view)->hop_count; (name)++)

/* Whether `then`, which is 0 for "never", lies within the last `span`. */
static inline bool ant_view_within(const struct ant_view *view, ant_time_t then, ant_time_t span)
{
	return then && view->now - then < span;
}

/* The same neighbour in another view. */
static inline const struct ant_hop_view *ant_same_hop(const struct ant_view *view,
						      const struct ant_hop_view *hop,
						      const struct ant_view *other)
{
	return &other->hops[hop - view->hops];
}

/*
 * Another destination, by id or by index; NULL if there is none. It holds until the next such call.
 */
const struct ant_view *ant_view_find(const struct ant_view *view, ant_dest_id_t id);
const struct ant_view *ant_view_at(const struct ant_view *view, size_t index);

/*
 * The usable hop with the least delay; and of those about as near, the least loaded. May be NULL.
 */
const struct ant_hop_view *ant_view_nearest(const struct ant_view *view);
const struct ant_hop_view *ant_view_least_loaded(const struct ant_view *view);
/* The time that a packet would take to reach the neighbour now. */
double ant_view_crossing_time(const struct ant_view *view, const struct ant_hop_view *hop);
/* In [0, 1). */
double ant_view_random(const struct ant_view *view);
/* Up to a tenth less than `interval`. */
ant_time_t ant_view_jitter(const struct ant_view *view, ant_time_t interval);

/* Asks an unfeasible neighbour to become feasible, for traffic or as a backup hop. */
void ant_view_request(const struct ant_view *view, const struct ant_hop_view *hop);
void ant_view_request_backup(const struct ant_view *view, const struct ant_hop_view *hop);
void ant_view_count_penalty(const struct ant_view *view);

/* Communicator ants: to one neighbour, or to every one but `except`, which may be NULL. */
void ant_view_report_to(const struct ant_view *view, const struct ant_hop_view *hop,
			const struct ant_report *report);
void ant_view_report(const struct ant_view *view, const struct ant_hop_view *except,
		     const struct ant_report *report);
/* Floods: the number of this router's next, and which copy this is of the destination's. */
uint32_t ant_view_next_flight(const struct ant_view *view);
uint32_t ant_view_flight_copy(const struct ant_view *view, uint32_t flight);
void ant_view_start_sweep(const struct ant_view *view);
/* Asks the destination for a sweep. */
void ant_view_request_sweep(const struct ant_view *view);

#endif
