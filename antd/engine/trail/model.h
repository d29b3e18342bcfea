// SPDX-License-Identifier: GPL-2.0-or-later
/* The state of destinations and their hops. */
#ifndef ANT_TRAIL_MODEL_H
#define ANT_TRAIL_MODEL_H

#include "typesafe.h"

#include "antd/engine/check/model.h"

/* Traffic flows only towards lower labels: a newer seqno, or else a lower rank. */
struct ant_label {
	uint32_t seqno; /* 0: no label yet, which is higher than any */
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
	bool frozen; /* some path crosses a router that is in a graceful restart */
	bool renewing;
};

/* "Bring your label for `dest` below this one." */
struct ant_request {
	ant_dest_id_t dest;
	struct ant_label below;
	uint32_t asker;
	uint32_t demand; /* bit/s that the asker expects to send; 0 if it only wants a backup hop */
	bool urgent, passed_on;
	ant_time_t received;
};

struct ant_freeze_ack {
	ant_dest_id_t dest;
	uint32_t freeze;
};

/* What the samples of one destination's traffic say of one neighbour. */
struct ant_hop_traffic {
	ant_time_t came; /* when some last came from it, if it is alone on its link */
	/* The share of the traffic that came from it. */
	float brought;
	/* The share that went to it. With few flows, that can be far from its weight. */
	float share;
	/* The share of samples that went to it and were of the same flow as an earlier sample. */
	float matches;
};

/* One neighbour, as a way to one destination. */
struct ant_hop {
	struct ant_advert advert;
	uint8_t weight;	   /* wanted */
	uint8_t requested; /* in the newest install */
	uint8_t installed; /* in the newest confirmed install */
	/* The kernel may have this hop. Failed and unanswered installs count. */
	bool in_kernel;
	bool advert_queued;
	bool was_usable; /* when fixed weights were last reviewed */
	bool behind;	 /* it may route some of the destination's prefixes elsewhere */
	/*
	 * Whether the neighbour has ever been told of the destination, and whether that is being
	 * withheld from it now.
	 */
	bool told, withheld;
	/* The neighbour was offered the trail unfrozen, and has not acknowledged a freeze since. */
	bool offered;
	/* The number of the neighbour's freeze that this router has yet to acknowledge, or 0. */
	uint32_t freeze_ack_owed;
	/* This router's last request that it become feasible, and the wait before the next. */
	float asked_for;
	ant_time_t asked, request_gap;
	struct ant_hop_traffic traffic;
};

struct ant_traffic {
	double rate, latest_rate;
	double matches;	    /* the share of samples that were of the same flow as an earlier one */
	float last_match;   /* the same, of the last sample alone */
	uint32_t lone_flow; /* that has most of the traffic, or 0 */
	float expected;	    /* bit/s that the router is to be ready for, even while it has none */
	double sample_rate; /* a second */
	uint64_t bytes;
	uint32_t flows[8], samples, samples_counted;
	ant_time_t seen, carried; /* when there last was a sample, and more than chatter */
};

/* The install that the caller has yet to answer. */
enum ant_pending {
	ANT_PENDING_NONE,
	ANT_PENDING_HOPS,
	ANT_PENDING_REMOVAL,
};

/* A hop whose neighbour is gone, and whose label is therefore not known. */
enum ant_lost_hop {
	ANT_LOST_HOP_NONE,
	ANT_LOST_HOP_IN_KERNEL,
	ANT_LOST_HOP_PENDING, /* the pending install may put it there again */
};

PREDECL_HASH(ant_dest_table);

struct ant_dest {
	struct ant_dest_table_item item;
	ant_dest_id_t id;
	bool local;	 /* this router is it, or one of its set */
	bool needs_ipv6; /* on every link of the way */
	bool dirty;
	bool withheld; /* from some neighbour */

