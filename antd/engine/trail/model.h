// SPDX-License-Identifier: GPL-2.0-or-later
/* The state of destinations and their hops. */
#ifndef ANT_TRAIL_MODEL_H
#define ANT_TRAIL_MODEL_H

#include "typesafe.h"

#include "antd/engine/colony/model.h"
#include "antd/engine/prefix/model.h"

/* Traffic flows only towards lower labels: a newer sequence number, or else a lower rank. */
struct ant_label {
	uint32_t sequence; /* 0: no label yet, which is higher than any */
	uint32_t rank;
};

enum ant_reach {
	ANT_UNREACHABLE,
	ANT_LAST_RESORT, /* over a path that is draining, poor or being repaired */
	ANT_REACHABLE,
};

struct ant_advert {
	struct ant_label label;
	enum ant_reach reach;
	float distance; /* delay without queues */
	float loss;
};

/* "Bring your label for `dest` below this one." */
struct ant_request {
	ant_dest_id_t dest;
	struct ant_label below;
	uint32_t asker;
	uint8_t stake; /* the percentage of its traffic that the asker would send */
	bool urgent, spare, passed_on;
	ant_time_t received;
};

/* One neighbour, as a way to one destination. */
struct ant_hop {
	struct ant_advert advert;
	float pheromone;
	/* The neighbour's mean price to the destination, and its spare rate. */
	float cost, room;
	ant_time_t cost_heard; /* 0: never, or it routes through this router */
	float told_cost, told_room;
	ant_time_t cost_told;
	float memory[2];    /* the algorithm's own */
	ant_time_t learned; /* when it wrote there */

	uint8_t weight;	   /* wanted */
	uint8_t requested; /* in the newest install */
	uint8_t installed; /* in the newest confirmed install */
	bool in_kernel;	   /* possibly: failed and unanswered installs count */

	uint8_t spare_requests; /* since its label last fell */
	bool subscribed;	/* to a trail that was discovered on demand */
	bool advert_queued, prefixes_queued, cost_queued, resend_wanted;
	bool cost_is_news;	/* told once only, and so perhaps lost */
	uint32_t prefixes_sent; /* the version up to which the neighbour has them */
};

PREDECL_HASH(ant_dest_table);

struct ant_dest {
	struct ant_dest_table_item item;
	ant_dest_id_t id;
	bool local; /* this router is it, or one of its set */

	struct ant_advert advert; /* its label only ever falls */
	struct ant_hop *hops;	  /* darr, by neighbour slot */
	struct ant_request *owed; /* darr: requests that are not met yet */
	enum ant_reach reach;	  /* the best that a safe hop offers */
	uint32_t newest_sequence;
	ant_time_t hop_lost, repair_since, next_request, next_wish, unreachable_since, seeded_until;
	struct ant_neighbor *standby; /* installed with the least weight, in case the hop fails */
	ant_time_t spare_asked, standby_dismissed;
	bool dirty;

	bool routed; /* the kernel has next hops for it */
	bool installing, installing_hops, reinstall, replay_prefixes;
	bool lost_hop_in_kernel, lost_hop_in_flight;
	ant_time_t next_split, next_install;

	struct ant_trip_model model;
	struct ant_window best_times, slow_times;
	struct ant_traffic traffic;
	double cost, room;		    /* means over the next hops */
	double memory[2];		    /* the algorithm's own */
	struct ant_kept_share *lost_shares; /* darr: pheromones of hops that may come back */
	/* The last sweep or flight of bees from that router, and the region that it is in. */
	uint32_t flight, flight_copies, representative;
	ant_time_t flown;

	/* For a trail that was discovered on demand: its prefix, and its last use; 0 once it
	 * lapses. */
	struct ant_prefix *sought;
	ant_time_t wanted;

	struct ant_trip *trips;	 /* darr, newest last */
	struct ant_step *survey; /* darr: that router's neighbours */
	ant_time_t surveyed;
	uint8_t scouts_due;

	struct ant_catalog catalog;
	uint32_t prefix_count;	/* routed to it */
	uint32_t anycast_users; /* prefixes that have exactly this set of origins */
	uint32_t local_users;	/* those of them that this router originates */
};

uint32_t ant_dest_hash(const struct ant_dest *dest);
int ant_dest_compare(const struct ant_dest *a, const struct ant_dest *b);
DECLARE_HASH(ant_dest_table, struct ant_dest, item, ant_dest_compare, ant_dest_hash);

#endif
