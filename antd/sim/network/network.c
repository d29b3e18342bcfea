// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/network/network.h"

/* Ethernet, IPv6 and UDP. */
#define CONTROL_HEADER_BYTES (SIM_ETHERNET_BYTES + 40 + 8)
#define MIN_BUFFER_BYTES 3028
#define SHARED_TIMERS 16

static bool is_tallied(const struct sim_packet *packet)
{
	return packet->kind <= SIM_SEGMENT;
}

static void count(struct sim_traffic_counts *counts, const struct sim_packet *packet)
{
	struct sim_count *sum = packet->kind == SIM_CONTROL ? &counts->control : &counts->data;

	sum->packets++;
	sum->bytes += packet->size;
}

static void release(struct sim_network *network, struct sim_packet *packet)
{
	if (packet->kind == SIM_CONTROL) {
		sim_free(packet);
		return;
	}
	packet->next = network->spare_packets;
	network->spare_packets = packet;
}

static void drop(struct sim_network *network, struct sim_packet *packet, enum sim_drop cause)
{
	if (is_tallied(packet)) {
		network->recent.dropped[cause]++;
		network->measured.dropped[cause] += packet->born >= network->measure_from;
	} else if (packet->kind == SIM_VOICE) {
		network->voice.dropped[cause] += packet->born >= network->measure_from;
	}
	release(network, packet);
}

static void drop_at(struct sim_port *port, struct sim_packet *packet, enum sim_drop cause)
{
	port->link.counters.data_lost += packet->kind != SIM_CONTROL;
	drop(port->network, packet, cause);
}

static void deliver(struct sim_network *network, struct sim_packet *packet)
{
	sim_time delay = network->clock.now - packet->born;

	if (is_tallied(packet)) {
		sim_tally_deliver(&network->recent, delay, packet->hops);
		if (packet->born >= network->measure_from)
			sim_tally_deliver(&network->measured, delay, packet->hops);
	} else if (packet->kind == SIM_VOICE && packet->born >= network->measure_from) {
		sim_tally_deliver(&network->voice, delay, packet->hops);
	}
	if (packet->kind == SIM_SEGMENT || packet->kind == SIM_ACK)
		network->transport.receive(network->transport.arg, packet);
	release(network, packet);
}

static void transmit(struct sim_port *port, struct sim_packet *packet, bool priority)
{
	bool was_idle = !port->link.wire.head;

	if (!port->carrier)
		drop_at(port, packet, SIM_DROP_LINK);
	else if (!sim_link_send(&port->link, packet, priority, port->network->clock.now))
		drop_at(port, packet, SIM_DROP_QUEUE);
	else if (was_idle)
		sim_port_reschedule(port);
}

static void run_shaper(void *arg);

static void shape(struct sim_port *port, struct sim_packet *packet, struct sim_way way)
{
	if (!way.refused && sim_shaper_push(port->shaper, packet, way.kind))
		run_shaper(port);
	else
		drop_at(port, packet, SIM_DROP_QUEUE);
}

static void enqueue(struct sim_port *port, struct sim_packet *packet, struct sim_way way)
{
	count(&port->link.counters.offered, packet);
	if (port->shaper && !port->shapes_arrivals)
		shape(port, packet, way);
	else
		transmit(port, packet, false);
}

static struct sim_way choose_way(struct sim_network *network, uint32_t node,
				 const struct sim_packet *packet)
{
	uint32_t flow = network->settings.per_packet ? (uint32_t)ant_random_next(&network->random)
						     : packet->flow;
	struct sim_way way = { sim_fib_lookup(&network->fib, node, packet->destination, flow),
			       ANT_CLASS_BULK };

	if (network->routing->steer && way.arc != SIM_NONE)
		network->routing->steer(network->routing, node, packet, &way);
	return way;
}

