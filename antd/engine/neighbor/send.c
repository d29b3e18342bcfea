// SPDX-License-Identifier: GPL-2.0-or-later
/* When packets leave for a neighbour, and what every one of them carries. */
#include <zebra.h>

#include "antd/engine/neighbor/internal.h"

/*
 * News that is not urgent waits until this long after the last packet, so that more can share the
 * next one. Rule U3.
 */
#define PACKET_GAP (80 * ANT_MS)
/* What is urgent leaves at once, but in a storm it too is gathered for a moment. */
#define URGENT_GAP (10 * ANT_MS)
#define URGENT_RATE 50
#define URGENT_BURST 12
#define HELLO_GAP (200 * ANT_MS)
/*
 * Where a shaper's rate or a bond depends on the hellos, every probe carries one. A shorter gap
 * would hold too few data packets to measure anything. Rule M1.
 */
#define TIGHT_HELLO_GAP (45 * ANT_MS)
#define ROUTINE_FLAGS                                                                              \
	(ANT_FLAG_PROBE | ANT_FLAG_COSTS | ANT_FLAG_SMALL | ANT_FLAG_CROWDED | ANT_FLAG_BEACONS)
/*
 * If a packet that changes one of these flags is lost, no harm lasts, so the change need not be
 * repeated by hellos.
 */
#define PASSING_FLAGS (ANT_FLAG_PROBE | ANT_FLAG_PROMPT | ANT_FLAG_BEACONS)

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
	if (!ant_liveness_is_by_beacon(engine, neighbor) &&
	    !ant_within(engine, neighbor->last_sent,
			ant_liveness_promise(engine, neighbor) * 2 / 3))
		neighbor->send_by = engine->now;
}

static void fill_hello(const struct ant_engine *engine, const struct ant_neighbor *neighbor,
		       ant_msg_hello *hello)
{
	hello->echo = neighbor->gauge.peer_stamp;
	hello->dwell = (uint32_t)(engine->now - neighbor->gauge.peer_stamp_arrived);
	hello->hold_time = ant_hold_time(engine) / ANT_MS;
	hello->beacon_id = neighbor->link->beacon.id;
	hello->beacon_number = neighbor->link->beacon.number;
	hello->longest_train = ANT_MAX_TRAIN;
	hello->highest = neighbor->session.highest_number;
	hello->count = neighbor->session.received_count;
	hello->receive_rate = llround(fmin(neighbor->link->meter.received / 1e3, UINT32_MAX));
}

/*
 * Whether the packet need not wake the neighbour. The neighbour acts on hellos and costs only at
 * its next timer anyway. Anything else that is not urgent can wait for that timer too, if it is due
 * soon. Rule P8.
 */
static bool is_routine(const struct ant_neighbor *neighbor, const ant_msg_packet *packet,
		       const struct ant_frame *updates, bool patient)
{
	bool awake_soon = neighbor->heard.interval <= PACKET_GAP;

	if (neighbor->has_news || packet->flags != neighbor->sent_flags ||
	    packet->flags & ~ROUTINE_FLAGS || packet->seek)
		return false;
	if (packet->ant)
		return awake_soon && patient;
	return awake_soon || (!packet->n_reports && !(updates && updates->length));
}

static ant_time_t hello_gap(const struct ant_engine *engine, const struct ant_gauge *gauge)
{
	if (ant_pace_is_tight(engine, gauge))
		return TIGHT_HELLO_GAP;
	/* A link that is overloaded drops most hellos, just when their counts are needed. */
	if (ant_is_hurried(engine) || ant_delivery_is_overdue(engine, gauge, HELLO_GAP))
		return ANT_SHORTEST_TICK;
	return HELLO_GAP;
}

