// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "antd/sim/network/churn.h"

#define TRACE_PERIOD (100 * SIM_MILLISECOND)

/* 0 if the flow does not arrive. */
static uint64_t trace(const struct sim_network *network, struct sim_flow flow)
{
	uint32_t node = flow.source;
	uint64_t path = 1;

	for (int hops = 0; node != flow.destination; hops++) {
		uint32_t arc = sim_fib_lookup(&network->fib, node, flow.destination, flow.id);

		if (arc == SIM_NONE || hops == SIM_HOP_LIMIT)
			return 0;
		path = path * 0x100000001b3ULL + arc;
		node = network->topology->arcs[arc].to;
	}
	return path;
}

static void trace_probes(void *arg)
{
	struct sim_churn *churn = arg;
	struct sim_network *network = churn->network;

	for (struct sim_probe *probe = churn->probes; probe < churn->probes + SIM_PROBES; probe++) {
		uint64_t path = network->fib.changed[probe->flow.destination]
					? trace(network, probe->flow)
					: 0;

		if (!path)
			continue;
		churn->moves += probe->path && probe->path != path;
		probe->path = path;
	}
	memset(network->fib.changed, 0, network->topology->node_count * sizeof(bool));
	sim_timer_set(&network->clock, churn->timer, network->clock.now + TRACE_PERIOD);
}

void sim_churn_init(struct sim_churn *churn, struct sim_network *network,
		    const struct sim_flows *flows)
{
	struct ant_random random =
		sim_random_stream((uint64_t)network->settings.seed, SIM_STREAM_PROBES);

	churn->network = network;
	churn->moves = 0;
	churn->timer = sim_timer_new(&network->clock, trace_probes, churn);
	for (int i = 0; i < SIM_PROBES; i++)
		churn->probes[i] = (struct sim_probe){ sim_flows_draw(flows, &random), 0 };
	/* Without hashing a flow has no one path. */
	if (!network->settings.per_packet && !network->settings.spraying)
		sim_timer_set(&network->clock, churn->timer, 0);
}
