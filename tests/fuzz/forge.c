// SPDX-License-Identifier: GPL-2.0-or-later
/* Messages that pass validation, about so few routers and prefixes that they bear on each other. */
#include <zebra.h>

#include "tests/fuzz/world.h"

#include "antd/engine/prefix/internal.h"

#define ROUTERS 8
#define MOST_ITEMS 6

static uint32_t take_router(struct input *input)
{
	return take_chance(input, 32) ? take_word(input) : 1 + take_below(input, ROUTERS);
}

/* The ids of sets of origins are hashes, and cannot be guessed. */
ant_dest_id_t take_dest(const struct world *world, struct input *input)
{
	struct ant_dest **dests = world->engine->dests;

	if (dests && take_chance(input, 2))
		return dests[take_byte(input) % darr_len(dests)]->id;
	if (take_chance(input, 8))
		return ANT_IPV6_BIT | take_router(input);
	return take_chance(input, 32) ? UINT64_MAX - take_number(input) : take_router(input);
}

struct prefix take_prefix(struct input *input)
{
	uint8_t choice = take_byte(input);
	struct prefix prefix = { .family = choice & 1 ? AF_INET6 : AF_INET };

	prefix.u.val[0] = 0x20;
	prefix.u.val[2] = choice >> 1 & 1;
	prefix.prefixlen = (choice >> 2 & 3) * 8;
	if (choice >= 0xe0) {
		prefix.u.val32[0] = take_word(input);
		prefix.prefixlen = take_below(input, prefix_blen(&prefix) * 8 + 1);
	}
	return prefix;
}

/* Near the engine's own label, where the rules have their edges. */
struct ant_label take_label(const struct world *world, ant_dest_id_t id, struct input *input)
{
	const struct ant_dest *dest = ant_dest_find(world->engine, id);
	struct ant_label label = dest ? dest->advert.label : (struct ant_label){};

	label.seqno += take_chance(input, 16) ? take_number(input) : take_chance(input, 4);
	label.seqno = MAX(label.seqno, 1);
	label.rank =
		take_chance(input, 2) ? label.rank + 1 - take_below(input, 4) : take_number(input);
	return label;
}

void forge_hello(struct world *world, struct peer *peer, struct input *input)
{
	const struct ant_neighbor *neighbor = peer_neighbor(world, peer);
	ant_msg_packet packet = ANT__WIRE__PACKET__INIT;
	ant_msg_delivery delivery = ANT__WIRE__DELIVERY__INIT;
	ant_msg_hello hello = ANT__WIRE__HELLO__INIT;

	packet.flags = take_byte(input) & (take_chance(input, 8) ? UINT8_MAX : ~ANT_FLAG_LEAVING);
	packet.interval = take_up_to(input, 3600000);
	packet.congestion = take_up_to(input, 100);
	packet.ack = take_number(input);
	packet.number = take_chance(input, 8) ? take_number(input) - 4 : 0;
	packet.stamp = take_number(input);
	packet.sender = take_chance(input, 16) ? take_router(input) : 0;
	packet.hello = &hello;
	hello.echo = (uint32_t)world->now - take_number(input);
	hello.dwell = take_number(input);
	hello.hold_time = take_chance(input, 8) ? take_up_to(input, 3600000) : 0;
	hello.highest = neighbor ? neighbor->session.sent_number : 0;
	hello.count = hello.highest - take_number(input);
	hello.receive_rate = take_number(input);
	hello.longest_train = take_byte(input);
	hello.count_data = take_chance(input, 2);
	if (neighbor && neighbor->gauge.delivery.mark_count) {
		const struct ant_delivery *known = &neighbor->gauge.delivery;
		uint32_t mark = (known->mark_count - 1 - take_below(input, 2)) % ANT_MARKS;

		delivery.number = MAX(known->marks[mark].number, 1U);
		delivery.arrived = known->arrived + take_number(input);
		delivery.packets = known->received + take_number(input);
		packet.delivery = &delivery;
	}
	peer_send(world, peer, &packet, (struct input){});
}

