// SPDX-License-Identifier: GPL-2.0-or-later
/* The state of prefixes and prefix logs. */
#ifndef ANT_PREFIX_MODEL_H
#define ANT_PREFIX_MODEL_H

#include "typerb.h"
#include "typesafe.h"

#include "antd/engine/trail/model.h"

PREDECL_HASH(ant_prefix_table);
PREDECL_RBTREE_UNIQ(ant_prefix_order);
PREDECL_RBTREE_UNIQ(ant_claim_log);

/* A place in a prefix log. */
struct ant_place {
	uint64_t epoch;
	uint32_t version;
};

/* Orders the assignments of a prefix. */
struct ant_turn {
	uint32_t time, origin;
};

/* An origin's word on the destination that all routers are to follow for a prefix. */
struct ant_assignment {
	uint32_t turn;	       /* 0: there is none */
	struct ant_turn after; /* the last turn that had another destination */
	ant_dest_id_t dest;
};

/* The prefixes of one router, in the order in which they last changed. */
struct ant_prefix_log {
	struct ant_claim_log_head claims;
	uint64_t epoch;
	/* Claims up to this position are of an earlier epoch, and stand until this is whole. */
	uint64_t base;
	uint32_t version, complete_at;
	uint32_t withdrawn, ipv6_claims; /* how many in the log are withdrawn, and live for IPv6 */
	uint32_t assigned_at;		 /* the version of its last assignment */
	uint32_t gaps_until;	/* before this version, it lacks claims that have been replaced */
	uint32_t revised_at;	/* see ant_cover_note_revision() */
	uint32_t flooded;	/* the highest version that has been sent */
	struct ant_place whole; /* no assignment up to here is missing */
	ant_time_t next_resend, received;
	struct ant_name hostname;
	bool small;	 /* as on the wire */
	bool truncated;	 /* at the limit on prefixes */
	bool lacks_ipv6; /* on a link of that router */
};

/* One router's word that it originates a prefix, or no longer does. */
struct ant_claim {
	struct ant_claim_log_item item;
	struct ant_claim *next; /* of the same prefix, by rising router id */
	struct ant_prefix *prefix;
	struct ant_dest *origin;
	uint64_t position; /* the prefix log's base plus the claim's version */
	struct ant_origination origination;
	struct ant_assignment assignment; /* outlives a withdrawal */
	bool withdrawn, was_flooded;
};

/* Whether a flow to a prefix can end at more than one origin. */
enum ant_sharing {
	ANT_UNSHARED,
	ANT_SHARED_LATER, /* perhaps: another origin stands by or has withdrawn */
	ANT_SHARED,
};

struct ant_prefix {
	struct ant_prefix_table_item item;
	struct ant_prefix_order_item place;
	struct prefix prefix;
	struct ant_claim *claims;
	struct ant_route route;
	struct ant_dest *anycast;
	/* Where it goes without a claim: a trail that was sought, or a small router's default. */
	struct ant_dest *fallback;
	/* The latest turn that this router has acted on. It never routes by an earlier one. */
	struct ant_turn turn;
	uint64_t epoch; /* of the assignment that it is routed by; 0 if there is none */
	/*
	 * The destination that the prefix is assigned to, while the hops there have yet to follow.
	 */
	struct ant_dest *awaits;
	bool on_old_route; /* and meanwhile its packets go the old way */
	bool outbid, to_assign;
	/* Its turn was saved by the last run, whose log other routers may still have. */
	bool recalled;
	/* The routes that the last run left within this prefix have backstops. */
	bool guarded;
	bool anycast_local;
	uint8_t sharing; /* enum ant_sharing */
	/* The set of origins that it will join at `review_at`, if that still stands. */
	uint32_t candidate;
	bool served;  /* some origin of it can be reached */
	bool local;   /* this router is among its best origins */
	bool nested;  /* the table has a shorter prefix around it */
	bool offered; /* this router gives its neighbours a reason to route it here */
	bool drawn;   /* or did, and they may still do so */
	/*
	 * The notice that must be heeded before it stops being drawn. It is 0 unless the prefix is
	 * among the `retracting`.
	 */
	uint32_t notice;
	/*
	 * When its route is to be selected again, as at the end of the wait for a new set of
	 * origins.
	 */
	ant_time_t review_at;
};

uint32_t ant_prefix_hash(const struct ant_prefix *prefix);
int ant_prefix_compare(const struct ant_prefix *a, const struct ant_prefix *b);
DECLARE_HASH(ant_prefix_table, struct ant_prefix, item, ant_prefix_compare, ant_prefix_hash);

