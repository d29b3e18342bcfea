// SPDX-License-Identifier: GPL-2.0-or-later
#include "antd/sim/base/alloc.h"
#include "antd/sim/network/traffic.h"

static double packet_bits(const struct sim_traffic *traffic)
{
	return 8 * traffic->network->settings.packet_size;
}

static double gap_for(double bits, double rate)
{
	return rate > 0 ? bits / rate : INFINITY;
}

static sim_time draw_wait(struct sim_traffic *traffic, double gap)
{
	return isinf(gap) ? SIM_NEVER
			  : sim_from_seconds(sim_random_exponential(&traffic->random, gap));
}

static void wait_for_next(struct sim_traffic *traffic, uint32_t timer, double gap)
{
	struct sim_clock *clock = &traffic->network->clock;

	sim_timer_set(clock, timer, clock->now + draw_wait(traffic, gap));
}

static void send_flow(struct sim_traffic *traffic, struct sim_flow flow)
{
	struct sim_packet packet = {
		.kind = SIM_DATAGRAM,
		.flow = flow.id,
		.size = (uint16_t)traffic->network->settings.packet_size,
		.destination = (uint16_t)flow.destination,
	};

	sim_network_send(traffic->network, flow.source, &packet);
}

static void send_packet(void *arg)
{
	struct sim_traffic *traffic = arg;

	send_flow(traffic, sim_flows_draw(&traffic->flows, &traffic->random));
	wait_for_next(traffic, traffic->timer, traffic->gap);
}

static void wait_for_session_packet(struct sim_traffic *traffic)
{
	wait_for_next(traffic, traffic->session_timer,
		      gap_for(traffic->demand->session_gap, traffic->session_count));
}

static uint64_t session_packets(const struct sim_traffic *traffic)
{
	return llrint(ceil(traffic->demand->session_bits / packet_bits(traffic)));
}

static void open_session(void *arg)
{
	struct sim_traffic *traffic = arg;
	struct sim_session session = { sim_flows_draw(&traffic->flows, &traffic->random),
				       session_packets(traffic) };

	traffic->sessions = sim_grow(traffic->sessions, traffic->session_count, sizeof(session));
	traffic->sessions[traffic->session_count++] = session;
	wait_for_session_packet(traffic);
	wait_for_next(traffic, traffic->timer, traffic->gap);
}

static void send_session_packet(void *arg)
{
	struct sim_traffic *traffic = arg;
	struct sim_session *session =
		&traffic->sessions[sim_random_below(&traffic->random, traffic->session_count)];

	send_flow(traffic, session->flow);
	if (!--session->packets_left)
		*session = traffic->sessions[--traffic->session_count];
	wait_for_session_packet(traffic);
}

static void send_hotspot_packet(void *arg)
{
	struct sim_hotspot *hotspot = arg;
	struct sim_traffic *traffic = hotspot->traffic;
	uint32_t node = (uint32_t)(hotspot - traffic->hotspots);
	uint32_t other = sim_random_below(&traffic->random, traffic->demand->node_count - 1);

	send_flow(traffic, sim_flows_draw_between(&traffic->flows, other + (other >= node), node,
						  &traffic->random));
	wait_for_next(traffic, hotspot->timer, hotspot->gap);
}

void sim_traffic_set_hotspot(struct sim_traffic *traffic, uint32_t node, double rate)
{
	struct sim_hotspot *hotspot = &traffic->hotspots[node];

	if (!hotspot->traffic) {
		hotspot->traffic = traffic;
		hotspot->timer =
			sim_timer_new(&traffic->network->clock, send_hotspot_packet, hotspot);
	}
	hotspot->gap = gap_for(packet_bits(traffic), rate);
	wait_for_next(traffic, hotspot->timer, hotspot->gap);
}

void sim_traffic_set_offered(struct sim_traffic *traffic, double rate)
{
	struct sim_clock *clock = &traffic->network->clock;
	sim_time from = sim_from_seconds(traffic->network->settings.traffic_from);

	traffic->gap = gap_for(packet_bits(traffic), rate);
	if (traffic->demand->session_bits > 0)
		traffic->gap *= session_packets(traffic);
	sim_timer_set(clock, traffic->timer,
		      (from > clock->now ? from : clock->now) + draw_wait(traffic, traffic->gap));
}

void sim_traffic_init(struct sim_traffic *traffic, struct sim_network *network,
		      const struct sim_demand *demand)
{
	const struct sim_settings *settings = &network->settings;
	bool in_sessions = demand->session_bits > 0;
	struct sim_clock *clock = &network->clock;

	*traffic = (struct sim_traffic){
		.network = network,
		.demand = demand,
		.random = sim_random_stream((uint64_t)settings->seed, SIM_STREAM_TRAFFIC),
		.timer = sim_timer_new(clock, in_sessions ? open_session : send_packet, traffic),
		.hotspots = sim_alloc(demand->node_count, sizeof(struct sim_hotspot)),
	};
	traffic->session_timer = sim_timer_new(clock, send_session_packet, traffic);
	sim_flows_init(&traffic->flows, demand, (uint32_t)settings->flows,
		       (uint64_t)settings->seed);
	sim_traffic_set_offered(traffic, settings->offered);
}

void sim_traffic_fini(struct sim_traffic *traffic)
{
	sim_flows_fini(&traffic->flows);
	sim_free(traffic->sessions);
	sim_free(traffic->hotspots);
}
