// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/engine/model.h"

#include "antd/sim/base/alloc.h"
#include "antd/sim/network/interface.h"
#include "antd/sim/routing/router.h"

#define BOOT_SPREAD_SECONDS 0.1
#define COLD_AFTER (60 * SIM_SECOND)
#define READING_LIFETIME (5 * SIM_MILLISECOND)
#define SAMPLER_PERIOD (250 * SIM_MILLISECOND)
#define LOOPBACK_NET 0x0a000000
#define LINK_NET 0xac100000
#define USUAL_MTU 1500

static ant_time_t engine_now(const struct sim_router *router)
{
	return router->network->clock.now / SIM_MICROSECOND + router->clock_offset;
}

static uint32_t link_id_of(const struct sim_router *router, uint32_t arc)
{
	return router->network->topology->arcs[arc].port + 1;
}

static uint32_t arc_of(const struct sim_router *router, uint32_t link_id)
{
	return router->network->topology->nodes[router->node].arcs[link_id - 1];
}

static struct ipaddr address_of(uint32_t arc)
{
	struct ipaddr address = { .ipa_type = IPADDR_V6 };

	address.ipaddr_v6.s6_addr32[0] = htonl(0xfe800000);
	address.ipaddr_v6.s6_addr32[3] = htonl(arc + 1);
	return address;
}

static void follow_uplink(struct sim_router *router)
{
	struct sim_default_route *route = &router->default_route;
	bool by_uplink = sim_gateway_follow(&router->gateway, engine_now(router));

	if (route->by_uplink == by_uplink)
		return;
	route->by_uplink = by_uplink;
	sim_default_route_apply(router->kernel, router->node, route);
}

/* Follows every call of the engine. */
static void reschedule(struct sim_router *router)
{
	ant_time_t deadline;

	if (router->gateway.arc != SIM_NONE)
		follow_uplink(router);
	deadline = MAX(ant_engine_deadline(router->engine), engine_now(router) + 1);
	deadline = MIN(deadline - router->clock_offset, SIM_NEVER / SIM_MICROSECOND);
	sim_timer_set(&router->network->clock, router->timer, deadline * SIM_MICROSECOND);
}

static void on_send(void *arg, const struct ant_packet_out *packet)
{
	struct sim_router *router = arg;

	sim_network_send_control(router->network, arc_of(router, packet->link_id), packet->data,
				 packet->length, packet->padding, packet->priority);
}

static void on_send_boomerang(void *arg, uint32_t link_id, const struct ipaddr *neighbor,
			      enum ant_family family)
{
	struct sim_router *router = arg;

	sim_network_send_control(router->network, arc_of(router, link_id), (const uint8_t *)"", 0,
				 0, false);
}

static void on_ping(void *arg, uint32_t link_id, const struct ipaddr *to, ant_time_t stamp)
{
	sim_gateway_ping(&((struct sim_router *)arg)->gateway, stamp);
}

/* All data is IPv4. */
static bool on_read_forwarded(void *arg, enum ant_family family, struct ant_forwarded *forwarded)
{
	const struct sim_router *router = arg;
	const struct sim_forwarder *forwarder = &router->network->forwarders[router->node];

	*forwarded = (struct ant_forwarded){ forwarder->packets, forwarder->boomerangs };
	return family == ANT_IPV4;
}

/* Only what rtnetlink tells of the router's own interface, and as stale as the daemon's. */
static void on_read_link(void *arg, uint32_t link_id, struct ant_link_reading *values)
{
	struct sim_router *router = arg;
	struct sim_network *network = router->network;
	struct sim_reading *reading = &router->readings[link_id - 1];

	if (network->clock.now >= reading->expires) {
		struct sim_interface interface =
			sim_interface_read(network, arc_of(router, link_id));

		reading->expires = network->clock.now + READING_LIFETIME;
		reading->values = (struct ant_link_reading){
			.rate_bps = (uint64_t)interface.rate,
			.tx_bytes = interface.sent.bytes,
			.tx_packets = interface.sent.packets,
			.rx_bytes = interface.received_bytes,
			.dropped_packets = interface.drops,
			.backlog_bytes = MIN(interface.backlog_bytes, UINT32_MAX),
		};
	}
	*values = reading->values;
}

