// SPDX-License-Identifier: GPL-2.0-or-later
/* Path checks, and what a neighbour and the kernel say of forwarding. */
#include <zebra.h>

#include "tests/fuzz/world.h"

void forge_check(struct world *world, struct peer *peer, struct input *input)
{
	const struct ant_neighbor *neighbor = peer_neighbor(world, peer);
	ant_msg_packet packet = ANT__WIRE__PACKET__INIT;
	ant_msg_check check = ANT__WIRE__CHECK__INIT;

	check.backward = take_chance(input, 2);
	if (neighbor && neighbor->checks)
		check.round = check.backward ? neighbor->checks->size.round
					     : neighbor->checks->size.heard_round;
	check.round += take_chance(input, 4) ? take_number(input) : 0;
	check.size = take_up_to(input, ANT_MAX_CHECK_SIZE);
	check.pieces = take_below(input, ANT_MAX_CHECK_PIECES + 1);
	check.piece = take_below(input, check.pieces + 1);
	packet.check = &check;
	peer_send(world, peer, &packet, (struct input){});
}

void forge_train(struct world *world, struct peer *peer, struct input *input)
{
	const struct ant_neighbor *neighbor = peer_neighbor(world, peer);
	ant_msg_packet packet = ANT__WIRE__PACKET__INIT;
	ant_msg_train train = ANT__WIRE__TRAIN__INIT;
	bool answers = take_chance(input, 2);

	if (neighbor && neighbor->checks) {
		const struct ant_trains *trains = &neighbor->checks->trains;

		train.number = answers ? trains->number : trains->heard_number;
		train.place = answers ? 0 : trains->heard_ants + 1;
	}
	train.number += take_chance(input, 4) ? take_number(input) : 0;
	train.length = train.place + take_below(input, 4);
	train.size = take_up_to(input, ANT_MAX_CHECK_SIZE);
	train.spacing = take_number(input);
	packet.train = &train;
	peer_send(world, peer, &packet, (struct input){});
}

void forge_transit(struct world *world, struct peer *peer, struct input *input)
{
	ant_msg_packet packet = ANT__WIRE__PACKET__INIT;
	struct ant_forwarded *forwarded = &world->forwarded[take_below(input, ANT_FAMILIES)];

	forwarded->packets += take_chance(input, 8);
	forwarded->boomerangs += take_chance(input, 8);
	forwarded->rule_changes += take_chance(input, 8);
	packet.transit = take_chance(input, 8) ? take_word(input) : take_byte(input);
	peer_send(world, peer, &packet, (struct input){});
}
