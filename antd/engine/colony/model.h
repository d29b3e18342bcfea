// SPDX-License-Identifier: GPL-2.0-or-later
/* The state of the colony. */
#ifndef ANT_COLONY_MODEL_H
#define ANT_COLONY_MODEL_H

#include "antd/engine/colony/habits.h"
#include "antd/engine/ondemand/model.h"

struct ant_step {
	uint32_t router_id;
	float delay; /* to reach it */
	float load;  /* in a survey: the share of the link in use */
};

#define ANT_TRIPS_KEPT 8

struct ant_trip {
	struct ant_step *steps; /* darr, from the first hop to the destination */
	ant_time_t returned;
};

struct ant_hop_colony {
	float pheromone;
	/* What the neighbour has told of its paths. */
	float cost, congestion, headroom, loss;
	float told_cost, told_headroom;
	bool cost_queued;
	bool unequal;	       /* to the hops that are bonded */
	bool cost_is_news;     /* told once only, and so perhaps lost */
	ant_time_t cost_heard; /* 0: never, or it routes through this router */
	ant_time_t cost_told;
};

struct ant_spray {
	bool bonded;
	bool crowded;	      /* several flows fill it */
	ant_time_t uncrowded; /* when that was last in doubt */
	const char *reason;   /* static text; NULL unless spraying was considered */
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
	bool by_weight;	 /* as the papers' algorithms do it, and not by the time of arrival */
	size_t too_near; /* so many of the first are for thin flows alone */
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

	struct ant_trip *trips;	 /* darr, newest last */
	struct ant_step *survey; /* darr: that router's neighbours */
	ant_time_t surveyed;
	uint8_t scouts_due;
};

struct ant_neighbor_colony {
	struct ant_report *reports; /* darr: to be sent */
	struct ant_dest **costs;    /* darr: to be sent */
	bool costs_due;
	double sampled_rate; /* of all destinations, while packets are sprayed */
};

struct ant_colony {
	struct ant_habits habits;
	ant_time_t next_ant, last_launch, last_scout;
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
