// SPDX-License-Identifier: GPL-2.0-or-later
/* Gathers what is due for a neighbour into as few packets as it can. */
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"
#include "antd/engine/colony/internal.h"
#include "antd/engine/link/internal.h"
#include "antd/engine/neighbor/internal.h"
#include "antd/engine/prefix/internal.h"
#include "antd/engine/trail/internal.h"

/* What is not urgent waits this long after the last packet, for company. */
#define PACKET_GAP (80 * ANT_MS)
/* What is urgent leaves at once, but in a storm it too is gathered for a moment. */
#define URGENT_GAP (10 * ANT_MS)
#define URGENT_RATE 50
#define URGENT_BURST 12
#define HELLO_GAP (200 * ANT_MS)
/* Prefixes leave part of the window free, so that trails never wait behind a whole table. */
#define TRAIL_WINDOW 48
#define PREFIX_WINDOW 32
#define ROUTINE_FLAGS (ANT_FLAG_PROBE | ANT_FLAG_COSTS | ANT_FLAG_SMALL)

static double urgent_sends_left(const struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	return ant_bucket_fill(&neighbor->haste, URGENT_RATE, URGENT_BURST, engine->now);
}

void ant_send_soon(struct ant_engine *engine, struct ant_neighbor *neighbor, bool urgent)
{
	ant_time_t gap = PACKET_GAP;

	if (urgent)
		gap = urgent_sends_left(engine, neighbor) >= 1 ? 0 : URGENT_GAP;

	neighbor->has_news |= urgent;
	neighbor->send_by = MIN(neighbor->send_by, MAX(engine->now, neighbor->last_sent + gap));
}

/* A hello that is nearly due leaves now, so that one wake-up serves all neighbours. */
void ant_send_if_nearly_due(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	if (!ant_within(engine, neighbor->last_sent,
			ant_liveness_promise(engine, neighbor) * 2 / 3))
		neighbor->send_by = engine->now;
}

static void fill_hello(const struct ant_engine *engine, const struct ant_neighbor *neighbor,
		       ant_msg_hello *hello)
{
	hello->echo = neighbor->gauge.peer_stamp;
	hello->held = (uint32_t)(engine->now - neighbor->gauge.peer_stamp_arrived);
	hello->hold_time = ant_hold_time(engine) / ANT_MS;
	hello->highest = neighbor->session.highest_number;
	hello->count = neighbor->session.received_count;
	hello->receive_rate = llround(fmin(neighbor->link->meter.received / 1e3, UINT32_MAX));
}

/*
 * Whether the packet need not wake the neighbour. Hellos and costs are only ever acted on at a
 * deadline. Whatever else is in no hurry can wait there too, if the next deadline is near.
 */
static bool is_routine(const struct ant_engine *engine, const struct ant_neighbor *neighbor,
		       const ant_msg_packet *packet, const struct ant_frame *updates)
{
	bool awake_soon = neighbor->peer_interval <= PACKET_GAP;

	if (neighbor->has_news || packet->flags != neighbor->sent_flags ||
	    packet->flags & ~ROUTINE_FLAGS || packet->seek)
		return false;
	if (packet->ant)
		return awake_soon && engine->config.algorithm->sparing &&
		       packet->ant->errand == ANT_ERRAND_TRIP && !packet->ant->timed;
	return awake_soon || (!packet->n_tips && !(updates && updates->length));
}

void ant_send(struct ant_engine *engine, struct ant_neighbor *neighbor, ant_msg_packet *packet,
	      const struct ant_frame *encoded)
{
	ant_msg_hello hello = ANT__WIRE__HELLO__INIT;

	packet->session = neighbor->session.local;
	packet->peer_session = neighbor->session.peer;
	packet->number = ++neighbor->session.sent_number;
	packet->ack = neighbor->channel.received;
	ant_liveness_fill(engine, neighbor, packet);
	packet->flags |= ant_session_flags(engine);
	if (!packet->hello && !packet->ant && neighbor->gauge.peer_stamp_arrived &&
	    !ant_within(engine, neighbor->last_hello, HELLO_GAP)) {
		fill_hello(engine, neighbor, &hello);
		packet->hello = &hello;
		neighbor->last_hello = engine->now;
	}
	ant_link_send(engine, neighbor->link, &neighbor->address, packet, encoded,
		      is_routine(engine, neighbor, packet, encoded));
	packet->hello = NULL;
	neighbor->sent_flags = packet->flags;
}

/* Sent more than once, since nobody will be there to send it again. */
void ant_send_farewell(struct ant_engine *engine, struct ant_neighbor *neighbor, uint32_t flag,
		       ant_time_t hold_time)
{
	for (int copy = 0; copy < 3; copy++) {
		ant_msg_packet packet = ANT__WIRE__PACKET__INIT;
		ant_msg_hello hello = ANT__WIRE__HELLO__INIT;

		fill_hello(engine, neighbor, &hello);
		hello.hold_time = hold_time / ANT_MS;
		packet.hello = &hello;
		packet.flags = flag;
		ant_send(engine, neighbor, &packet, NULL);
	}
}

static void push_introduction(struct ant_neighbor *neighbor)
{
	struct ant_link_config *config = &neighbor->link->config;
	ant_msg_introduction introduction = ANT__WIRE__INTRODUCTION__INIT;
	ant_msg_update update = ANT__WIRE__UPDATE__INIT;

	if (ant_wire_is_routable(false, (void *)&config->ipv4, IPV4_MAX_BITLEN))
		introduction.ipv4 =
			(ProtobufCBinaryData){ sizeof(config->ipv4), (void *)&config->ipv4 };
	introduction.ipv6 = (ProtobufCBinaryData){ sizeof(config->ipv6), (void *)&config->ipv6 };
	update.introduction = &introduction;
	ant_channel_push(&neighbor->channel, &update);
	neighbor->introduction_due = false;
}

static void fill_window(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	const struct ant_channel *channel = &neighbor->channel;

	if (neighbor->introduction_due)
		push_introduction(neighbor);
	while (darr_len(channel->window) < TRAIL_WINDOW && ant_adverts_push(engine, neighbor))
		;
	while (darr_len(channel->window) < PREFIX_WINDOW && ant_flood_push(engine, neighbor))
		;
}

void ant_transmit(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	struct ant_communicator_load load;
	struct ant_frame updates;
	bool more;

	neighbor->haste.tokens = fmax(urgent_sends_left(engine, neighbor) - 1, 0);
	fill_window(engine, neighbor);
	do {
		ant_msg_packet packet = ANT__WIRE__PACKET__INIT;

		more = ant_channel_take(engine, neighbor, &packet, &updates);
		ant_communicators_board(engine, neighbor, &packet, &load,
					ANT_MAX_BODY - updates.length);
		ant_send(engine, neighbor, &packet, &updates);
		/* A neighbour that does not answer gets one packet a try, not the whole window. */
		more &= !neighbor->silent && !neighbor->restarting;
	} while (more || neighbor->costs_due || darr_len(neighbor->communicators));

	neighbor->has_news = false;
	neighbor->last_sent = engine->now;
	neighbor->send_by =
		engine->now + ant_jitter(engine, ant_liveness_promise(engine, neighbor));
}
