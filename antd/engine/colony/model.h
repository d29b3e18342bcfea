// SPDX-License-Identifier: GPL-2.0-or-later
/* The state of the colony. */
#ifndef ANT_COLONY_MODEL_H
#define ANT_COLONY_MODEL_H

#include "antd/engine/colony/habits.h"
#include "antd/engine/ondemand/model.h"
#include "antd/engine/uplink/model.h"

struct ant_step {
	uint32_t router_id;
	float delay; /* to reach it */
};

#define ANT_TRIPS_KEPT 12

struct ant_trip {
	struct ant_step *steps; /* darr, from the first hop to the destination */
	ant_time_t returned;
	double share; /* of this router's traffic that takes the path; NAN unless a scout found it
		       */
};

/* The way from a router to one of its neighbours. Its capacity is 0 if it is unknown. */
struct ant_surveyed_link {
	uint32_t router_id;
	struct ant_name interface;
	double delay, queue, capacity, sent, load, loss;
};

struct ant_surveyed_uplink {
	struct ant_name interface;
	enum ant_uplink_state state;
	double capacity[ANT_DIRECTIONS], rate[ANT_DIRECTIONS];
};

struct ant_survey {
	struct ant_surveyed_link *links;     /* darr */
	struct ant_surveyed_uplink *uplinks; /* darr */
	uint32_t warnings;
	ant_time_t taken; /* 0 if there has been none */
};

/* The scouts to one destination. */
struct ant_scouting {
	uint8_t traces_due, traces_out;
	ant_time_t traced; /* when the last of those left */

	bool surveying;
	uint8_t survey_tries;		  /* that are left */
	ant_time_t given_up;		  /* when the last try is, or was */
	struct ant_survey survey, coming; /* the last whole one, and the pages of the next */
};

struct ant_hop_colony {
	float pheromone;
	/* What the neighbour has told of its paths. */
	float cost, congestion, headroom, loss;
	float told_cost, told_headroom;
	bool cost_queued;
	/* The hop differs too much from the bonded ones to join them. */
	bool unequal;
	bool cost_is_news;     /* told once only, and so perhaps lost */
	ant_time_t cost_heard; /* 0: never, or it routes through this router */
	ant_time_t cost_told;
};

struct ant_spray {
	bool bonded;
	bool crowded; /* several flows fill it */
	/* When the bond last was not full, or carried a lone flow. */
	ant_time_t uncrowded;
	const char *reason; /* static text; NULL unless spraying was considered */
};

struct ant_bonded_hop {
	const struct ant_neighbor *neighbor;
	double delay; /* to the destination, without the queue that is booked */
	double rate;  /* of the path, if it is narrower than its first link; or else 0 */
};

/* The hops over which a destination is sprayed, from the nearest. */
struct ant_bond {
	struct ant_bonded_hop hops[ANT_MAX_HOPS];
	size_t count;
	bool by_weight; /* as the papers' algorithms do it, and not by the time of arrival */
	/* So many of the first hops are kept for thin flows alone. */
	size_t too_near;
};

/* A destination's real-time packets. */
struct ant_realtime {
	double rate;
	uint64_t bytes; /* since the last tick */
	ant_time_t seen, moved;
};

struct ant_dest_colony {
	struct ant_hop_colony *hops;		 /* darr, by neighbour slot */
	double cost, congestion, headroom, loss; /* over all of the next hops */
	ant_time_t backup_dismissed;
	struct ant_spray spray;
	struct ant_realtime realtime;

	/* The last flood from that router. */
	uint32_t flight, flight_copies;
	ant_time_t flown;

	struct ant_trip *trips;	       /* darr, newest last */
	struct ant_scouting *scouting; /* NULL until an operator has asked */
};

struct ant_neighbor_colony {
	struct ant_report *reports; /* darr: to be sent */
	struct ant_dest **costs;    /* darr: to be sent */
	bool costs_due;
	double sampled_rate; /* of all destinations, while packets are sprayed */
};

struct ant_colony {
	struct ant_habits habits;
	ant_time_t next_ant, last_launch;
	bool scouting;
	bool spraying; /* the kernel can, and is to */
	double ants_under_way;
	double surprise;		    /* how far recent trips fell from those before */
	struct ant_kept_share *kept_shares; /* darr */
};

/* A pheromone kept over a graceful restart. */
struct ant_kept_share {
	ant_dest_id_t dest;
	uint32_t link_id, router_id;
	float pheromone;
};

/* The price to the destination through this neighbour; INFINITY while it is unmeasured. */
double ant_cost_via(const struct ant_engine *engine, const struct ant_dest *dest,
		    const struct ant_neighbor *neighbor);
/* The part of the destination's traffic that this neighbour gets. */
double ant_hop_share(const struct ant_engine *engine, const struct ant_dest *dest,
		     const struct ant_neighbor *neighbor);
/* Whether the answer to ant_engine_scout() is still worth waiting for. */
bool ant_scouts_are_out(const struct ant_engine *engine, ant_dest_id_t id, ant_time_t now);
/* This router's own survey, which the caller frees. */
void ant_survey_own(const struct ant_engine *engine, struct ant_survey *survey);
void ant_survey_free(struct ant_survey *survey);
/* It is empty unless the destination is sprayed, and has only hops of its newest install. */
void ant_spray_bond(const struct ant_engine *engine, const struct ant_dest *dest,
		    struct ant_bond *bond);
/* The hop that real-time packets would take now. NULL if they go like any others. */
struct ant_neighbor *ant_realtime_hop(const struct ant_engine *engine, const struct ant_dest *dest);
/* A few words of static text on why the neighbour has the weight that it has, or none. */
const char *ant_hop_explain(const struct ant_engine *engine, const struct ant_dest *dest,
			    const struct ant_neighbor *neighbor);

/* The hop for a new real-time flow to a set of origins, which then keeps it. NULL if it has none.
 */
const struct ant_neighbor *ant_realtime_origin(const struct ant_engine *engine,
					       const struct ant_dest *set);

#endif
