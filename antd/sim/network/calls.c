// SPDX-License-Identifier: GPL-2.0-or-later
#include "antd/sim/base/alloc.h"
#include "antd/sim/network/calls.h"

/* G.711 in RTP, UDP, IPv4 and Ethernet. */
#define PACKET_BYTES 214
#define PACKET_GAP (20 * SIM_MILLISECOND)

/* The ends of all calls send one after another, evenly spaced, so they share one timer. */
static void wait_for_next(struct sim_calls *calls)
{
	struct sim_network *network = calls->network;

	sim_timer_set(&network->clock, calls->timer,
		      sim_from_seconds(network->settings.traffic_from) +
			      (sim_time)(calls->sent * PACKET_GAP / 2 / calls->count));
}

static void send_packet(void *arg)
{
	struct sim_calls *calls = arg;
	const struct sim_flow *flow = &calls->flows[calls->sent / 2 % calls->count];
	bool back = calls->sent++ % 2;
	struct sim_packet packet = {
		.kind = SIM_VOICE,
		.flow = flow->id,
		.size = PACKET_BYTES,
		.destination = (uint16_t)(back ? flow->source : flow->destination),
	};

	sim_network_send(calls->network, back ? flow->destination : flow->source, &packet);
	wait_for_next(calls);
}

void sim_calls_init(struct sim_calls *calls, struct sim_network *network,
		    const struct sim_demand *demand)
{
	const struct sim_settings *settings = &network->settings;
	struct ant_random random = sim_random_stream((uint64_t)settings->seed, SIM_STREAM_CALLS);

	*calls = (struct sim_calls){ .network = network, .count = (uint32_t)settings->calls };
	if (!calls->count)
		return;
	calls->flows = sim_flows_deal(demand, calls->count, &random);
	calls->timer = sim_timer_new(&network->clock, send_packet, calls);
	wait_for_next(calls);
}

void sim_calls_fini(struct sim_calls *calls)
{
	sim_free(calls->flows);
}