/* Each prefix comes just before those within it. */
int ant_prefix_order_compare(const struct ant_prefix *a, const struct ant_prefix *b);
DECLARE_RBTREE_UNIQ(ant_prefix_order, struct ant_prefix, place, ant_prefix_order_compare);

int ant_claim_compare(const struct ant_claim *a, const struct ant_claim *b);
DECLARE_RBTREE_UNIQ(ant_claim_log, struct ant_claim, item, ant_claim_compare);

/* How far one neighbour has one router's log. */
struct ant_hop_prefixes {
	uint32_t sent; /* the version */
	bool queued, resend_wanted;
	/* An advert left out the report of progress, because this log had to be sent first. */
	bool progress_owed;
	struct ant_place followed; /* by its advert */
};

struct ant_dest_prefixes {
	struct ant_prefix_log log;
	struct ant_hop_prefixes *hops;	  /* darr, by neighbour slot */
	struct ant_prefix **fallback_for; /* darr */
	uint32_t count;			  /* routed to it */
	uint32_t anycast_users;		  /* prefixes that have exactly this set of origins */
	uint32_t *origins;		  /* darr: the routers in that set */
	/* For a set that this router is in: the uplink of its shortest prefix with one, or 0. */
	uint32_t uplink;
	uint8_t uplink_length;
	uint32_t local_users;  /* those of them that this router originates */
	ant_time_t last_local; /* when there last was one */

	uint32_t assigner; /* the router that assigns prefixes to it, unless it is one itself */
	bool assigns_others;
	uint32_t waiters, on_old_routes; /* prefixes that await it, and those on an old route */
	/*
	 * Places in the assigner's log. All hops in use have followed up to `open`, and a new hop
	 * must have followed up to `relied_on`.
	 */
	struct ant_place open, relied_on;
	/*
	 * How far this router has followed: by the routes that it has given to the caller, by those
	 * that are being flushed, and by those that its kernel has confirmed.
	 */
	struct ant_place sent, flushing, followed;
	/* Likewise, the earliest epoch of an assignment that is in use; 0 if none is. */
	struct {
		uint64_t sent, flushing, followed;
	} oldest;
	/*
	 * The prefixes that are routed to it by an assignment, and those by one of `newest_epoch`.
	 */
	uint32_t assigned, newest;
	uint64_t newest_epoch;
};

struct ant_neighbor_prefixes {
	ant_dest_id_t *logs; /* darr: those that it has not had whole */
};

struct ant_prefixes {
	struct ant_prefix_table_head table;
	struct ant_prefix_order_head order; /* the same prefixes */
	struct ant_prefix **retracting;	    /* darr: those with a `notice` */
	struct ant_prefix **waiting;	    /* darr: those with a `review_at` */
	uint32_t claim_count;
	uint32_t shared[ANT_FAMILIES]; /* the prefixes that are not ANT_UNSHARED */
	uint32_t lengths[2][IPV6_MAX_BITLEN + 1];
	ant_time_t last_originated;
	/* When there last was a neighbour that IPv6 could not cross to. */
	ant_time_t lacked_ipv6;
	/* This router advertises IPv6 destinations, as of the last tick. */
	bool has_ipv6_dests;
	uint64_t rival_epoch; /* of a log that is going round under this router's id */
	uint32_t rivals_seen;
	bool speaking;

	struct ant_prefix **to_assign; /* darr */
	uint32_t clock;		       /* the latest turn */
	uint32_t stale_turn;	       /* its own assignments up to this are to be made anew */
	/* A renewal of the turns is due. */
	bool turns_spent;
	/* The notice that ends the last renewal of the turns, or 0. */
	uint32_t turn_renewal;
	/* This router still waits for prefix logs that its last run had followed. */
	bool logs_awaited;
	/* Some route has changed since the last flush began. */
	bool moved;
	bool flushing;
};

/* Each returns NULL if there is none. */
struct ant_prefix *ant_prefix_find(const struct ant_engine *engine, const struct prefix *prefix);
/* The longest routed prefix that covers `address`, unless a longer one ends at this router. */
struct ant_prefix *ant_prefix_match(const struct ant_engine *engine, const struct prefix *address);
/* That router's host name, which is empty while it is not known. */
const char *ant_router_name(const struct ant_engine *engine, uint32_t router_id);
bool ant_prefixes_include(const struct ant_engine *engine, enum ant_family family);
/* The links over which live flows stay with a neighbouring router. Returns how many. */
size_t ant_held_hops(const struct ant_engine *engine, uint32_t router_id, enum ant_family family,
		     struct ant_next_hop hops[ANT_MAX_HOPS]);
/*
 * For a neighbour that is going down: whether only its daemon is, so that flows should wait for it.
 */
bool ant_held_flows_await(const struct ant_engine *engine, const struct ant_neighbor *neighbor);

#endif
