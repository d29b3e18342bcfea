// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The engine's state. Callers may read it, for show commands and the like, and never write it.
 * Delays and costs are in seconds, and rates in bit/s. Arrays marked darr are libfrr's.
 */
#ifndef ANT_MODEL_H
#define ANT_MODEL_H

#include "darr.h"
#include "typerb.h"
#include "typesafe.h"

#include "antd/engine/engine.h"
#include "antd/engine/statistics.h"

/* A token bucket. Essential traffic may overdraw it. */
struct ant_bucket {
	double tokens;
	ant_time_t filled;
};

/* What a link's readings say. */
struct ant_meter {
	struct ant_link_reading last;
	ant_time_t read;
	double rate;	       /* as given; 0 if unknown */
	double sent;	       /* lately */
	double received;       /* lately */
	double load;	       /* offered: what was sent, dropped or added to the queue */
	double queue_delay;    /* smoothed */
	double excess;	       /* the share of the last reading's load that did not get out */
	ant_time_t congested;  /* when the queue last dropped or stood long */
	ant_time_t backlogged; /* since when every reading has found a queue */
	ant_time_t carried;    /* when data last left */
};

struct ant_link {
	uint32_t id;
	struct ant_link_config config;
	struct ant_keyring *keys; /* NULL without authentication */
	struct ant_meter meter;
	struct ant_bucket budget, arrivals;
	ant_time_t next_discovery, discovery_gap;
	uint32_t neighbor_count;
	uint64_t control_bytes, control_bytes_read;
	/* Why the last packet was refused here, and when. */
	const char *refusal;
	ant_time_t refused;
};

/* The least of the recent samples. */
struct ant_minimum {
	int64_t current, previous;
	ant_time_t rotated;
};

/* What hellos say of the way to a neighbour. */
struct ant_gauge {
	bool measured;
	double rtt;	      /* smoothed, with queues */
	double delay;	      /* one way, without queues */
	double queue_delay;   /* towards the neighbour, wherever the queue is */
	double loss;	      /* towards the neighbour, apart from congestion here */
	double capacity;      /* the link's rate, or less if less gets through; 0 if unknown */
	double price;	      /* what traffic pays to cross */
	double peer_received; /* the rate at which the neighbour's interface receives */

	struct ant_minimum least_rtt, least_outbound, least_inbound;
	uint32_t outbound_origin, inbound_origin;
	uint32_t peer_stamp;
	ant_time_t peer_stamp_arrived;
	uint32_t reported_number, reported_count, loss_memory;
	double least_wait;   /* of the hellos since the last tick; INFINITY if none */
	double hidden_queue; /* beyond this router's own */
	ant_time_t hidden_queue_since;
	double inferred_capacity;
};

struct ant_unacked {
	uint8_t *data;
	size_t length;
};

/* Updates reach a neighbour once and in order. */
struct ant_channel {
	struct ant_unacked *window; /* darr; the first has number `acked` + 1 */
	uint32_t acked, received;
	size_t sent;		  /* how much of the window has left */
	bool prompt;		  /* something in the window is urgent */
	ant_time_t waiting_since; /* for an acknowledgement */
	ant_time_t retransmit, backoff;
};

struct ant_session {
	uint32_t local, peer;
	/* Offered to a neighbour that seems to start anew; its echo proves that it has. */
	uint32_t standby;
	uint32_t sent_number, highest_number, received_count;
	uint64_t seen; /* bit n: highest_number - n has arrived */
	ant_time_t challenged;
	bool echoed; /* the last challenge echoed a nonce of the peer */
};

struct ant_neighbor {
	struct ant_link *link;
	uint32_t router_id;
	uint32_t slot; /* index in the engine's `neighbors` and in each destination's `hops` */
	struct ipaddr address;
	struct in_addr ipv4;
	struct in6_addr ipv6;