void forge_introduction(struct world *world, struct peer *peer, struct input *input)
{
	ant_msg_introduction introduction = ANT__WIRE__INTRODUCTION__INIT;
	ant_msg_update update = ANT__WIRE__UPDATE__INIT;
	uint8_t ipv4[] = { 192, 0, 2, take_byte(input) };

	introduction.ipv4 = (ProtobufCBinaryData){ take_chance(input, 4) ? 0 : sizeof(ipv4), ipv4 };
	introduction.ipv6 = (ProtobufCBinaryData){ take_chance(input, 4) ? 0 : IPV6_MAX_BYTELEN,
						   peer->address.ipaddr_v6.s6_addr };
	introduction.mtu = 1500 - take_number(input);
	update.introduction = &introduction;
	update.clearance = take_below(input, 3);
	introduction.hostname = take_name(input);
	peer_send_update(world, peer, &update);
}

static void forge_progress(const struct world *world, ant_msg_advert *advert, struct input *input)
{
	const struct ant_dest *dest = ant_dest_find(world->engine, advert->dest);

	if (dest && !ant_dest_is_router(dest->id))
		dest = ant_dest_find(world->engine, dest->prefixes->assigner);
	advert->followed_epoch = dest ? dest->prefixes->log.epoch + take_chance(input, 16) : 1;
	advert->followed_version = UINT32_MAX - take_number(input);
}

void forge_adverts(struct world *world, struct peer *peer, struct input *input)
{
	ant_msg_advert adverts[MOST_ITEMS], *list[MOST_ITEMS];
	ant_msg_update update = ANT__WIRE__UPDATE__INIT;

	update.adverts = list;
	do {
		ant_msg_advert *advert = &adverts[update.n_adverts];
		struct ant_label label;

		ant__wire__advert__init(advert);
		advert->dest = take_dest(world, input);
		label = take_label(world, advert->dest, input);
		advert->seqno = MIN(label.seqno, ANT_LAST_SEQNO);
		advert->rank = MIN(label.rank, ANT_MAX_RANK);
		advert->reach = take_chance(input, 3) ? take_below(input, 2) : ANT_REACHABLE;
		advert->distance = take_up_to(input, ANT_MAX_TIME_CODE);
		advert->loss = take_up_to(input, 1000);
		advert->resend = take_chance(input, 16);
		advert->renewing = take_chance(input, 32);
		advert->done = take_chance(input, 4);
		advert->frozen = take_chance(input, 16);
		advert->freeze = advert->frozen ? take_number(input) : 0;
		forge_progress(world, advert, input);
		list[update.n_adverts++] = advert;
	} while (input->size && update.n_adverts < MOST_ITEMS);
	peer_send_update(world, peer, &update);
}

void forge_freeze_ack(struct world *world, struct peer *peer, struct input *input)
{
	ant_msg_freeze_ack ack = ANT__WIRE__FREEZE_ACK__INIT, *list = &ack;
	ant_msg_update update = ANT__WIRE__UPDATE__INIT;

	ack.dest = take_dest(world, input);
	ack.freeze = take_below(input, 4);
	update.freeze_acks = &list;
	update.n_freeze_acks = 1;
	peer_send_update(world, peer, &update);
}

void forge_request(struct world *world, struct peer *peer, struct input *input)
{
	ant_msg_request request = ANT__WIRE__REQUEST__INIT, *list = &request;
	ant_msg_update update = ANT__WIRE__UPDATE__INIT;
	struct ant_label label;

	request.dest = take_dest(world, input);
	label = take_label(world, request.dest, input);
	request.seqno = MIN(label.seqno, ANT_LAST_SEQNO);
	request.rank = label.rank;
	request.asker = take_chance(input, 2) ? take_byte(input) : peer->router_id;
	request.urgent = take_chance(input, 2);
	request.demand = take_number(input);
	update.requests = &list;
	update.n_requests = 1;
	peer_send_update(world, peer, &update);
}

