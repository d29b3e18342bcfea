// SPDX-License-Identifier: GPL-2.0-or-later
/* The state of prefixes and catalogs. */
#ifndef ANT_PREFIX_MODEL_H
#define ANT_PREFIX_MODEL_H

#include "typerb.h"
#include "typesafe.h"

#include "antd/engine/engine.h"

PREDECL_HASH(ant_prefix_table);
PREDECL_RBTREE_UNIQ(ant_claim_log);

/* The prefixes of one router, in the order in which they last changed. */
struct ant_catalog {
	struct ant_claim_log_head log;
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

uint32_t ant_prefix_hash(const struct ant_prefix *prefix);
int ant_prefix_compare(const struct ant_prefix *a, const struct ant_prefix *b);
DECLARE_HASH(ant_prefix_table, struct ant_prefix, item, ant_prefix_compare, ant_prefix_hash);

int ant_claim_compare(const struct ant_claim *a, const struct ant_claim *b);
DECLARE_RBTREE_UNIQ(ant_claim_log, struct ant_claim, item, ant_claim_compare);

#endif
