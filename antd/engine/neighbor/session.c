// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finds neighbours and keeps old packets out. A session is a pair of nonces, and begins only when
 * the peer echoes a fresh one, so a delayed or replayed packet can neither start nor end it (after
 * RFC 8967). Within a session, each packet number is accepted once. Rules S2 to S5.
 */
#include <zebra.h>

#include "antd/engine/neighbor/internal.h"

#define CHALLENGE_GAP (20 * ANT_MS)
#define REPLAY_WINDOW 64
#define HANDSHAKE_FLAGS (ANT_FLAG_SMALL | ANT_FLAG_CROWDED)

/*
 * These flags go in every packet, since any packet may be the one that completes a handshake.
 * Rules R7 and D5.
 */
uint32_t ant_session_flags(const struct ant_engine *engine, const struct ant_link *link)
{
	return (ant_is_resuming(engine) ? ANT_FLAG_RESUMED : 0) |
	       (engine->config.small ? ANT_FLAG_SMALL : 0) |
	       (ant_link_is_crowded(link) ? ANT_FLAG_CROWDED : 0);
}

bool ant_session_matches(const struct ant_neighbor *neighbor, const ant_msg_packet *packet)
{
	return ant_neighbor_is_up(neighbor) && packet->session == neighbor->session.peer &&
	       packet->peer_session == neighbor->session.local;
}

/*
 * Offers the challenge nonce, and echoes whatever the peer offered. Changes no adjacency. Rule S2.
 */
static void challenge(struct ant_engine *engine, struct ant_neighbor *neighbor,
		      const struct ipaddr *to, const ant_msg_packet *cause, ant_time_t arrived)
{
	ant_msg_packet packet = ANT__WIRE__PACKET__INIT;
	ant_msg_hello hello = ANT__WIRE__HELLO__INIT;

	/* An answer to a mere discovery must not delay one that echoes a nonce. */
	if (ant_within(engine, neighbor->session.challenged, CHALLENGE_GAP) &&
	    (!cause->session || neighbor->session.echoed))
		return;
	neighbor->session.challenged = engine->now;
	neighbor->session.echoed = cause->session != 0;

	hello.echo = cause->stamp;
	hello.dwell = (uint32_t)(engine->now - arrived);
	hello.hold_time = ant_hold_time(engine) / ANT_MS;
	packet.hello = &hello;
	packet.session = neighbor->session.challenge;
	packet.peer_session = cause->session;
	packet.flags = ant_session_flags(engine, neighbor->link);
	ant_link_send(engine, neighbor->link, to, &packet, NULL, false);
}

/* Rule S5. */
static void begin(struct ant_engine *engine, struct ant_neighbor *neighbor,
		  const struct ipaddr *from, const ant_msg_packet *packet)
{
	neighbor->session = (struct ant_session){ .local = neighbor->session.challenge,
						  .peer = packet->session,
						  .challenge = ant_random_nonce(engine) };
	neighbor->address = *from;
	neighbor->heard.flags &= ~HANDSHAKE_FLAGS;
	neighbor->heard.flags |= packet->flags & HANDSHAKE_FLAGS;
	ant_neighbor_begin(engine, neighbor, packet->flags & ANT_FLAG_RESUMED);
}

/* Rule S4. */
static bool is_fresh(struct ant_session *session, uint32_t number)
{
	uint32_t ahead = number - session->highest_number;
	uint32_t behind = session->highest_number - number;

	if (number > session->highest_number) {
		session->seen = (ahead < REPLAY_WINDOW ? session->seen << ahead : 0) | 1;
		session->highest_number = number;
	} else if (behind >= REPLAY_WINDOW || session->seen >> behind & 1) {
		return false;
	} else {
		session->seen |= 1ULL << behind;
	}
	session->received_count++;
	return true;
}

static struct ant_neighbor *refuse(struct ant_engine *engine, struct ant_link *link,
				   const char *reason)
{
	ant_link_refuse(engine, link, &engine->stats.packets_replayed, reason);
	return NULL;
}

static struct ant_neighbor *admit_outside_session(struct ant_engine *engine,
						  struct ant_neighbor *neighbor,
						  const struct ipaddr *from,
						  const ant_msg_packet *packet, ant_time_t arrived)
{
	if (packet->peer_session == neighbor->session.challenge) {
		begin(engine, neighbor, from, packet);
		if (packet->number)
			is_fresh(&neighbor->session, packet->number);
		return neighbor;
	}
	if (!ant_neighbor_is_up(neighbor) || packet->peer_session == neighbor->session.local) {
		/* A dead session's packet is answered too: its sender must learn of the end. */
		challenge(engine, neighbor, from, packet, arrived);
		return NULL;
	}
	if (packet->peer_session)
		return packet->number ? refuse(engine, neighbor->link, "from an ended session")
				      : NULL;

	/* If it has restarted, it will answer a packet of the old session with a new nonce. */
	neighbor->has_news = true;
	ant_send_soon(engine, neighbor, false);
	return NULL;
}

static bool is_own_address(const struct ant_engine *engine, const struct ipaddr *address)
{
	for (size_t i = 0; i < darr_len(engine->links); i++)
		if (!ipaddr_cmp(&engine->links[i]->config.source, address))
			return true;
	return false;
}

/* Rule S3. */
struct ant_neighbor *ant_session_admit(struct ant_engine *engine, struct ant_link *link,
				       const struct ipaddr *from, const ant_msg_packet *packet,
				       ant_time_t arrived)
{
	struct ant_neighbor *neighbor = ant_neighbor_find(engine, link->id, packet->sender);

	if (packet->sender == engine->options.router_id) {
		if (!is_own_address(engine, from))
			ant_notify_duplicate_id(engine, "a neighbor uses this router's id");
		return NULL;
	}
	if (!neighbor)
		neighbor = ant_neighbor_new(engine, link, packet->sender);
	if (!neighbor)
		return NULL;
	if (!ant_session_matches(neighbor, packet))
		return admit_outside_session(engine, neighbor, from, packet, arrived);

	/* Both ends may complete the handshake at once, and the second answer is no news. */
	if (!packet->number)
		return NULL;
	if (!is_fresh(&neighbor->session, packet->number))
		return refuse(engine, link, "replayed");
	neighbor->address = *from;
	return neighbor;
}
