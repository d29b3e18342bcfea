// SPDX-License-Identifier: GPL-2.0-or-later
/* Searches for on-demand routes, and answers to them. */
#include <zebra.h>

#include "tests/fuzz/world.h"

#include "antd/engine/ondemand/internal.h"
#include "antd/engine/prefix/internal.h"

struct prefix take_address(struct input *input)
{
	struct prefix address = take_prefix(input);

	address.prefixlen = prefix_blen(&address) * 8;
	return address;
}

void forge_seek(struct world *world, struct peer *peer, struct input *input)
{
	ant_msg_packet packet = ANT__WIRE__PACKET__INIT;
	ant_msg_seek seek = ANT__WIRE__SEEK__INIT;
	struct prefix address = take_address(input);

	seek.address = (ProtobufCBinaryData){ prefix_blen(&address), address.u.val };
	seek.asker = take_number(input);
	seek.number = take_number(input);
	seek.least_length = take_number(input);
	seek.range = take_number(input);
	packet.seek = &seek;
	peer_send(world, peer, &packet, (struct input){});
}

/* Asks a second engine, which leaves the first undisturbed. */
static ant_dest_id_t trail_of(const struct world *world, const struct prefix *prefix)
{
	struct ant_config config;
	struct ant_engine *other;
	ant_dest_id_t id;

	ant_config_defaults(&config);
	other = ant_engine_new(&world->engine->options, &config, world->now);
	id = ant_sought_open(other, prefix)->id;
	ant_engine_free(other);
	return id;
}

void forge_answer(struct world *world, struct peer *peer, struct input *input)
{
	ant_msg_advert advert = ANT__WIRE__ADVERT__INIT, *list = &advert;
	ant_msg_update update = ANT__WIRE__UPDATE__INIT;
	struct prefix prefix = take_prefix(input);
	struct ant_label label;
	ant_msg_claim claim;

	apply_mask(&prefix);
	ant_prefix_encode(&prefix, &claim);
	advert.prefix = &claim;
	advert.dest = take_chance(input, 8) ? take_dest(world, input) : trail_of(world, &prefix);
	label = take_label(world, advert.dest, input);
	advert.seqno = label.seqno;
	advert.rank = MIN(label.rank, ANT_MAX_RANK);
	advert.reach = ANT_REACHABLE;
	advert.distance = take_up_to(input, ANT_MAX_TIME_CODE);
	update.adverts = &list;
	update.n_adverts = 1;
	peer_send_update(world, peer, &update);
}
