// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Trails that are discovered on demand. Each leads to one prefix, obeys the labels like any other,
 * and is advertised only to the neighbours that have sought it, for as long as they use it.
 */
#include <zebra.h>

#include "antd/engine/ondemand/internal.h"

DEFINE_MTYPE_STATIC(ANT_ENGINE, ANT_ONDEMAND, "Ant on-demand trail");

void ant_ondemand_init(struct ant_engine *engine)
{
	engine->ondemand = XCALLOC(MTYPE_ANT_ONDEMAND, sizeof(*engine->ondemand));
}

void ant_ondemand_free(struct ant_engine *engine)
{
	darr_free(engine->ondemand->seeks);
	XFREE(MTYPE_ANT_ONDEMAND, engine->ondemand);
}

void ant_ondemand_drop_dest(struct ant_dest *dest)
{
	if (dest->ondemand)
		darr_free(dest->ondemand->subscribed);
	XFREE(MTYPE_ANT_ONDEMAND, dest->ondemand);
}

static void unsubscribe(struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	if (ant_is_subscribed(dest, neighbor))
		dest->ondemand->subscribed[neighbor->slot] = false;
}

void ant_ondemand_drop_neighbor(struct ant_engine *engine, const struct ant_neighbor *neighbor)
{
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		unsubscribe(engine->dests[i], neighbor);
}

/* A neighbour that resumed has forgotten who sought what. */
void ant_ondemand_restart(struct ant_engine *engine, const struct ant_neighbor *neighbor)
{
	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		if (!ant_dest_is_sought(engine->dests[i]->id))
			continue;
		ant_advert_forget(engine->dests[i], neighbor);
		ant_dest_touch(engine, engine->dests[i]);
	}
}

/* Rule D3. */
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

	if (!dest ||
	    (ant_dest_is_on_demand(dest) && !prefix_same(&dest->ondemand->prefix->prefix, prefix)))
		return NULL;
	if (!dest->ondemand)
		dest->ondemand = XCALLOC(MTYPE_ANT_ONDEMAND, sizeof(*dest->ondemand));
	if (!dest->ondemand->prefix) {
		struct ant_prefix *entry = ant_prefix_get(engine, prefix);

		/* The prefix has a fallback already if it is a small router's default route. */
		if (entry->fallback)
			return NULL;
		dest->ondemand->prefix = entry;
		ant_route_set_fallback(entry, dest);
		ant_dest_set_needs_ipv6(dest, prefix->family == AF_INET6);
	}
	dest->ondemand->wanted = engine->now;
	ant_dest_touch(engine, dest);
	return dest;
}

void ant_sought_subscribe(struct ant_engine *engine, struct ant_dest *dest,
			  struct ant_neighbor *neighbor)
{
	ant_extend(dest->ondemand->subscribed, neighbor->slot + 1);
	dest->ondemand->subscribed[neighbor->slot] = true;
	ant_advert_queue(engine, dest, neighbor, true);
}

void ant_sought_use(const struct ant_engine *engine, struct ant_dest *dest)
{
	if (ant_dest_is_wanted(dest))
		dest->ondemand->wanted = engine->now;
}

static bool has_subscriber(const struct ant_engine *engine, const struct ant_dest *dest)
{
	ant_each_neighbor (engine, neighbor)
		if (ant_is_subscribed(dest, neighbor))
			return true;
	return false;
}

static void lapse(struct ant_engine *engine, struct ant_dest *dest)
{
	dest->ondemand->wanted = 0;
	ant_each_neighbor (engine, neighbor) {
		ant_advert_forget(dest, neighbor);
		unsubscribe(dest, neighbor);
	}
	ant_advert_spread(engine, dest, true);
}

void ant_sought_update(struct ant_engine *engine, struct ant_dest *dest)
{
	struct ant_prefix *prefix = dest->ondemand ? dest->ondemand->prefix : NULL;

	if (!prefix)
		return;
	/*
	 * Traffic is not sampled where the trail ends, so there it stays alive for as long as a
	 * neighbour is subscribed.
	 */
	if (dest->ondemand->wanted && prefix->served && has_subscriber(engine, dest))
		dest->ondemand->wanted = engine->now;
	if (dest->ondemand->wanted &&
	    !ant_within(engine, dest->ondemand->wanted, engine->config.idle_time * ANT_SECOND))
		lapse(engine, dest);
	ant_dest_set_local(dest, dest->ondemand->wanted && prefix->served);

	if (!dest->ondemand->wanted && !dest->routed && !dest->pending) {
		dest->ondemand->prefix = NULL;
		ant_dest_set_needs_ipv6(dest, false);
		ant_route_set_fallback(prefix, NULL);
		ant_route_select(engine, prefix);
	}
}

bool ant_sought_accepts(struct ant_engine *engine, struct ant_dest *dest,
			struct ant_neighbor *neighbor, const ant_msg_advert *message)
{
	/*
	 * A neighbour that is done is sent a last retraction, in case it has sought the trail again
	 * meanwhile. Rule D4.
	 */
	if (message->done && ant_is_subscribed(dest, neighbor)) {
		ant_advert_queue(engine, dest, neighbor, false);
		unsubscribe(dest, neighbor);
	}
	if (!ant_dest_is_wanted(dest) && message->prefix) {
		struct prefix prefix = ant_prefix_decode(message->prefix);

		if (id_for(&prefix) == dest->id && ant_seeks_want(engine, &prefix))
			ant_sought_open(engine, &prefix);
	}
	if (!ant_dest_is_wanted(dest) && message->reach)
		ant_advert_queue(engine, dest, neighbor, false);
	return ant_dest_is_wanted(dest);
}

/* Once a trail has lapsed, every neighbour is told so. */
bool ant_sought_is_offered(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	return !ant_dest_is_wanted(dest) || ant_is_subscribed(dest, neighbor);
}

void ant_sought_mark_advert(const struct ant_dest *dest, const struct ant_neighbor *neighbor,
			    ant_msg_advert *message, ant_msg_claim *prefix)
{
	if (!ant_is_subscribed(dest, neighbor))
		message->reach = ANT_UNREACHABLE;
	message->done = !ant_dest_is_wanted(dest);
	if (ant_dest_is_on_demand(dest) && message->reach) {
		ant_prefix_encode(&dest->ondemand->prefix->prefix, prefix);
		message->prefix = prefix;
	}
}