	bool up;      /* two-way; until then it is a mere candidate */
	bool suspect; /* fell silent, or no longer hears this router */
	bool silent;  /* the first of those two */
	bool unheard; /* the second */
	bool small;
	bool draining;	 /* its end of the link is */
	bool damped;	 /* flaps too often */
	bool restarting; /* gracefully */
	bool wants_costs, introduced, introduction_due;
	ant_time_t since, heard, expires, hold_time, suspected, peer_congested;
	double patience; /* the intervals of silence that its congestion would explain */
	ant_time_t patience_set, peer_interval;
	ant_time_t probing_until, last_sent, last_hello, send_by;
	struct ant_bucket haste;
	bool costs_due;

	struct ant_session session;
	struct ant_channel channel;
	struct ant_gauge gauge;
	ant_dest_id_t *trail_queue, *prefix_queue; /* darr */
	struct ant_communicator *communicators;	   /* darr */
	struct ant_request *requests;		   /* darr */
	uint32_t cost_cursor;
};

struct ant_communicator {
	ant_dest_id_t dest;
	double time;
	/* BeeHive's; `flight` is 0 in any other. */
	double queued;
	uint32_t flight, range, representative;
};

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
	bool urgent, passed_on;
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

	bool subscribed; /* to a trail that was discovered on demand */
	bool advert_queued, prefixes_queued, resend_wanted;
	bool cost_is_news;	/* told once only, and so perhaps lost */
	uint32_t prefixes_sent; /* the version up to which the neighbour has them */
};

/* AntNet's statistical model of the trip times to a destination. */
struct ant_trip_model {
	uint32_t samples, window_samples;
	double mean, variance, best;
};

/* The latest values, oldest overwritten first. */
struct ant_window {
	float *values; /* darr */
	uint32_t next;
};

struct ant_traffic {
	double rate, latest_rate;
	/* The chance that two packets belong to the same flow. */
	double concentration;
	uint64_t bytes;
	uint32_t flows[8], samples;
	ant_time_t seen;
};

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

PREDECL_HASH(ant_dest_table);
PREDECL_HASH(ant_prefix_table);
PREDECL_RBTREE_UNIQ(ant_claim_log);

/* The prefixes of one router, in the order in which they last changed. */
struct ant_catalog {
	struct ant_claim_log_head log;
	uint64_t epoch;
	/* Claims up to this position are of an earlier epoch, and stand until this one is complete.
	 */
	uint64_t base;
	uint32_t version, complete_at, withdrawn;
	ant_time_t next_resend, received;
	bool truncated; /* at the limit on prefixes */
};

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

/* One router's word that it originates a prefix, or no longer does. */
struct ant_claim {
	struct ant_claim_log_item item;
	struct ant_claim *next; /* of the same prefix, by rising router id */
	struct ant_prefix *prefix;
	struct ant_dest *origin;
	uint64_t position; /* the catalog's base plus the claim's version */
	struct ant_origination origination;
	bool withdrawn, was_flooded;
};

struct ant_prefix {
	struct ant_prefix_table_item item;
	struct prefix prefix;
	struct ant_claim *claims;
	struct ant_route route;
	struct ant_dest *anycast;
	/* Where it goes without a claim: a trail that was sought, or a small router's default. */
	struct ant_dest *fallback;
	bool anycast_local;
	/* The set of origins that it will join at `review_at`, if that still stands. */
	uint32_t candidate;
	bool served; /* some origin of it can be reached */
	bool held;
	ant_time_t review_at; /* the end of a hold, or of the wait for a set to stand */
};

struct ant_flap {
	uint32_t link_id, router_id;
	double penalty;
	bool damped;
	ant_time_t updated;
};

/* A search for a route that has passed here. */
struct ant_seek {
	uint32_t asker, number;
	struct prefix address;
	uint8_t least_length;
	uint32_t link_id, router_id; /* of the neighbour to answer; 0 for none */
	ant_time_t heard;
};

/* The root of the sweeps, or the representative of this router's region. */
struct ant_leader {
	uint32_t id;
	bool configured;
	ant_time_t heard;
};

/* A pheromone kept over a graceful restart, or the loss of its hop. */
struct ant_kept_share {
	ant_dest_id_t dest;
	uint32_t link_id, router_id;
	float pheromone;
};