static bool on_count_sent(void *arg, uint32_t link_id, const struct ipaddr *neighbor,
			  struct ant_counts *counts)
{
	const struct sim_router *router = arg;
	struct sim_count sent =
		router->network->ports[arc_of(router, link_id)].link.counters.offered.data;

	*counts = (struct ant_counts){ sent.packets, sent.bytes };
	return true;
}

static bool on_count_shaped(void *arg, uint32_t link_id, const struct ipaddr *neighbor,
			    struct ant_counts *counts)
{
	const struct sim_router *router = arg;
	const struct sim_shaper *shaper = router->network->ports[arc_of(router, link_id)].shaper;

	*counts = (struct ant_counts){ shaper->left.packets, shaper->left.bytes,
				       .backlog_bytes = sim_shaper_backlog(shaper) };
	return true;
}

static void on_pace(void *arg, uint32_t link_id, const struct ipaddr *neighbor,
		    const struct ant_pace *pace)
{
	sim_steering_pace(&((struct sim_router *)arg)->steering, link_id - 1, pace);
}

static double on_book(void *arg, uint32_t link_id, const struct ipaddr *neighbor, double seconds)
{
	return sim_steering_book(&((struct sim_router *)arg)->steering, link_id - 1, seconds);
}

static bool on_count_received(void *arg, uint32_t link_id, const struct ipaddr *neighbor,
			      const uint8_t *data, size_t length, struct ant_counts *counts)
{
	const struct sim_router *router = arg;
	uint32_t arc = sim_reverse(arc_of(router, link_id));
	struct sim_count arrived = router->network->ports[arc].link.counters.arrived.data;

	*counts = (struct ant_counts){ arrived.packets, arrived.bytes };
	return true;
}

static void on_install(void *arg, ant_dest_id_t dest, const struct ant_next_hop *hops, size_t count)
{
	struct sim_router *router = arg;
	struct sim_install install = {
		.node = router->node, .boot = router->boots, .dest = dest, .count = count
	};

	for (size_t hop = 0; hop < count; hop++) {
		install.ports[hop] = hops[hop].link_id - 1;
		install.weights[hop] = hops[hop].weight;
	}
	sim_kernel_submit(router->kernel, &install);
}

static void on_route(void *arg, const struct prefix *prefix, const struct ant_route *route)
{
	struct sim_router *router = arg;

	if (prefix->prefixlen)
		return;
	router->default_route.via = route->kind == ANT_ROUTE_VIA ? route->dest : 0;
	sim_default_route_apply(router->kernel, router->node, &router->default_route);
}

void sim_router_install(struct sim_router *router, const struct sim_install *install)
{
	struct sim_default_route *route = &router->default_route;
	bool installed;

	if (install->boot != router->boots)
		return;
	installed = sim_kernel_apply(router->kernel, install);
	if (installed && !ant_dest_is_router(install->dest) &&
	    (install->count || install->dest == route->set.dest))
		route->set = *install;
	if (installed && install->dest == route->via)
		sim_default_route_apply(router->kernel, router->node, route);
	ant_engine_installed(router->engine, install->dest, installed, engine_now(router));
	reschedule(router);
}

static void on_record(void *arg, const struct ant_record *record)
{
	const struct sim_router *router = arg;

	fprintf(router->network->events, "%.1f %s %s\n",
		(double)(record->began - router->clock_offset) / ANT_SECOND,
		router->network->topology->nodes[router->node].name, record->text);
}

static const char *on_name_router(void *arg, uint32_t router_id)
{
	const struct sim_router *router = arg;

	return router->network->topology->nodes[router_id - sim_router_id(0)].name;
}