	struct ant_advert advert; /* its label only falls, except at the end of a renewal */
	struct ant_hop *hops;	  /* darr, by neighbour slot */
	struct ant_request *owed; /* darr: requests that are not met yet */
	enum ant_reach reach;	  /* the best that a feasible hop offers */
	uint32_t newest_seqno;
	uint32_t renewal; /* the notice that must be heeded before its label is forgotten, or 0 */
	ant_time_t repair_due, repair_since, next_request, unreachable_since;
	/* Until this time the trail is new, and follows the least delay. */
	ant_time_t seeded_until;
	struct ant_neighbor *backup; /* installed with the least weight, in case the hop fails */
	/* The hop for real-time packets. If it has no weight, it is installed like a backup hop. */
	struct ant_neighbor *realtime;

	bool routed; /* the kernel has next hops for it */
	bool reinstall, replay_prefixes;
	enum ant_pending pending;
	enum ant_lost_hop lost_hop;
	uint32_t
		*former_hops; /* darr, while resuming: the routers that the last run forwarded to */
	ant_time_t next_split, next_install;
	ant_time_t install_cost; /* 0 if unknown */
	struct ant_bucket changes;

	uint32_t freezes; /* how often its advert has become frozen */
	/*
	 * Until this time, a router that is no longer a neighbour may still use the trail unfrozen.
	 */
	ant_time_t offered_until;
	bool owes_freeze_acks;

	struct ant_traffic traffic;

	/* The parts of the layers above. */
	struct ant_dest_prefixes *prefixes;
	struct ant_dest_ondemand *ondemand; /* NULL unless it was sought */
	struct ant_dest_colony *colony;
	struct ant_dest_algorithm *algorithm;
	struct ant_dest_history *history; /* NULL unless it has lately had traffic */
};

uint32_t ant_dest_hash(const struct ant_dest *dest);
int ant_dest_compare(const struct ant_dest *a, const struct ant_dest *b);
DECLARE_HASH(ant_dest_table, struct ant_dest, item, ant_dest_compare, ant_dest_hash);

/*
 * Notices are served in rounds, and a notice is the number of the round that serves it. See
 * notice.c.
 */
struct ant_notices {
	uint32_t begun, heeded;
	/* A notice has been given that needs another round. */
	bool wanted;
	ant_time_t *due; /* darr: when each round that was acknowledged counts as heeded */
	/* Until this time, a router that is no longer a neighbour may still forward here. */
	ant_time_t unheard_until;
};

struct ant_neighbor_trails {
	ant_dest_id_t *adverts;		    /* darr: to be sent */
	struct ant_request *requests;	    /* darr: to be sent */
	struct ant_freeze_ack *freeze_acks; /* darr: to be sent */
	ant_time_t reach_fell;		    /* when it last lost a way that this router was using */
	bool clearance_due;
	/*
	 * How many neighbours it has on the link, according to its clearance. It is 0 until that
	 * has come.
	 */
	uint32_t link_peers;
	bool notice_sent; /* all that this round covers is in the channel, up to `notice_update` */
	uint32_t notice_update;
};

struct ant_trails {
	struct ant_dest_table_head table;
	struct ant_dest **dirty; /* darr */
	/* The weights for sets of origins follow the topology alone, and not the load. */
	bool sets_fixed;
	/* Some destination was refused because the table was at its limit. */
	bool refused;
	struct ant_bucket install_budget;
	size_t route_count; /* what zebra walks for each install */
	double traffic_rate;
	ant_time_t sampled;
	struct ant_notices notices;
};

/* NULL if there is none. */
struct ant_dest *ant_dest_find(const struct ant_engine *engine, ant_dest_id_t id);
struct ant_next_hop ant_next_hop_via(const struct ant_neighbor *neighbor, uint8_t weight);
static inline bool ant_hop_is_origin(const struct ant_hop *hop)
{
	return hop->advert.reach != ANT_UNREACHABLE && !hop->advert.label.rank;
}

/* Whether routing through the neighbour is certain not to loop. */
bool ant_hop_is_feasible(const struct ant_dest *dest, const struct ant_hop *hop);

#endif
