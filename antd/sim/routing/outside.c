// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/sim/routing/outside.h"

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
	if (uplink != SIM_NONE && network->ports[uplink].carrier)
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
