// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/solver/paths.h"

/* Sums of the same costs in another order must still tie. */
#define TIE_TOLERANCE 1e-12

void sim_paths_init(struct sim_paths *paths, const struct sim_topology *topology)
{
	*paths = (struct sim_paths){
		.topology = topology,
		.distances = sim_alloc(topology->node_count, sizeof(double)),
		.order = sim_alloc(topology->node_count, sizeof(uint32_t)),
		.frontier = sim_alloc(topology->node_count, sizeof(uint32_t)),
		.passing = sim_alloc(topology->node_count, sizeof(double)),
	};
}

void sim_paths_fini(struct sim_paths *paths)
{
	sim_free(paths->distances);
	sim_free(paths->order);
	sim_free(paths->frontier);
	sim_free(paths->passing);
}

static uint32_t take_nearest(struct sim_paths *paths, uint32_t *waiting)
{
	uint32_t *frontier = paths->frontier;
	uint32_t best = 0;
	uint32_t node;

	for (uint32_t i = 1; i < *waiting; i++)
		if (paths->distances[frontier[i]] < paths->distances[frontier[best]])
			best = i;
	node = frontier[best];
	frontier[best] = frontier[--*waiting];
	return node;
}

/* Dijkstra's algorithm, against the direction of the arcs. */
void sim_paths_find(struct sim_paths *paths, const double *costs, uint32_t destination)
{
	const struct sim_topology *topology = paths->topology;
	uint32_t waiting = 1;

	paths->costs = costs;
	paths->reached = 0;
	for (uint32_t node = 0; node < topology->node_count; node++)
		paths->distances[node] = node == destination ? 0 : INFINITY;
	paths->frontier[0] = destination;
	while (waiting) {
		uint32_t node = take_nearest(paths, &waiting);

		paths->order[paths->reached++] = node;
		for (uint32_t port = 0; port < topology->nodes[node].degree; port++) {
			uint32_t arc = sim_reverse(topology->nodes[node].arcs[port]);
			uint32_t from = topology->arcs[arc].from;
			double distance = paths->distances[node] + costs[arc];

			if (distance >= paths->distances[from])
				continue;
			if (isinf(paths->distances[from]))
				paths->frontier[waiting++] = from;
			paths->distances[from] = distance;
		}
	}
}

bool sim_paths_uses(const struct sim_paths *paths, uint32_t arc)
{
	double here = paths->distances[paths->topology->arcs[arc].from];
	double there = paths->distances[paths->topology->arcs[arc].to];

	return isfinite(here) && there < here &&
	       there + paths->costs[arc] <= here * (1 + TIE_TOLERANCE);
}

static void pass_on(struct sim_paths *paths, uint32_t from, bool multipath, double *loads)
{
	const struct sim_node *node = &paths->topology->nodes[from];
	uint32_t ways = multipath ? 0 : 1;

	for (uint32_t port = 0; multipath && port < node->degree; port++)
		ways += sim_paths_uses(paths, node->arcs[port]);
	for (uint32_t port = 0; port < node->degree; port++) {
		uint32_t arc = node->arcs[port];

		if (!sim_paths_uses(paths, arc))
			continue;
		loads[arc] += paths->passing[from] / ways;
		paths->passing[paths->topology->arcs[arc].to] += paths->passing[from] / ways;
		if (!multipath)
			break;
	}
}

void sim_paths_carry(struct sim_paths *paths, const struct sim_demand *demand, bool multipath,
		     double *loads)
{
	for (uint32_t node = 0; node < demand->node_count; node++)
		paths->passing[node] = demand->shares[sim_pair(demand, node, paths->order[0])];
	for (uint32_t i = paths->reached - 1; i > 0; i--)
		pass_on(paths, paths->order[i], multipath, loads);
}

double *sim_hop_costs(const struct sim_topology *topology)
{
	double *costs = sim_alloc(topology->arc_count, sizeof(*costs));

	for (uint32_t arc = 0; arc < topology->arc_count; arc++)
		costs[arc] = 1;
	return costs;
}

double sim_ecmp_capacity_by(const struct sim_topology *topology, const struct sim_demand *demand,
			    const double *costs)
{
	double *loads = sim_alloc(topology->arc_count, sizeof(*loads));
	double capacity = INFINITY;
	struct sim_paths paths;

	sim_paths_init(&paths, topology);
	for (uint32_t destination = 0; destination < topology->node_count; destination++) {
		sim_paths_find(&paths, costs, destination);
		sim_paths_carry(&paths, demand, true, loads);
	}
	for (uint32_t arc = 0; arc < topology->arc_count; arc++)
		if (loads[arc] > 0)
			capacity = fmin(capacity, topology->arcs[arc].rate / loads[arc]);
	sim_paths_fini(&paths);
	sim_free(loads);
	return capacity;
}

double sim_ecmp_capacity(const struct sim_topology *topology, const struct sim_demand *demand)
{
	double *costs = sim_hop_costs(topology);
	double capacity = sim_ecmp_capacity_by(topology, demand, costs);

	sim_free(costs);
	return capacity;
}
