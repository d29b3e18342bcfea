// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keeps IPv6 off links that cannot carry it. Both families share one trail, unless some router
 * reports such a link. Each origin of IPv6 prefixes then also advertises an IPv6 destination,
 * whose trail takes only links with IPv6, and which those prefixes follow wherever it reaches.
 */
#include <zebra.h>

#include "antd/engine/prefix/internal.h"

/* A link that flaps must not move every IPv6 prefix back and forth. */
#define REPORT_LINGER (60 * ANT_SECOND)

/* Rule V1. */
static void report_own_links(struct ant_engine *engine)
{
	struct ant_prefix_log *log = &engine->self->prefixes->log;

	ant_each_neighbor (engine, neighbor)
		if ((neighbor->introduced && !ant_neighbor_carries_ipv6(neighbor)) ||
		    ant_transit_stops_only_ipv6(neighbor))
			engine->prefixes->lacked_ipv6 = engine->now;
	if (log->lacks_ipv6 == ant_within(engine, engine->prefixes->lacked_ipv6, REPORT_LINGER))
		return;
	log->lacks_ipv6 = !log->lacks_ipv6;
	log->version++;
	ant_flood_spread(engine, engine->self);
}

/* Rule V2. */
static bool needs_ipv6_dests(const struct ant_engine *engine)
{
	if (!engine->self->prefixes->log.ipv6_claims)
		return false;
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		if (engine->dests[i]->prefixes->log.lacks_ipv6 &&
		    !ant_dest_is_long_gone(engine, engine->dests[i]))
			return true;
	return false;
}

void ant_ipv6_tick(struct ant_engine *engine)
{
	bool needed;

	report_own_links(engine);
	needed = needs_ipv6_dests(engine);
	if (!needed && !engine->prefixes->has_ipv6_dests)
		return;
	if (needed != engine->prefixes->has_ipv6_dests) {
		engine->prefixes->has_ipv6_dests = needed;
		ant_routes_review(engine, engine->self, false);
	}
	/* A new one joins the end of the array, so this loop reaches it too. */
	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		struct ant_dest *dest = engine->dests[i];

		if (ant_dest_is_ipv6(dest->id)) {
			const struct ant_dest *original =
				ant_dest_find(engine, ant_dest_base_id(dest->id));

			ant_dest_set_local(dest, needed && original && original->local);
		} else if (needed && dest->local && !ant_dest_is_sought(dest->id)) {
			ant_dest_get(engine, dest->id | ANT_IPV6_BIT);
		}
	}
}

ant_dest_id_t ant_ipv6_choose(const struct ant_engine *engine, const struct prefix *prefix,
			      ant_dest_id_t original)
{
	const struct ant_dest *ipv6 =
		prefix->family == AF_INET6 ? ant_dest_find(engine, original | ANT_IPV6_BIT) : NULL;

	return ipv6 && ipv6->routed ? ipv6->id : original;
}