/* Only an uplink gets a name. In the history, a link is known by its neighbour's name. */
static const char *on_name_link(void *arg, uint32_t link_id)
{
	const struct sim_router *router = arg;

	return sim_is_uplink(router->network, arc_of(router, link_id)) ? "wan" : NULL;
}

static void add_key(struct sim_router *router, uint32_t link_id)
{
	static const char secret[] = "antsim";
	struct ant_keyring keys = { 0 };

	ant_keyring_add(&keys, 1, secret, sizeof(secret), true, true);
	ant_engine_link_keys(router->engine, link_id, &keys);
}

static void add_link(struct sim_router *router, uint32_t arc)
{
	struct ant_link_config link = { .source = address_of(arc),
					.shaped = router->network->settings.shaping };

	link.ipv4.s_addr = htonl(LINK_NET + arc);
	link.ipv6 = link.source.ipaddr_v6;
	link.mtu = MAX(USUAL_MTU, router->network->settings.packet_size - SIM_ETHERNET_BYTES);
	link.forwarding_off[ANT_IPV4] =
		router->network->forwarders[router->node].state == SIM_FORWARDING_OFF;
	ant_engine_link_set(router->engine, link_id_of(router, arc), &link, engine_now(router));
	if (router->network->settings.authenticate)
		add_key(router, link_id_of(router, arc));
}

static void add_uplink(struct sim_router *router, uint32_t arc)
{
	router->gateway.arc = arc;
	router->gateway.link_id = link_id_of(router, arc);
	sim_gateway_configure(&router->gateway, engine_now(router));
}

void sim_router_update_link(struct sim_router *router, uint32_t arc)
{
	if (sim_is_uplink(router->network, arc))
		sim_gateway_configure(&router->gateway, engine_now(router));
	else if (router->network->ports[arc].carrier)
		add_link(router, arc);
	else
		ant_engine_link_remove(router->engine, link_id_of(router, arc), engine_now(router));
	reschedule(router);
}

void sim_router_receive(struct sim_router *router, uint32_t arc, const struct sim_packet *packet)
{
	struct ipaddr from = address_of(arc);
	ant_time_t now = engine_now(router);

	if (sim_reverse(arc) == router->gateway.arc)
		sim_gateway_hear(&router->gateway, packet, now);
	else
		ant_engine_receive(router->engine, link_id_of(router, sim_reverse(arc)), &from,
				   packet->payload, packet->length, now, now);
	reschedule(router);
}

static ant_dest_id_t dest_of(const struct sim_router *router, const struct sim_packet *packet)
{
	return packet->destination == router->network->settings.outside
		       ? router->default_route.via
		       : sim_router_id(packet->destination);
}

void sim_router_steer(struct sim_router *router, const struct sim_packet *packet,
		      struct sim_way *way)
{
	ant_dest_id_t id = dest_of(router, packet);

	if (packet->kind == SIM_VOICE)
		ant_engine_realtime(router->engine, id, packet->size);
	sim_steer(&router->steering, router->engine, ant_dest_find(router->engine, id), packet,
		  way);
}

/* The ratio follows the packet rate of the period before. */
void sim_router_sample(struct sim_router *router, uint32_t arc, const struct sim_packet *packet)
{
	struct sim_sampler *sampler = &router->sampler;
	struct ant_passage passage = { 0, link_id_of(router, arc), packet->flow, ANT_IPV4 };
	sim_time now = router->network->clock.now;

	if (now - sampler->since >= SAMPLER_PERIOD) {
		double rate = (double)sampler->packets / sim_to_seconds(now - sampler->since);
		double ratio = MAX(1, rate / ANT_SAMPLES_PER_SECOND);

		*sampler = (struct sim_sampler){ ratio, 0, now, ant_surge_samples(rate / ratio) };
	}
	sampler->packets++;
	if (ant_random_unit(&router->random) * sampler->ratio >= 1)
		return;
	ant_engine_sample(router->engine, dest_of(router, packet), packet->flow,
			  (uint64_t)(packet->size * sampler->ratio));
	if (packet->hops > 1)
		passage.in = link_id_of(router, sim_reverse(packet->came_by));
	ant_engine_sample_passage(router->engine, dest_of(router, packet), &passage);
	if (!--sampler->until_surge) {
		ant_engine_surge(router->engine, engine_now(router));
		reschedule(router);
	}
}

