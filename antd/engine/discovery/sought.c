// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Trails that are discovered on demand. Each leads to one prefix, obeys the labels like any other,
 * and is advertised only to the neighbours that have sought it, for as long as they use it.
 */
#include <zebra.h>

#include "antd/engine/discovery/internal.h"
#include "antd/engine/prefix/internal.h"
#include "antd/engine/trail/internal.h"

static ant_dest_id_t id_for(const struct prefix *prefix)
{
	uint64_t hash = (uint64_t)(prefix->family == AF_INET6) << 8 | prefix->prefixlen;

	for (int i = 0; i < PSIZE(prefix->prefixlen); i++)
		hash = ant_mix((hash << 8 | hash >> 56) ^ ((const uint8_t *)&prefix->u)[i]);
	return ANT_SOUGHT_BIT | ant_mix(hash) % ANT_SOUGHT_BIT;
}

struct ant_dest *ant_sought_open(struct ant_engine *engine, const struct prefix *prefix)
{
	struct ant_dest *dest = ant_dest_get(engine, id_for(prefix));

	if (!dest || (dest->sought && !prefix_same(&dest->sought->prefix, prefix)))
		return NULL;
	if (!dest->sought) {
		struct ant_prefix *entry = ant_prefix_get(engine, prefix);

		/* It may be a small router's default. */
		if (entry->fallback)
			return NULL;
		dest->sought = entry;
		entry->fallback = dest;
	}
	dest->wanted = engine->now;
	ant_dest_touch(engine, dest);
	return dest;
}

static bool has_subscriber(const struct ant_engine *engine, const struct ant_dest *dest)
{
	ant_each_neighbor (engine, neighbor)
		if (dest->hops[neighbor->slot].subscribed)
			return true;
	return false;
}

static void lapse(struct ant_engine *engine, struct ant_dest *dest)
{
	dest->wanted = 0;
	ant_each_neighbor (engine, neighbor) {
		dest->hops[neighbor->slot].advert.reach = ANT_UNREACHABLE;
		dest->hops[neighbor->slot].subscribed = false;
	}
	ant_advert_spread(engine, dest, true);
}

void ant_sought_update(struct ant_engine *engine, struct ant_dest *dest)
{
	struct ant_prefix *prefix = dest->sought;

	if (!prefix)
		return;
	/* Where the trail ends, traffic is not sampled. */
	if (dest->wanted && prefix->served && has_subscriber(engine, dest))
		dest->wanted = engine->now;
	if (dest->wanted &&
	    !ant_within(engine, dest->wanted, engine->config.idle_time * ANT_SECOND))
		lapse(engine, dest);
	dest->local = dest->wanted && prefix->served;

	if (!dest->wanted && !dest->routed && !dest->installing) {
		dest->sought = NULL;
		prefix->fallback = NULL;
		ant_route_select(engine, prefix);
	}
}

bool ant_sought_accepts(struct ant_engine *engine, struct ant_dest *dest,
			struct ant_neighbor *neighbor, const ant_msg_advert *message)
{
	struct ant_hop *hop = &dest->hops[neighbor->slot];

	/* The last word is a retraction, in case the neighbour has sought it again meanwhile. */
	if (message->done && hop->subscribed) {
		ant_advert_queue(engine, dest, neighbor, false);
		hop->subscribed = false;
	}
	if (!dest->wanted && message->prefix) {
		struct prefix prefix = ant_prefix_decode(message->prefix);

		if (id_for(&prefix) == dest->id && ant_seeks_want(engine, &prefix))
			ant_sought_open(engine, &prefix);
	}
	if (!dest->wanted && message->reach)
		ant_advert_queue(engine, dest, neighbor, false);
	return dest->wanted;
}
