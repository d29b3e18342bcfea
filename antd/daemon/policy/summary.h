// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What `summary-address` needs to know: which summaries have members, with what metric and tag, and
 * when a summary cannot stand in for a member. A prefix is a member of the narrowest summary around
 * it, and so is a summary within another.
 */
#ifndef ANTD_DAEMON_POLICY_SUMMARY_H
#define ANTD_DAEMON_POLICY_SUMMARY_H

#include "lib/typesafe.h"

#include "antd/engine/model.h"

PREDECL_RBTREE_UNIQ(antd_tallies);

/* Counts the members of one summary that have the same metric and tag. */
struct antd_tally {
	struct antd_tallies_item item;
	struct prefix summary;
	uint32_t metric, tag;
	size_t members;
};

int antd_tally_compare(const struct antd_tally *a, const struct antd_tally *b);
DECLARE_RBTREE_UNIQ(antd_tallies, struct antd_tally, item, antd_tally_compare);

struct antd_tally *antd_summary_join(struct antd_tallies_head *tallies,
				     const struct prefix *summary,
				     const struct ant_origination *member);
/* True if that was the tally's last member, so that it is freed. */
bool antd_summary_leave(struct antd_tallies_head *tallies, struct antd_tally *tally);
/*
 * False if the summary has no member. Otherwise it gets its members' lowest metric, and the tag of
 * those with that metric if they agree on one.
 */
bool antd_summary_describe(const struct antd_tallies_head *tallies, const struct prefix *summary,
			   struct ant_origination *origination);

/*
 * Whether another router announces the member, the summary or a prefix between the two. That router
 * would draw traffic for the member, which must therefore be announced too.
 */
bool antd_summary_is_contested(const struct ant_engine *engine, const struct prefix *summary,
			       const struct prefix *member);
/* A hash that changes whenever another router's prefixes do. */
uint32_t antd_summary_hash_others(const struct ant_engine *engine);

#endif