static void forward(struct sim_network *network, uint32_t node, struct sim_packet *packet)
{
	struct sim_way way = choose_way(network, node, packet);

	if (way.arc == SIM_NONE) {
		drop(network, packet, SIM_DROP_NO_ROUTE);
	} else if (packet->hops++ == SIM_HOP_LIMIT) {
		drop(network, packet, SIM_DROP_HOP_LIMIT);
	} else {
		if (network->routing->forwarded)
			network->routing->forwarded(network->routing, way.arc, packet);
		enqueue(&network->ports[way.arc], packet, way);
	}
}

static void take_in(struct sim_port *port, struct sim_packet *packet)
{
	struct sim_network *network = port->network;
	struct sim_forwarder *forwarder = &network->forwarders[port->far_node];

	if (packet->destination == port->far_node) {
		deliver(network, packet);
	} else if (forwarder->state != SIM_FORWARDING_ON) {
		drop(network, packet, SIM_DROP_NO_ROUTE);
	} else {
		forwarder->packets++;
		packet->came_by = (uint32_t)(port - network->ports);
		forward(network, port->far_node, packet);
	}
}

static void run_shaper(void *arg)
{
	struct sim_port *port = arg;
	struct sim_clock *clock = &port->network->clock;
	struct sim_packet *packet;

	while ((packet = sim_shaper_pop(port->shaper, clock->now)))
		if (port->shapes_arrivals)
			take_in(port, packet);
		else
			transmit(port, packet, false);
	sim_timer_set(clock, port->shaper->timer,
		      sim_shaper_backlog(port->shaper) ? port->shaper->busy_until : SIM_NEVER);
}

static bool is_lost(struct sim_port *port, const struct sim_packet *packet)
{
	return port->silent || packet->size > port->largest ||
	       port->network->power[port->far_node] != SIM_POWER_ON ||
	       (port->loss > 0 && ant_random_unit(&port->network->random) < port->loss);
}

static void arrive(void *arg)
{
	struct sim_port *port = arg;
	struct sim_network *network = port->network;
	struct sim_forwarder *forwarder = &network->forwarders[port->far_node];
	struct sim_packet *packet = sim_link_receive(&port->link, network->clock.now);

	sim_port_reschedule(port);
	network->packet_hops++;
	if (packet->shed || is_lost(port, packet)) {
		drop_at(port, packet, packet->shed ? SIM_DROP_QUEUE : SIM_DROP_LINK);
		return;
	}
	count(&port->link.counters.arrived, packet);
	if (packet->kind == SIM_CONTROL && !packet->length) {
		forwarder->boomerangs += forwarder->state == SIM_FORWARDING_ON;
		release(network, packet);
	} else if (packet->kind == SIM_CONTROL) {
		network->routing->receive(network->routing, (uint32_t)(port - network->ports),
					  packet);
		release(network, packet);
	} else if (port->shapes_arrivals) {
		shape(port, packet,
		      (struct sim_way){ .kind = packet->kind == SIM_VOICE ? ANT_CLASS_REALTIME
									  : ANT_CLASS_BULK });
	} else {
		take_in(port, packet);
	}
}

void sim_network_send(struct sim_network *network, uint32_t source, const struct sim_packet *model)
{
	struct sim_packet *packet = network->spare_packets;

	if (network->power[source] != SIM_POWER_ON)
		return;
	if (packet)
		network->spare_packets = packet->next;
	else
		packet = sim_alloc(1, sizeof(*packet));
	*packet = *model;
	packet->born = network->clock.now;
	if (is_tallied(packet)) {
		network->recent.sent++;
		network->measured.sent += packet->born >= network->measure_from;
	}
	forward(network, source, packet);
}

void sim_network_send_control(struct sim_network *network, uint32_t arc, const uint8_t *payload,
			      size_t length, size_t padding, bool priority)
{
	struct sim_packet *packet = sim_alloc(1, sizeof(*packet) + length);

	packet->kind = SIM_CONTROL;
	packet->length = (uint32_t)length;
	packet->size = (uint16_t)(length + padding + CONTROL_HEADER_BYTES);
	memcpy(packet->payload, payload, length);
	count(&network->ports[arc].link.counters.offered, packet);
	transmit(&network->ports[arc], packet, priority && !network->settings.no_priority_queue);
}