static void boot(struct sim_router *router)
{
	const struct sim_network *network = router->network;
	const struct ant_callbacks callbacks = {
		.send = on_send,
		.read_link = on_read_link,
		.install = on_install,
		.route = on_route,
		.read_forwarded = on_read_forwarded,
		.send_boomerang = on_send_boomerang,
		.count_sent = on_count_sent,
		.count_received = on_count_received,
		.count_shaped = on_count_shaped,
		.pace = on_pace,
		.book = on_book,
		.ping = on_ping,
		.record = network->events ? on_record : NULL,
		.name_link = on_name_link,
		.name_router = on_name_router,
	};
	const struct sim_node *node = &network->topology->nodes[router->node];
	struct prefix loopback = { .family = AF_INET, .prefixlen = IPV4_MAX_BITLEN };
	struct ant_engine_options options = {
		.router_id = sim_router_id(router->node),
		.seed = ant_random_next(&router->random),
		.epoch = 1 + (uint32_t)(network->clock.now / SIM_SECOND),
		.cold_start = !router->boots || network->clock.now - router->stopped >= COLD_AFTER,
		.unguarded = network->settings.per_packet,
		.callbacks = &router->callbacks,
		.arg = router,
	};

	router->boots++;
	router->callbacks = callbacks;
	router->default_route = (struct sim_default_route){ 0 };
	router->clock_offset = ANT_SECOND + sim_random_below(&router->random, UINT32_MAX);
	router->sampler = (struct sim_sampler){ 1, 0, network->clock.now, ant_surge_samples(0) };
	router->engine = ant_engine_new(&options, router->config, engine_now(router));
	if (network->settings.spraying)
		ant_engine_set_spraying(router->engine, true, engine_now(router));
	router->gateway = (struct sim_gateway){ router->network, router->engine, SIM_NONE };
	for (uint32_t port = 0; port < node->degree; port++)
		if (sim_is_uplink(network, node->arcs[port]))
			add_uplink(router, node->arcs[port]);
		else if (network->ports[node->arcs[port]].carrier)
			add_link(router, node->arcs[port]);
	loopback.u.prefix4.s_addr = htonl(LOOPBACK_NET + options.router_id);
	ant_engine_originate(router->engine, &loopback, &(struct ant_origination){ 0 },
			     engine_now(router));
}

static void wake(void *arg)
{
	struct sim_router *router = arg;

	if (router->engine)
		ant_engine_run(router->engine, engine_now(router));
	else
		boot(router);
	reschedule(router);
}

void sim_router_start(struct sim_router *router)
{
	struct sim_clock *clock = &router->network->clock;
	double wait = BOOT_SPREAD_SECONDS * ant_random_unit(&router->random);

	if (router->node == router->network->settings.outside)
		sim_outside_route(router->kernel);
	else
		sim_timer_set(clock, router->timer, clock->now + sim_from_seconds(wait));
}

void sim_router_stop(struct sim_router *router)
{
	if (router->engine) {
		ant_engine_free(router->engine);
		router->engine = NULL;
		router->stopped = router->network->clock.now;
	}
	sim_timer_set(&router->network->clock, router->timer, SIM_NEVER);
}

void sim_router_init(struct sim_router *router)
{
	router->timer = sim_timer_new(&router->network->clock, wake, router);
	router->readings = sim_alloc(router->network->topology->nodes[router->node].degree,
				     sizeof(*router->readings));
	sim_steering_init(&router->steering, router->network, router->node);
}

void sim_router_fini(struct sim_router *router)
{
	sim_router_stop(router);
	sim_free(router->readings);
	sim_steering_fini(&router->steering);
}
