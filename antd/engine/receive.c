// SPDX-License-Identifier: GPL-2.0-or-later
/* Checks an arriving packet, and hands its parts to the layers above. */
#include <zebra.h>

#include "antd/engine/colony/internal.h"
#include "antd/engine/discovery/internal.h"
#include "antd/engine/link/internal.h"
#include "antd/engine/neighbor/internal.h"
#include "antd/engine/prefix/internal.h"
#include "antd/engine/trail/internal.h"

static void apply_update(struct ant_engine *engine, struct ant_neighbor *neighbor,
			 const ant_msg_update *update)
{
	if (update->introduction)
		ant_neighbor_introduce(engine, neighbor, update->introduction);
	for (size_t i = 0; i < update->n_adverts; i++)
		ant_advert_receive(engine, neighbor, update->adverts[i]);
	for (size_t i = 0; i < update->n_requests; i++)
		ant_request_receive(engine, update->requests[i]);
	if (update->catalog)
		ant_flood_receive(engine, neighbor, update->catalog);
}

static void receive_updates(struct ant_engine *engine, struct ant_neighbor *neighbor,
			    const ant_msg_packet *packet)
{
	ant_channel_acked(engine, neighbor, packet->ack);
	for (size_t i = 0; i < packet->n_updates; i++) {
		if (packet->first_update + i != neighbor->channel.received + 1)
			continue;
		neighbor->channel.received++;
		apply_update(engine, neighbor, packet->updates[i]);
	}
	if (packet->n_updates)
		ant_send_soon(engine, neighbor, packet->flags & ANT_FLAG_PROMPT);
}

static void dispatch(struct ant_engine *engine, struct ant_neighbor *neighbor,
		     const ant_msg_packet *packet, ant_time_t arrived)
{
	/* A packet that was overtaken has stale flags and costs. */
	bool newest = packet->number == neighbor->session.highest_number;

	if (packet->flags & ANT_FLAG_LEAVING) {
		ant_neighbor_remove(engine, neighbor, "it left");
		return;
	}
	/* Its kernel still holds the routes of its last run, perhaps through this router. */
	if (packet->flags & (ANT_FLAG_RESUMED | ANT_FLAG_RESTARTING))
		ant_restart_keep_quiet(engine, engine->now);
	if (newest && !ant_packet_is_timed(packet))
		ant_gauge_stamp(engine, &neighbor->gauge, packet->stamp, arrived);
	if (packet->hello)
		ant_gauge_hello(engine, neighbor, packet, arrived);
	if (!neighbor->gauge.price)
		ant_price_update(engine, neighbor, 0);
	if (newest)
		ant_liveness_heard(engine, neighbor, packet, arrived);
	receive_updates(engine, neighbor, packet);
	if (newest)
		ant_communicators_receive(engine, neighbor, packet);

	if (packet->seek)
		ant_seek_receive(engine, neighbor, packet->seek);

	if (packet->ant && packet->ant->backward)
		ant_backward_receive(engine, neighbor, packet, arrived);
	else if (packet->ant)
		ant_forward_receive(engine, neighbor, packet, arrived);
}

static bool passes(struct ant_engine *engine, struct ant_link *link, uint64_t *counter,
		   const char *fault)
{
	if (fault)
		ant_report_refusal(engine, link, counter, fault);
	return !fault;
}

static const char *check_rate(struct ant_engine *engine, struct ant_link *link)
{
	double rate = engine->config.max_packet_rate;

	return ant_bucket_take(&link->arrivals, rate, rate, engine->now) ? NULL
									 : "over max-packet-rate";
}

void ant_engine_receive(struct ant_engine *engine, uint32_t link_id, const struct ipaddr *from,
			const uint8_t *data, size_t length, ant_time_t arrived, ant_time_t now)
{
	struct ant_link *link = ant_link_find(engine, link_id);
	struct ant_statistics *stats = &engine->stats;
	struct ant_neighbor *neighbor;
	ant_msg_packet *packet;
	struct ant_arena arena;

	if (!link)
		return;
	ant_enter(engine, now);
	stats->packets_received++;
	stats->bytes_received += length;

	/* With keys, forged and replayed packets do not count, or they would crowd others out. */
	if (!passes(engine, link, &stats->packets_malformed, ant_wire_check_frame(data, length)) ||
	    !passes(engine, link, &stats->packets_unauthentic,
		    ant_wire_check_signature(link->keys, from, data, length)) ||
	    !passes(engine, link, &stats->packets_over_rate, check_rate(engine, link)) ||
	    !passes(engine, link, &stats->packets_malformed,
		    ant_wire_decode(&arena, data, length, &packet)))
		return;

	arrived = MIN(arrived, engine->now);
	neighbor = ant_session_admit(engine, link, from, packet, arrived);
	if (neighbor)
		dispatch(engine, neighbor, packet, arrived);
	else if (link->keys)
		link->arrivals.tokens++;
	ant_conclude(engine);
}
