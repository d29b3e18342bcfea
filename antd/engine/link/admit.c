// SPDX-License-Identifier: GPL-2.0-or-later
/* Decides whether an arriving packet is looked at. Rules P4 to P6. */
#include <zebra.h>

#include "antd/engine/link/internal.h"

void ant_link_refuse(struct ant_engine *engine, struct ant_link *link, uint64_t *counter,
		     const char *reason)
{
	(*counter)++;
	link->refusal = reason;
	link->refused = engine->now;
	ant_notify(engine, &(struct ant_event){ ANT_EVENT_PACKET_REFUSED, link->id, NULL, reason });
}

static bool passes(struct ant_engine *engine, struct ant_link *link, uint64_t *counter,
		   const char *fault)
{
	if (fault)
		ant_link_refuse(engine, link, counter, fault);
	return !fault;
}

static const char *check_rate(struct ant_engine *engine, struct ant_link *link)
{
	double rate = engine->config.max_packet_rate;

	return ant_bucket_take(&link->arrivals, rate, rate, engine->now) ? NULL
									 : "over max-packet-rate";
}

ant_msg_packet *ant_link_admit(struct ant_engine *engine, struct ant_link *link,
			       const struct ipaddr *from, const uint8_t *data, size_t length,
			       struct ant_arena *arena)
{
	struct ant_statistics *stats = &engine->stats;
	ant_msg_packet *packet;

	stats->packets_received++;
	stats->bytes_received += length;
	if (!passes(engine, link, &stats->packets_malformed, ant_wire_check_frame(data, length)) ||
	    !passes(engine, link, &stats->packets_unauthentic,
		    ant_wire_check_signature(link->keys, from, data, length)) ||
	    !passes(engine, link, &stats->packets_over_rate, check_rate(engine, link)) ||
	    !passes(engine, link, &stats->packets_malformed,
		    ant_wire_decode(arena, data, length, &packet)))
		return NULL;
	return packet;
}

/*
 * Gives back what a packet outside any session took from the rate limit. On a link with keys,
 * replayed packets could otherwise crowd out real ones.
 */
void ant_link_discount(struct ant_link *link)
{
	if (link->keys)
		link->arrivals.tokens++;
}