struct ant_engine {
	struct ant_engine_options options;
	struct ant_config config;
	struct ant_statistics stats;
	ant_time_t now, started, next_tick, last_tick, next_ant;
	uint64_t random;
	/* Until this time the router listens, and neither installs nor advertises routes. */
	ant_time_t quiet_until;
	ant_time_t draining_since, stalled_until;
	bool quiet, settled, resumed, drained, dests_refused;
	struct ant_kept_share *kept_shares; /* darr */

	struct ant_link **links;	 /* darr */
	struct ant_neighbor **neighbors; /* darr by slot; a free slot is NULL */
	struct ant_flap *flaps;		 /* darr */

	struct ant_dest *self;
	struct ant_dest **dests; /* darr, `self` included */
	struct ant_dest_table_head dest_table;
	struct ant_dest **dirty; /* darr */
	struct ant_bucket install_budget;

	struct ant_prefix_table_head prefixes;
	struct ant_prefix **waiting; /* darr: those with a `review_at` */
	uint32_t claim_count;
	uint32_t prefix_lengths[2][IPV6_MAX_BITLEN + 1];
	ant_time_t last_originated;
	uint64_t rival_epoch; /* of a catalog that is going round under this router's id */
	uint32_t rivals_seen;

	struct ant_seek *seeks; /* darr, oldest first */
	struct ant_bucket seek_budget;
	struct ant_dest *default_via;

	struct ant_leader leader;
	ant_time_t next_flight, last_flight;
	uint64_t losses_seen;

	double traffic_rate;
	ant_time_t sampled;
	ant_time_t last_launch;
	bool scouting;
	double ants_under_way;
	double surprise; /* how far recent trips fell from their models */
};

uint32_t ant_dest_hash(const struct ant_dest *dest);
int ant_dest_compare(const struct ant_dest *a, const struct ant_dest *b);
DECLARE_HASH(ant_dest_table, struct ant_dest, item, ant_dest_compare, ant_dest_hash);

uint32_t ant_prefix_hash(const struct ant_prefix *prefix);
int ant_prefix_compare(const struct ant_prefix *a, const struct ant_prefix *b);
DECLARE_HASH(ant_prefix_table, struct ant_prefix, item, ant_prefix_compare, ant_prefix_hash);

int ant_claim_compare(const struct ant_claim *a, const struct ant_claim *b);
DECLARE_RBTREE_UNIQ(ant_claim_log, struct ant_claim, item, ant_claim_compare);

static inline struct ant_neighbor *ant_neighbor_from(const struct ant_engine *engine, size_t slot)
{
	for (; slot < darr_len(engine->neighbors); slot++)
		if (engine->neighbors[slot] && engine->neighbors[slot]->up)
			return engine->neighbors[slot];
	return NULL;
}

/* Declares `name` and runs it over the neighbours that are up. Its hop is dest->hops[slot]. */
#define ant_each_neighbor(engine, name)                                                            \
	for (struct ant_neighbor * (name) = ant_neighbor_from(engine, 0); (name);                  \
	     (name) = ant_neighbor_from(engine, (name)->slot + 1))

/* Each returns NULL if there is none. */
struct ant_link *ant_link_find(const struct ant_engine *engine, uint32_t link_id);
struct ant_dest *ant_dest_find(const struct ant_engine *engine, ant_dest_id_t id);
struct ant_prefix *ant_prefix_find(const struct ant_engine *engine, const struct prefix *prefix);
/* The longest routed prefix that covers `address`. */
struct ant_prefix *ant_prefix_match(const struct ant_engine *engine, const struct prefix *address);

/* The price to the destination through this neighbour; INFINITY while it is unmeasured. */
double ant_cost_via(const struct ant_engine *engine, const struct ant_dest *dest,
		    const struct ant_neighbor *neighbor);
/* Whether routing through the neighbour is certain not to loop. */
bool ant_hop_is_safe(const struct ant_dest *dest, const struct ant_hop *hop);
/* A few words of static text on why the neighbour has the weight that it has, or none. */
const char *ant_hop_explain(const struct ant_engine *engine, const struct ant_dest *dest,
			    const struct ant_neighbor *neighbor);

#endif