static void forge_claim(const struct world *world, ant_msg_claim *claim, struct prefix *prefix,
			struct input *input)
{
	*prefix = take_prefix(input);
	ant_prefix_encode(prefix, claim);
	claim->withdrawn = take_chance(input, 4);
	claim->link_subnet = take_chance(input, 8);
	claim->metric = take_chance(input, 4) ? take_number(input) : 0;
	claim->tag = take_number(input);
	claim->turn = take_number(input);
	claim->after = take_byte(input);
	claim->after_origin = claim->after % 8;
	claim->dest = take_chance(input, 4) ? take_dest(world, input) : 0;
	claim->outbid = take_chance(input, 16) ? take_number(input) : 0;
}

void forge_log(struct world *world, struct peer *peer, struct input *input)
{
	ant_msg_claim claims[MOST_ITEMS], *list[MOST_ITEMS];
	struct prefix prefixes[MOST_ITEMS];
	ant_msg_prefix_log log = ANT__WIRE__PREFIX_LOG__INIT;
	ant_msg_update update = ANT__WIRE__UPDATE__INIT;
	const struct ant_dest *origin;

	log.origin = take_router(input);
	origin = ant_dest_find(world->engine, log.origin);
	log.epoch = origin ? MAX(origin->prefixes->log.epoch, 1) : 1;
	log.through = origin ? origin->prefixes->log.version : 0;
	if (take_chance(input, 4)) {
		log.epoch += (uint64_t)take_number(input) << take_below(input, 33);
		log.epoch = MIN(log.epoch, ANT_LAST_EPOCH);
		log.through = take_number(input);
	}
	log.complete_at = take_number(input);
	log.lacks_ipv6 = take_chance(input, 4);
	log.clock = take_chance(input, 16) ? take_number(input) : 1;
	log.head = take_byte(input);
	log.small = take_chance(input, 16);
	log.hostname = take_name(input);
	log.claims = list;
	for (size_t i = 0; input->size && i < MOST_ITEMS; i++) {
		forge_claim(world, &claims[i], &prefixes[i], input);
		claims[i].version = ++log.through;
		list[log.n_claims++] = &claims[i];
	}
	update.log = &log;
	peer_send_update(world, peer, &update);
}

/* The rest of the input is appended to a good header, as fields of the packet. */
void forge_anything(struct world *world, struct peer *peer, struct input *input)
{
	ant_msg_packet packet = ANT__WIRE__PACKET__INIT;

	peer_send(world, peer, &packet, *input);
}

void forge_communicators(struct world *world, struct peer *peer, struct input *input)
{
	ant_msg_packet packet = ANT__WIRE__PACKET__INIT;
	ant_msg_costs costs = ANT__WIRE__COSTS__INIT;
	ant_msg_report reports[MOST_ITEMS], *list[MOST_ITEMS];
	uint64_t dests[MOST_ITEMS];
	uint32_t cost_codes[MOST_ITEMS], headroom_codes[MOST_ITEMS];
	size_t count = 0;

	for (; input->size && count < MOST_ITEMS; count++) {
		list[count] = &reports[count];
		ant__wire__report__init(&reports[count]);
		reports[count].dest = dests[count] = take_dest(world, input);
		reports[count].time = take_number(input);
		reports[count].queued = take_number(input);
		reports[count].flight = take_number(input);
		reports[count].range = take_number(input);
		reports[count].representative = take_router(input);
		cost_codes[count] = take_up_to(input, ANT_MAX_TIME_CODE);
		headroom_codes[count] = take_byte(input);
	}
	costs.dests = dests;
	costs.costs = cost_codes;
	costs.headrooms = headroom_codes;
	costs.n_dests = costs.n_costs = costs.n_headrooms = packet.n_reports = count;
	/* Their range is within that of losses. */
	costs.losses = headroom_codes;
	costs.n_losses = take_chance(input, 2) ? count : 0;
	costs.congestions = cost_codes;
	costs.n_congestions = take_chance(input, 2) ? count : 0;
	packet.costs = &costs;
	packet.reports = list;
	peer_send(world, peer, &packet, (struct input){});
}