void sim_port_set_rate(struct sim_port *port, double rate)
{
	const struct sim_settings *settings = &port->network->settings;
	double bytes = fmax((isnan(port->buffer) ? settings->buffer : port->buffer) * rate / 8,
			    fmax(MIN_BUFFER_BYTES, 2 * settings->packet_size));
	bool by_packets = isnan(port->buffer) && settings->buffer_packets > 0;

	sim_link_advance(&port->link, port->network->clock.now);
	port->link.rate = rate;
	port->link.limit_bytes = by_packets ? UINT64_MAX : (uint64_t)bytes;
	port->link.limit_packets = by_packets ? (uint32_t)settings->buffer_packets : UINT32_MAX;
}

void sim_port_flush(struct sim_port *port)
{
	struct sim_packet *packet;

	while ((packet = sim_link_discard(&port->link)))
		drop_at(port, packet, SIM_DROP_LINK);
	for (enum ant_class kind = 0; port->shaper && kind < ANT_CLASSES; kind++)
		while ((packet = sim_queue_pop(&port->shaper->queues[kind])))
			drop_at(port, packet, SIM_DROP_LINK);
	port->link.busy_until = port->network->clock.now;
	sim_port_reschedule(port);
}

static void init_port(struct sim_network *network, uint32_t arc)
{
	struct sim_port *port = &network->ports[arc];

	port->network = network;
	port->timer = sim_timer_new(&network->clock, arrive, port);
	port->far_node = network->topology->arcs[arc].to;
	port->loss = network->settings.link_loss / 100;
	port->buffer = NAN;
	port->stated_rate = network->settings.stated_rate * 1e6;
	port->largest = UINT32_MAX;
	port->carrier = true;
	sim_link_set_bottleneck(&port->link, network->settings.bottleneck);
	port->link.delay = sim_from_seconds(network->topology->arcs[arc].delay);
	sim_port_set_rate(port, network->topology->arcs[arc].rate);
	if (!network->settings.shaping)
		return;
	port->shaper = sim_alloc(1, sizeof(*port->shaper));
	port->shapes_arrivals = network->topology->arcs[arc].from == network->settings.outside;
	port->shaper->timer = sim_timer_new(&network->clock, run_shaper, port);
}

struct sim_network *sim_network_new(const struct sim_topology *topology,
				    const struct sim_settings *settings)
{
	struct sim_network *network = sim_alloc(1, sizeof(*network));

	network->topology = topology;
	network->settings = *settings;
	network->measure_from = sim_from_seconds(settings->measure_from);
	network->random = sim_random_stream((uint64_t)settings->seed, SIM_STREAM_NETWORK);
	network->ports = sim_alloc(topology->arc_count, sizeof(*network->ports));
	network->power = sim_alloc(topology->node_count, sizeof(*network->power));
	network->forwarders = sim_alloc(topology->node_count, sizeof(*network->forwarders));
	/* Each node has a timer for its router and one for its hotspot. */
	sim_clock_init(&network->clock, (1 + settings->shaping) * topology->arc_count +
						2 * topology->node_count + SHARED_TIMERS);
	sim_fib_init(&network->fib, topology, (uint64_t)settings->seed);
	for (uint32_t arc = 0; arc < topology->arc_count; arc++)
		init_port(network, arc);
	return network;
}

void sim_network_free(struct sim_network *network)
{
	if (network->routing)
		network->routing->destroy(network->routing);
	for (uint32_t arc = 0; arc < network->topology->arc_count; arc++) {
		sim_port_flush(&network->ports[arc]);
		sim_link_set_bottleneck(&network->ports[arc].link, SIM_BOTTLENECK_LOCAL);
		sim_free(network->ports[arc].shaper);
	}
	while (network->spare_packets) {
		struct sim_packet *packet = network->spare_packets;

		network->spare_packets = packet->next;
		sim_free(packet);
	}
	sim_fib_fini(&network->fib);
	sim_clock_fini(&network->clock);
	sim_free(network->ports);
	sim_free(network->power);
	sim_free(network->forwarders);
	sim_free(network);
}