/* Rules S4 and U2. */
void ant_send(struct ant_engine *engine, struct ant_neighbor *neighbor, ant_msg_packet *packet,
	      const struct ant_frame *encoded, bool patient)
{
	ant_msg_hello hello = ANT__WIRE__HELLO__INIT;
	ant_msg_delivery delivery;

	packet->session = neighbor->session.local;
	packet->peer_session = neighbor->session.peer;
	packet->number = ++neighbor->session.sent_number;
	packet->ack = neighbor->channel.received;
	ant_liveness_fill(engine, neighbor, packet);
	packet->transit = neighbor->transit;
	neighbor->transit &= ANT_TRANSIT_LASTING;
	if ((packet->flags ^ neighbor->sent_flags) & ~PASSING_FLAGS ||
	    neighbor->transit != neighbor->sent_transit)
		neighbor->flags_changed = engine->now;
	neighbor->sent_transit = neighbor->transit;
	if (!packet->hello && !packet->ant && neighbor->gauge.peer_stamp_arrived &&
	    !ant_within(engine, neighbor->last_hello, hello_gap(engine, &neighbor->gauge))) {
		fill_hello(engine, neighbor, &hello);
		packet->hello = &hello;
		neighbor->last_hello = engine->now;
		hello.count_data = ant_delivery_mark(engine, &neighbor->gauge, &neighbor->address,
						     packet->number);
		/*
		 * If a fully loaded line loses capacity, a long queue builds within one probe
		 * interval, so its count is needed at once.
		 */
		if (hello.count_data &&
		    ant_within(engine, neighbor->gauge.shaper.loaded, ANT_SECOND))
			packet->flags |= ANT_FLAG_PROMPT;
	}
	/* The answer to a request for counts waits for a packet that has room for it. Rule M4. */
	if (!packet->ant && !(encoded && encoded->length > ANT_MAX_BODY / 2) &&
	    ant_delivery_answer(&neighbor->gauge, &delivery))
		packet->delivery = &delivery;
	ant_link_send(engine, neighbor->link, &neighbor->address, packet, encoded,
		      is_routine(neighbor, packet, encoded, patient));
	packet->hello = NULL;
	packet->delivery = NULL;
	neighbor->sent_flags = packet->flags;
}

void ant_send_unnumbered(struct ant_engine *engine, struct ant_neighbor *neighbor,
			 ant_msg_packet *packet)
{
	const ant_msg_train *train = packet->train;

	packet->session = neighbor->session.local;
	packet->peer_session = neighbor->session.peer;
	/* Only the last ant of a train, and the answer, need wake the neighbour. */
	ant_link_send(engine, neighbor->link, &neighbor->address, packet, NULL,
		      train ? train->place < train->length
			    : neighbor->heard.interval <= PACKET_GAP);
}

bool ant_send_transit(struct ant_neighbor *neighbor, uint32_t bit, bool set)
{
	uint32_t before = neighbor->transit;

	neighbor->transit = set ? before | bit : before & ~bit;
	return neighbor->transit != before;
}

/* Sent more than once, since nobody will be there to send it again. Rules S7 and R6. */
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
		ant_send(engine, neighbor, &packet, NULL, false);
	}
}

/* Rule S6. */
static void push_introduction(const struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	struct ant_link_config *config = &neighbor->link->config;
	ant_msg_introduction introduction = ANT__WIRE__INTRODUCTION__INIT;
	ant_msg_update update = ANT__WIRE__UPDATE__INIT;

	if (ant_wire_is_routable(false, (void *)&config->ipv4, IPV4_MAX_BITLEN))
		introduction.ipv4 =
			(ProtobufCBinaryData){ sizeof(config->ipv4), (void *)&config->ipv4 };
	introduction.ipv6 = (ProtobufCBinaryData){ sizeof(config->ipv6), (void *)&config->ipv6 };
	introduction.mtu = config->mtu;
	introduction.hostname = ant_name_encode(&engine->hostname);
	update.introduction = &introduction;
	ant_channel_push(&neighbor->channel, &update, false);
	neighbor->introduction_due = false;
}

void ant_send_hellos(struct ant_engine *engine)
{
	ant_each_neighbor (engine, neighbor) {
		neighbor->last_hello = 0;
		ant_send_soon(engine, neighbor, true);
	}
}

void ant_send_begin(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	neighbor->haste.tokens = fmax(urgent_sends_left(engine, neighbor) - 1, 0);
	if (neighbor->introduction_due)
		push_introduction(engine, neighbor);
}

void ant_send_end(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	ant_time_t gap = ant_liveness_promise(engine, neighbor);

	/*
	 * Probes are most of a busy router's work, so they are not made early by jitter as slow
	 * hellos are. Rule N1.
	 */
	if (engine->now >= neighbor->probing_until)
		gap = ant_jitter(engine, gap);
	if (ant_pace_is_tight(engine, &neighbor->gauge))
		gap = MIN(gap, PACKET_GAP);
	neighbor->has_news = false;
	neighbor->last_sent = engine->now;
	neighbor->send_by =
		ant_liveness_is_by_beacon(engine, neighbor) ? ANT_NEVER : engine->now + gap;
}
