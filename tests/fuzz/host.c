// SPDX-License-Identifier: GPL-2.0-or-later
/* The engine's caller. It checks whatever the engine hands out. */
#include <zebra.h>

#include "tests/fuzz/world.h"

/* Keeps a step short when ants or probes are set to leave every millisecond. */
#define MOST_RUNS 40
#define MOST_RUNS_AT_ONE_INSTANT 8

static void keep_ant(struct world *world, const struct ant_packet_out *out)
{
	for (struct peer *peer = world->peers; peer < world->peers + PEERS; peer++) {
		if (peer->link_id != out->link_id || ipaddr_cmp(&peer->address, out->to))
			continue;
		memcpy(peer->last_ant.data, out->data, out->length);
		peer->last_ant.length = out->length;
	}
}

/* No lie may make the engine send what an honest neighbour would refuse. */
static void on_send(void *arg, const struct ant_packet_out *out)
{
	static struct ant_arena arena;
	struct world *world = arg;
	const struct ant_link *link = ant_link_find(world->engine, out->link_id);
	ant_msg_packet *packet;

	EXPECT(link);
	EXPECT(!ant_wire_check_frame(out->data, out->length));
	EXPECT(!ant_wire_check_signature(world->keyed ? &world->keys : NULL, &link->config.source,
					 out->data, out->length));
	EXPECT(!ant_wire_decode(&arena, out->data, out->length, &packet));
	EXPECT(out->length + out->padding <= ANT_MAX_CHECK_SIZE);
	if (packet->ant)
		keep_ant(world, out);
	if (world->tap)
		world->tap(out->data, out->length);
}

static void on_read_link(void *arg, uint32_t link_id, struct ant_link_reading *reading)
{
	*reading = ((struct world *)arg)->readings[link_id];
}

static bool on_read_forwarded(void *arg, enum ant_family family, struct ant_forwarded *forwarded)
{
	*forwarded = ((struct world *)arg)->forwarded[family];
	return true;
}

static void on_send_boomerang(void *arg, uint32_t link_id, const struct ipaddr *neighbor,
			      enum ant_family family)
{
	EXPECT(ant_link_find(((struct world *)arg)->engine, link_id));
}

static void on_install(void *arg, ant_dest_id_t dest, const struct ant_next_hop *hops, size_t count)
{
	kernel_install(arg, dest, hops, count);
}

static void on_route(void *arg, const struct prefix *prefix, const struct ant_route *route)
{
	struct prefix masked = *prefix;

	EXPECT(prefix->prefixlen <= prefix_blen(prefix) * 8);
	apply_mask(&masked);
	EXPECT(prefix_same(prefix, &masked));
	EXPECT(route->kind != ANT_ROUTE_VIA || kernel_has_confirmed(arg, route->dest));
}

static void on_event(void *arg, const struct ant_event *event)
{
	EXPECT(event->reason && *event->reason);
	if (event->kind == ANT_EVENT_SETTLED)
		kernel_flush(arg, true);
}

static void on_record(void *arg, const struct ant_record *record)
{
	for (const uint8_t *c = (const uint8_t *)record->text; *c; c++)
		EXPECT(!iscntrl(*c) && !(c[0] == 0xc2 && c[1] < 0xa0));
}

void host_set_link(struct world *world, uint32_t link_id, struct input *input)
{
	struct ant_link_config config = { .source.ipa_type = IPADDR_V6 };

	config.source.ipaddr_v6 = (struct in6_addr){ .s6_addr = { 0xfe, 0x80, [15] = SELF } };
	config.ipv6 = config.source.ipaddr_v6;
	config.ipv4.s_addr = htonl(0xc0000200 + take_byte(input));
	config.draining = take_chance(input, 4);
	config.cost_us = take_number(input);
	config.mtu = 1500 - take_number(input);
	config.forwarding_off[take_below(input, ANT_FAMILIES)] = take_chance(input, 4);
	ant_engine_link_set(world->engine, link_id, &config, world->now);
	ant_engine_link_keys(world->engine, link_id, world->keyed ? &world->keys : NULL);
}

static bool on_count_sent(void *arg, uint32_t link_id, const struct ipaddr *neighbor,
			  struct ant_counts *counts)
{
	const struct ant_link_reading *reading = &((struct world *)arg)->readings[link_id];

	*counts = (struct ant_counts){ reading->tx_packets, reading->tx_bytes };
	return true;
}

static bool on_count_received(void *arg, uint32_t link_id, const struct ipaddr *neighbor,
			      const uint8_t *data, size_t length, struct ant_counts *counts)
{
	return on_count_sent(arg, link_id, neighbor, counts);
}

void host_start(struct world *world, bool cold)
{
	static const struct ant_callbacks callbacks = { .send = on_send,
							.read_link = on_read_link,
							.install = on_install,
							.route = on_route,
							.event = on_event,
							.record = on_record,
							.count_sent = on_count_sent,
							.count_received = on_count_received,
							.read_forwarded = on_read_forwarded,
							.send_boomerang = on_send_boomerang };
	struct ant_engine_options options = { .router_id = SELF,
					      .seed = ++world->runs,
					      .cold_start = cold,
					      .callbacks = &callbacks,
					      .arg = world };

	world->engine = ant_engine_new(&options, &world->config, world->now);
}

void host_wait(struct world *world, ant_time_t span)
{
	ant_time_t end = world->now + span;
	int standing = 0;

	for (int run = 0; run < MOST_RUNS && ant_engine_deadline(world->engine) <= end; run++) {
		ant_time_t deadline = ant_engine_deadline(world->engine);

		standing = deadline <= world->now ? standing + 1 : 0;
		EXPECT(standing < MOST_RUNS_AT_ONE_INSTANT);
		world->now = MAX(world->now, deadline);
		ant_engine_run(world->engine, world->now);
		kernel_check(world);
	}
	world->now = end;
}
