// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/routing/outside.h"

#define FLOWS (1 << 18)
/*
 * Flows are held only from this time on. Traffic may start with the routers, and would otherwise
 * all stay on the first gateway that they hear of.
 */
#define HOLD_FROM (3 * SIM_SECOND)

void sim_outside_init(struct sim_outside *outside, struct sim_network *network)
{
	*outside = (struct sim_outside){ network };
	if (network->settings.outside != SIM_NONE)
		outside->flows = sim_alloc(FLOWS, sizeof(*outside->flows));
}

void sim_outside_fini(struct sim_outside *outside)
{
	sim_free(outside->flows);
}

/* The uplink that the routes now give the flow's request, or SIM_NONE. */
static uint32_t way_out(const struct sim_network *network, uint32_t node, uint32_t flow)
{
	for (uint32_t hops = 0; hops < network->topology->node_count; hops++) {
		uint32_t arc = sim_fib_lookup(&network->fib, node, network->settings.outside, flow);

		if (arc == SIM_NONE || sim_is_uplink(network, arc))
			return arc;
		node = network->ports[arc].far_node;
	}
	return SIM_NONE;
}

/* A gateway that sends its own traffic another way has given the uplink's flows up. */
static bool is_in_use(const struct sim_network *network, uint32_t uplink)
{
	return sim_fib_pick(&network->fib, network->topology->arcs[uplink].from,
			    network->settings.outside, 0) == uplink;
}

void sim_outside_steer(struct sim_outside *outside, const struct sim_packet *packet,
		       struct sim_way *way)
{
	const struct sim_network *network = outside->network;
	struct sim_translation *known = &outside->flows[ant_mix(packet->flow) % FLOWS];
	uint32_t uplink;

	if (!known->held || known->flow != packet->flow ||
	    !is_in_use(network, sim_reverse(known->arc))) {
		uplink = way_out(network, packet->destination, packet->flow);
		if (uplink == SIM_NONE)
			return;
		*known = (struct sim_translation){ packet->flow, sim_reverse(uplink),
						   network->clock.now >= HOLD_FROM };
	}
	way->arc = known->arc;
}

void sim_outside_answer(const struct sim_outside *outside, uint32_t arc,
			const struct sim_packet *ping)
{
	sim_network_send_control(outside->network, sim_reverse(arc), ping->payload, ping->length, 0,
				 false);
}

void sim_outside_route(struct sim_kernel *kernel)
{
	struct sim_network *network = kernel->network;
	uint32_t outside = network->settings.outside;
	const struct sim_node *node = &network->topology->nodes[outside];

	for (uint32_t port = 0; port < node->degree; port++)
		kernel->weights[port] = network->ports[node->arcs[port]].carrier;
	for (uint32_t to = 0; to < network->topology->node_count; to++)
		if (to != outside)
			sim_fib_set(&network->fib, outside, to, kernel->weights);
}

void sim_default_route_apply(struct sim_kernel *kernel, uint32_t node,
			     const struct sim_default_route *route)
{
	struct sim_network *network = kernel->network;
	const struct sim_topology *topology = network->topology;
	const struct sim_node *ports = &topology->nodes[node];
	uint32_t uplink = sim_topology_find_arc(topology, node, network->settings.outside);
	uint32_t *weights = kernel->weights;

	memset(weights, 0, ports->degree * sizeof(*weights));
	if (route->by_uplink)
		weights[topology->arcs[uplink].port] = 1;
	else if (route->via && ant_dest_is_router(route->via))
		sim_fib_get(&network->fib, node, (uint32_t)route->via - sim_router_id(0), weights);
	else if (route->via && route->via != route->set.dest)
		return;
	else if (route->via)
		for (size_t hop = 0; hop < route->set.count; hop++)
			if (network->ports[ports->arcs[route->set.ports[hop]]].carrier)
				weights[route->set.ports[hop]] = route->set.weights[hop];
	sim_fib_set(&network->fib, node, network->settings.outside, weights);
}
