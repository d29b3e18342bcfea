// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/routing/baseline.h"
#include "antd/sim/solver/optimum.h"
#include "antd/sim/solver/paths.h"

#define MAX_KERNEL_WEIGHT 254

struct sim_baseline {
	const char *name;
	double (*cost)(const struct sim_port *port); /* NULL: the optimal split, fixed */
	bool multipath;
};

struct oracle {
	struct sim_routing routing;
	struct sim_network *network;
	const struct sim_baseline *baseline;
	double *split;
	double *costs;
	uint32_t *weights;
	struct sim_paths paths;
};

static double hop_cost(const struct sim_port *port)
{
	return 1;
}

/* The time that a data packet takes over the idle link. */
static double delay_cost(const struct sim_port *port)
{
	return sim_to_seconds(port->link.delay) +
	       8 * port->network->settings.packet_size / port->link.rate;
}

static double capacity_cost(const struct sim_port *port)
{
	return 1 / port->link.rate;
}

static double given_cost(const struct sim_port *port)
{
	const struct sim_network *network = port->network;

	return sim_arc_cost(&network->topology->arcs[port - network->ports]);
}

static const struct sim_baseline baselines[] = {
	{ "shortest-hops", hop_cost, false },
	{ "shortest-delay", delay_cost, false },
	{ "shortest-capacity", capacity_cost, false },
	{ "ecmp-hops", hop_cost, true },
	{ "ecmp-delay", delay_cost, true },
	{ "ecmp-capacity", capacity_cost, true },
	{ "ecmp-cost", given_cost, true },
	{ "optimal", NULL, true },
};

const char *sim_baseline_name(size_t index)
{
	return index < sizeof(baselines) / sizeof(*baselines) ? baselines[index].name : NULL;
}

const struct sim_baseline *sim_baseline_find(const char *name)
{
	for (size_t i = 0; sim_baseline_name(i); i++)
		if (!strcmp(name, baselines[i].name))
			return &baselines[i];
	return NULL;
}

void sim_split_weights(const struct sim_topology *topology, const double *split, uint32_t node,
		       uint32_t destination, uint32_t *weights)
{
	const double *shares = &split[(size_t)destination * topology->arc_count];
	const struct sim_node *ports = &topology->nodes[node];
	double largest = 0;

	for (uint32_t port = 0; port < ports->degree; port++)
		largest = fmax(largest, shares[ports->arcs[port]]);
	for (uint32_t port = 0; port < ports->degree; port++)
		weights[port] =
			largest > 0
				? lround(MAX_KERNEL_WEIGHT * shares[ports->arcs[port]] / largest)
				: 0;
}

static void choose_hops(struct oracle *oracle, uint32_t node, uint32_t destination)
{
	const struct sim_network *network = oracle->network;
	const struct sim_node *ports = &network->topology->nodes[node];
	bool by_split = oracle->split;
	bool wants_more = true;

	if (by_split)
		sim_split_weights(network->topology, oracle->split, node, destination,
				  oracle->weights);
	/* Acknowledgements and calls need routes where the demand has none. */
	if (by_split && sim_has_two_way_traffic(&network->settings)) {
		by_split = false;
		for (uint32_t port = 0; port < ports->degree; port++)
			by_split |= oracle->weights[port] > 0;
	}
	for (uint32_t port = 0; port < ports->degree; port++) {
		uint32_t arc = ports->arcs[port];

		if (by_split)
			oracle->weights[port] *= network->ports[arc].carrier;
		else
			oracle->weights[port] = wants_more && sim_paths_uses(&oracle->paths, arc);
		wants_more &= oracle->baseline->multipath || !oracle->weights[port];
	}
}

static double cost_of(const struct oracle *oracle, uint32_t arc)
{
	const struct sim_network *network = oracle->network;
	const struct sim_port *port = &network->ports[arc];
	const struct sim_port *reverse = &network->ports[sim_reverse(arc)];
	bool works = port->carrier && !port->silent && !reverse->silent && !port->link.paused &&
		     network->power[port->far_node] == SIM_POWER_ON &&
		     network->power[reverse->far_node] == SIM_POWER_ON;

	if (oracle->split)
		return 1;
	return works ? oracle->baseline->cost(port) : INFINITY;
}

static void route_all(struct sim_routing *routing)
{
	struct oracle *oracle = (struct oracle *)routing;
	struct sim_network *network = oracle->network;

	for (uint32_t arc = 0; arc < network->topology->arc_count; arc++)
		oracle->costs[arc] = cost_of(oracle, arc);
	for (uint32_t to = 0; to < network->topology->node_count; to++) {
		sim_paths_find(&oracle->paths, oracle->costs, to);
		/* Nearest first, so that no step leaves a loop. */
		for (uint32_t i = 1; i < oracle->paths.reached; i++) {
			choose_hops(oracle, oracle->paths.order[i], to);
			sim_fib_set(&network->fib, oracle->paths.order[i], to, oracle->weights);
		}
	}
}

static void destroy(struct sim_routing *routing)
{
	struct oracle *oracle = (struct oracle *)routing;

	sim_paths_fini(&oracle->paths);
	sim_free(oracle->split);
	sim_free(oracle->costs);
	sim_free(oracle->weights);
	sim_free(oracle);
}

bool sim_baseline_start(struct sim_network *network, const struct sim_baseline *baseline,
			const struct sim_demand *demand, struct sim_error *error)
{
	const struct sim_topology *topology = network->topology;
	struct sim_optimum optimum = { 0 };
	struct oracle *oracle;

	if (!baseline->cost &&
	    !sim_optimum_solve(&optimum, topology, demand, SIM_OPTIMUM_SPLIT, error))
		return false;
	oracle = sim_alloc(1, sizeof(*oracle));
	*oracle = (struct oracle){
		.routing = { .scenario_applied = route_all, .destroy = destroy },
		.network = network,
		.baseline = baseline,
		.split = optimum.split,
		.costs = sim_alloc(topology->arc_count, sizeof(double)),
		.weights = sim_alloc(topology->node_count, sizeof(uint32_t)),
	};
	sim_paths_init(&oracle->paths, topology);
	network->routing = &oracle->routing;
	route_all(network->routing);
	return true;
}
