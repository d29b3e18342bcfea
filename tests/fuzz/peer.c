// SPDX-License-Identifier: GPL-2.0-or-later
/* Neighbours that hold the key. They read their sessions from the engine's model. */
#include <zebra.h>

#include "tests/fuzz/world.h"

#include "antd/engine/neighbor/internal.h"

void peers_init(struct world *world)
{
	/* A shared segment, parallel links to one router, and a link of its own. */
	static const uint32_t places[PEERS][2] = {
		{ 1, 1 }, { 1, 2 }, { 2, 2 }, { 2, 4 }, { 3, 5 }
	};

	for (size_t i = 0; i < PEERS; i++) {
		struct peer *peer = &world->peers[i];

		peer->link_id = places[i][0];
		peer->router_id = places[i][1];
		peer->address.ipa_type = IPADDR_V6;
		peer->address.ipaddr_v6 =
			(struct in6_addr){ .s6_addr = { 0xfe, 0x80, [15] = peer->router_id } };
	}
}

struct ant_neighbor *peer_neighbor(const struct world *world, const struct peer *peer)
{
	return ant_neighbor_find(world->engine, peer->link_id, peer->router_id);
}

static struct ant_session session_of(const struct world *world, const struct peer *peer)
{
	const struct ant_neighbor *neighbor = peer_neighbor(world, peer);

	return neighbor && ant_neighbor_is_up(neighbor) ? neighbor->session
							: (struct ant_session){};
}

/* True if the engine let it into a session, or began or ended one because of it. */
static bool deliver(struct world *world, struct peer *peer, const struct ant_frame *frame)
{
	struct ant_session before = session_of(world, peer), after;

	if (world->tap)
		world->tap(frame->data, frame->length);
	ant_engine_receive(world->engine, peer->link_id, &peer->address, frame->data, frame->length,
			   world->now, world->now);
	kernel_check(world);
	after = session_of(world, peer);
	return after.local != before.local || after.received_count != before.received_count;
}

static void transmit(struct world *world, struct peer *peer, ant_msg_packet *packet,
		     struct input tail)
{
	struct ant_frame frame, extra;

	extra.length = tail.size;
	if (tail.size)
		memcpy(extra.data, tail.data, tail.size);
	packet->sender = packet->sender ? packet->sender : peer->router_id;
	packet->stamp += (uint32_t)world->now;
	if (ant_wire_encode(&frame, packet, &extra, false, world->keyed ? &world->keys : NULL,
			    &peer->address) &&
	    deliver(world, peer, &frame))
		peer->accepted = frame;
}

void peer_send(struct world *world, struct peer *peer, ant_msg_packet *packet, struct input tail)
{
	const struct ant_neighbor *neighbor = peer_neighbor(world, peer);

	if (neighbor) {
		packet->session = neighbor->session.peer;
		packet->peer_session = neighbor->session.local;
		packet->number += packet->check ? 0 : neighbor->session.highest_number + 1;
		packet->ack += neighbor->channel.acked;
		packet->first_update = neighbor->channel.received + 1;
	}
	transmit(world, peer, packet, tail);
}

void peer_send_update(struct world *world, struct peer *peer, ant_msg_update *update)
{
	const struct ant_neighbor *neighbor = peer_neighbor(world, peer);
	ant_msg_packet packet = ANT__WIRE__PACKET__INIT;

	packet.flags = ANT_FLAG_COSTS;
	packet.ack = neighbor ? neighbor->channel.sent : 0;
	packet.n_updates = 1;
	packet.updates = &update;
	peer_send(world, peer, &packet, (struct input){});
}

void peer_join(struct world *world, struct peer *peer, struct input *input)
{
	ant_msg_packet packet = ANT__WIRE__PACKET__INIT;
	ant_msg_hello hello = ANT__WIRE__HELLO__INIT;
	const struct ant_neighbor *neighbor;

	transmit(world, peer, &packet, (struct input){});
	neighbor = peer_neighbor(world, peer);
	if (!neighbor)
		return;
	/* A long hold time lets a session live through the long waits of a script. */
	hello.hold_time = take_chance(input, 4) ? 3000 : 3600000;
	hello.echo = (uint32_t)world->now - take_number(input);
	packet.hello = &hello;
	packet.flags = take_chance(input, 2) ? ANT_FLAG_RESUMED : 0;
	packet.flags |= take_chance(input, 4) ? ANT_FLAG_SMALL : 0;
	packet.number = take_number(input);
	packet.stamp = 0;
	packet.session = ++world->nonces;
	packet.peer_session = neighbor->session.challenge;
	transmit(world, peer, &packet, (struct input){});
	forge_introduction(world, peer, input);
}

/* Makes its id known in a hello first. */
void peer_beacon(struct world *world, struct peer *peer, struct input *input)
{
	ant_msg_packet packet = ANT__WIRE__PACKET__INIT;
	ant_msg_beacon beacon = ANT__WIRE__BEACON__INIT;
	ant_msg_hello hello = ANT__WIRE__HELLO__INIT;
	uint32_t routers[PEERS + 1] = { world->engine->options.router_id };

	beacon.id = hello.beacon_id = take_byte(input);
	packet.hello = &hello;
	packet.flags = ANT_FLAG_CROWDED | ANT_FLAG_BEACONS;
	peer_send(world, peer, &packet, (struct input){});

	for (size_t i = 1; i < array_size(routers); i++)
		routers[i] = world->peers[take_below(input, PEERS)].router_id;
	beacon.number = take_number(input);
	beacon.digest = take_byte(input);
	beacon.near = beacon.far = routers;
	beacon.n_near = take_below(input, array_size(routers));
	beacon.n_far = take_below(input, 2);
	ant__wire__packet__init(&packet);
	packet.beacon = &beacon;
	packet.interval = take_number(input);
	transmit(world, peer, &packet, (struct input){});
}

/* Whatever has happened since, a restart included, a packet counts only once. */
void peer_replay(struct world *world, struct peer *peer, struct input *input)
{
	struct ant_frame frame = peer->accepted;

	if (world->keyed && frame.length)
		frame.data[take_byte(input) % frame.length] ^= take_below(input, 2);
	EXPECT(!deliver(world, peer, &frame));
}
