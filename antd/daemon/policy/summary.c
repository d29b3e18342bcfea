// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/jhash.h"

#include "antd/daemon/core/antd.h"
#include "antd/daemon/policy/summary.h"

DEFINE_MTYPE_STATIC(ANTD, TALLY, "Ant routing summary");

int antd_tally_compare(const struct antd_tally *a, const struct antd_tally *b)
{
	int order = prefix_cmp(&a->summary, &b->summary);

	if (order)
		return order;
	return a->metric != b->metric ? numcmp(a->metric, b->metric) : numcmp(a->tag, b->tag);
}

struct antd_tally *antd_summary_join(struct antd_tallies_head *tallies,
				     const struct prefix *summary,
				     const struct ant_origination *member)
{
	struct antd_tally key = { .summary = *summary,
				  .metric = member->metric,
				  .tag = member->tag };
	struct antd_tally *tally = antd_tallies_find(tallies, &key);

	if (!tally) {
		tally = XMALLOC(MTYPE_TALLY, sizeof(*tally));
		*tally = key;
		antd_tallies_add(tallies, tally);
	}
	tally->members++;
	return tally;
}

bool antd_summary_leave(struct antd_tallies_head *tallies, struct antd_tally *tally)
{
	if (--tally->members)
		return false;
	antd_tallies_del(tallies, tally);
	XFREE(MTYPE_TALLY, tally);
	return true;
}

bool antd_summary_describe(const struct antd_tallies_head *tallies, const struct prefix *summary,
			   struct ant_origination *origination)
{
	const struct antd_tally key = { .summary = *summary };
	const struct antd_tally *best = antd_tallies_const_find_gteq(tallies, &key), *next;

	if (!best || !prefix_same(&best->summary, summary))
		return false;
	next = antd_tallies_const_next(tallies, best);
	origination->metric = best->metric;
	origination->tag = best->tag;
	if (next && prefix_same(&next->summary, summary) && next->metric == best->metric)
		origination->tag = 0;
	return true;
}

/* A router that is out of reach counts too, so that nothing is lost when it comes back. */
static bool another_announces(const struct ant_engine *engine, const struct prefix *prefix)
{
	const struct ant_prefix *known = ant_prefix_find(engine, prefix);

	for (const struct ant_claim *claim = known ? known->claims : NULL; claim;
	     claim = claim->next)
		if (!claim->withdrawn && claim->origin != engine->self)
			return true;
	return false;
}

bool antd_summary_is_contested(const struct ant_engine *engine, const struct prefix *summary,
			       const struct prefix *member)
{
	struct prefix between = *member;

	for (int length = member->prefixlen; length >= summary->prefixlen; length--) {
		between.prefixlen = length;
		apply_mask(&between);
		if (another_announces(engine, &between))
			return true;
	}
	return false;
}

uint32_t antd_summary_hash_others(const struct ant_engine *engine)
{
	uint32_t hash = 0;

	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		const struct ant_dest *dest = engine->dests[i];
		const struct ant_prefix_log *log = &dest->prefixes->log;
		size_t claims = ant_claim_log_count(&log->claims);

		if (claims && dest != engine->self)
			hash += jhash_3words(log->epoch, log->version, claims, dest->id);
	}
	return hash;
}
