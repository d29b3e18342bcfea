// SPDX-License-Identifier: GPL-2.0-or-later
/* The state of prefixes and prefix logs. */
#ifndef ANT_PREFIX_MODEL_H
#define ANT_PREFIX_MODEL_H

#include "typerb.h"
#include "typesafe.h"

#include "antd/engine/trail/model.h"

PREDECL_HASH(ant_prefix_table);
PREDECL_RBTREE_UNIQ(ant_claim_log);

/* The prefixes of one router, in the order in which they last changed. */
struct ant_prefix_log {
	struct ant_claim_log_head claims;
	uint64_t epoch;
	/* Claims up to this position are of an earlier epoch, and stand until this is whole. */
	uint64_t base;
	uint32_t version, complete_at;
	uint32_t withdrawn, ipv6_claims; /* how many in the log are withdrawn, and live for IPv6 */
	ant_time_t next_resend, received;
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

uint32_t ant_prefix_hash(const struct ant_prefix *prefix);
int ant_prefix_compare(const struct ant_prefix *a, const struct ant_prefix *b);
DECLARE_HASH(ant_prefix_table, struct ant_prefix, item, ant_prefix_compare, ant_prefix_hash);

int ant_claim_compare(const struct ant_claim *a, const struct ant_claim *b);
DECLARE_RBTREE_UNIQ(ant_claim_log, struct ant_claim, item, ant_claim_compare);

/* How far one neighbour has one router's log. */
struct ant_hop_prefixes {
	uint32_t sent; /* the version */
	bool queued, resend_wanted;
};

struct ant_dest_prefixes {
	struct ant_prefix_log log;
	struct ant_hop_prefixes *hops;	  /* darr, by neighbour slot */
	struct ant_prefix **fallback_for; /* darr */
	uint32_t count;			  /* routed to it */
	uint32_t anycast_users;		  /* prefixes that have exactly this set of origins */
	/* For a set that this router is in: the uplink of its shortest prefix that has one, or 0.
	 */
	uint32_t uplink;
	uint8_t uplink_length;
	uint32_t local_users; /* those of them that this router originates */
};

struct ant_neighbor_prefixes {
	ant_dest_id_t *logs; /* darr: those that it has not had whole */
};

struct ant_prefixes {
	struct ant_prefix_table_head table;
	struct ant_prefix **waiting; /* darr: those with a `review_at` */
	uint32_t claim_count;
	uint32_t lengths[2][IPV6_MAX_BITLEN + 1];
	ant_time_t last_originated;
	ant_time_t lacked_ipv6; /* when a neighbour last could not carry it */
	bool has_ipv6_dests;	/* of its own, as of the last tick */
	uint64_t rival_epoch;	/* of a log that is going round under this router's id */
	uint32_t rivals_seen;
};

/* Each returns NULL if there is none. */
struct ant_prefix *ant_prefix_find(const struct ant_engine *engine, const struct prefix *prefix);
/* The longest routed prefix that covers `address`. */
struct ant_prefix *ant_prefix_match(const struct ant_engine *engine, const struct prefix *address);
bool ant_prefixes_include(const struct ant_engine *engine, enum ant_family family);

#endif
