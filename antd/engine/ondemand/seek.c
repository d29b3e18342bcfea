// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The search for an on-demand route (after Podiachykh and Krasichkov, and AODV). A seek is flooded
 * until it meets a router that knows, and the trail then grows back along the way that it came.
 */
#include <zebra.h>

#include "antd/engine/ondemand/internal.h"

#define SEEK_LIFE (2 * ANT_SECOND)
#define MOST_SEEKS 256

static bool is_known(const struct ant_prefix *prefix)
{
	const struct ant_dest *trail = prefix->fallback;

	return prefix->served ||
	       (trail && ant_dest_is_wanted(trail) && trail->advert.reach == ANT_REACHABLE);
}

static bool answers(const struct prefix *prefix, const struct ant_seek *seek)
{
	return prefix->family == seek->address.family && prefix->prefixlen >= seek->least_length &&
	       prefix_match(prefix, &seek->address);
}

static bool is_duplicate(const struct ant_engine *engine, const struct ant_seek *seek)
{
	for (size_t i = 0; i < darr_len(engine->ondemand->seeks); i++)
		if (engine->ondemand->seeks[i].asker == seek->asker &&
		    engine->ondemand->seeks[i].number == seek->number)
			return true;
	return false;
}

static bool flood(struct ant_engine *engine, struct ant_seek *seek, uint32_t range)
{
	ant_msg_seek message = ANT__WIRE__SEEK__INIT;

	if (darr_len(engine->ondemand->seeks) >= MOST_SEEKS) {
		engine->stats.seeks_refused++;
		return false;
	}
	darr_push(engine->ondemand->seeks, *seek);
	message.asker = seek->asker;
	message.number = seek->number;
	message.address = (ProtobufCBinaryData){ prefix_blen(&seek->address), seek->address.u.val };
	message.least_length = seek->least_length;
	message.range = range;

	ant_each_neighbor (engine, neighbor) {
		ant_msg_packet packet = ANT__WIRE__PACKET__INIT;

		packet.seek = &message;
		if (neighbor->router_id == seek->router_id || neighbor->router_id == seek->asker ||
		    (seek->address.family == AF_INET6 && !ant_neighbor_carries_ipv6(neighbor)))
			continue;
		if (ant_link_budget(engine, neighbor->link) > 0)
			ant_send(engine, neighbor, &packet, NULL, false);
		else
			engine->stats.seeks_refused++;
	}
	return true;
}

/* Rule D1. */
bool ant_seek_start(struct ant_engine *engine, const struct prefix *address, uint8_t least_length)
{
	struct ant_seek seek = { engine->options.router_id, ant_random_nonce(engine), *address,
				 least_length };
	double rate = engine->config.seek_rate;

	seek.heard = engine->now;
	if (!ant_bucket_take(&engine->ondemand->seek_budget, rate, rate, engine->now)) {
		engine->stats.seeks_refused++;
		return false;
	}
	engine->stats.seeks++;
	return flood(engine, &seek, engine->config.max_ant_hops);
}

/* Rule D2. */
void ant_seek_receive(struct ant_engine *engine, struct ant_neighbor *neighbor,
		      const ant_msg_seek *message)
{
	struct ant_seek seek = { message->asker,
				 message->number,
				 {},
				 MIN(message->least_length, IPV6_MAX_BITLEN),
				 neighbor->link->id,
				 neighbor->router_id,
				 engine->now };
	const struct ant_prefix *known;
	struct ant_dest *dest;

	seek.address.family = message->address.len == IPV4_MAX_BYTELEN ? AF_INET : AF_INET6;
	seek.address.prefixlen = 8 * message->address.len;
	memcpy(seek.address.u.val, message->address.data, message->address.len);
	known = ant_prefix_longest(engine, &seek.address, seek.address.prefixlen, is_known);

	/* A router that knows answers every copy, so that the asker has a choice of ways. */
	if (known && answers(&known->prefix, &seek)) {
		dest = ant_sought_open(engine, &known->prefix);
		if (dest)
			ant_sought_subscribe(engine, dest, neighbor);
	} else if (message->range > 1 && !is_duplicate(engine, &seek)) {
		flood(engine, &seek, MIN(message->range, ANT_MAX_PATH) - 1);
	}
}

bool ant_seeks_want(const struct ant_engine *engine, const struct prefix *prefix)
{
	for (size_t i = 0; i < darr_len(engine->ondemand->seeks); i++)
		if (answers(prefix, &engine->ondemand->seeks[i]))
			return true;
	return false;
}

/* Passes a trail on to those who sought it through this router. */
void ant_seeks_answer(struct ant_engine *engine, struct ant_dest *dest)
{
	if (!ant_dest_is_wanted(dest) || dest->advert.reach == ANT_UNREACHABLE)
		return;
	for (size_t i = 0; i < darr_len(engine->ondemand->seeks); i++) {
		struct ant_seek *seek = &engine->ondemand->seeks[i];
		struct ant_neighbor *neighbor;

		if (!seek->router_id || !answers(&dest->ondemand->prefix->prefix, seek))
			continue;
		neighbor = ant_neighbor_find(engine, seek->link_id, seek->router_id);
		if (neighbor && ant_neighbor_is_up(neighbor))
			ant_sought_subscribe(engine, dest, neighbor);
		seek->router_id = 0;
	}
}

void ant_seeks_expire(struct ant_engine *engine)
{
	size_t old = 0;

	while (old < darr_len(engine->ondemand->seeks) &&
	       !ant_within(engine, engine->ondemand->seeks[old].heard, SEEK_LIFE))
		old++;
	darr_remove_n(engine->ondemand->seeks, 0, old);
}
