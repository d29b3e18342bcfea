// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keeps IPv6 off links that cannot carry it. Both families share one trail, unless some router
 * reports such a link. Each origin of IPv6 prefixes then also advertises a twin: a destination
 * whose trail takes only links with IPv6, and which those prefixes follow wherever it reaches.
 */
#include <zebra.h>

#include "antd/engine/neighbor/internal.h"
#include "antd/engine/prefix/internal.h"
#include "antd/engine/trail/internal.h"

/* A link that flaps must not move every IPv6 prefix back and forth. */
#define REPORT_LINGER (60 * ANT_SECOND)

static void report_own_links(struct ant_engine *engine)
{
	struct ant_catalog *catalog = &engine->self->catalog;

	ant_each_neighbor (engine, neighbor)
		if (neighbor->introduced && !ant_neighbor_carries_ipv6(neighbor))
			engine->lacked_ipv6 = engine->now;
	if (catalog->lacks_ipv6 == ant_within(engine, engine->lacked_ipv6, REPORT_LINGER))
		return;
	catalog->lacks_ipv6 = !catalog->lacks_ipv6;
	catalog->version++;
	ant_flood_spread(engine, engine->self);
}

static bool needs_twins(const struct ant_engine *engine)
{
	if (!engine->self->catalog.ipv6_claims)
		return false;
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		if (engine->dests[i]->catalog.lacks_ipv6 &&
		    !ant_dest_is_long_gone(engine, engine->dests[i]))
			return true;
	return false;
}

void ant_twins_tick(struct ant_engine *engine)
{
	bool needed;

	report_own_links(engine);
	needed = needs_twins(engine);
	if (!needed && !engine->has_twins)
		return;
	engine->has_twins = needed;
	/* A new twin joins the end of the array, and so has its turn too. */
	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		struct ant_dest *dest = engine->dests[i];

		if (ant_dest_is_twin(dest->id)) {
			const struct ant_dest *original =
				ant_dest_find(engine, ant_twin_original(dest->id));

			dest->local = needed && original && original->local;
		} else if (needed && dest->local && !ant_dest_is_sought(dest->id)) {
			ant_dest_get(engine, dest->id | ANT_TWIN_BIT);
		}
	}
}

ant_dest_id_t ant_twin_choose(const struct ant_engine *engine, const struct prefix *prefix,
			      ant_dest_id_t original)
{
	const struct ant_dest *twin =
		prefix->family == AF_INET6 ? ant_dest_find(engine, original | ANT_TWIN_BIT) : NULL;

	return twin && twin->routed ? twin->id : original;
}
