// SPDX-License-Identifier: GPL-2.0-or-later
/* Every router's forwarding table, chosen from as Linux does and checked for loops. */
#ifndef ANTD_SIM_NETWORK_FIB_H
#define ANTD_SIM_NETWORK_FIB_H

#include "antd/sim/base/random.h"
#include "antd/sim/input/topology.h"

struct sim_fib_router {
	uint32_t *bounds; /* running sums of the weights, at [destination * degree + port] */
	uint64_t hash_seed;
	uint64_t visit;
};

/* Shares of a route's flows that took another hop, summed over changes. */
struct sim_fib_moves {
	double hashed; /* by hash-threshold */
	double least;  /* under any scheme */
};

struct sim_fib {
	const struct sim_topology *topology;
	struct sim_fib_router *routers;
	bool *changed; /* by destination; for whoever watches to clear */
	uint32_t *stack;
	uint64_t visit;
	uint64_t changes;
	struct sim_fib_moves moves;
	uint64_t loops; /* changes that closed a cycle */
};

void sim_fib_init(struct sim_fib *fib, const struct sim_topology *topology, uint64_t seed);
void sim_fib_fini(struct sim_fib *fib);

/* `weights` is by port; 0 leaves a port out. */
void sim_fib_set(struct sim_fib *fib, uint32_t node, uint32_t destination, const uint32_t *weights);
void sim_fib_get(const struct sim_fib *fib, uint32_t node, uint32_t destination, uint32_t *weights);

/* Takes the arc out of all of its router's routes. */
void sim_fib_remove_arc(struct sim_fib *fib, uint32_t arc);

static inline uint32_t sim_fib_hash(const struct sim_fib *fib, uint32_t node, uint32_t flow)
{
	return ant_mix(flow ^ fib->routers[node].hash_seed) >> 32;
}

/* Hash-threshold (RFC 2992): the hops share the range of the hash, in order, by weight. */
static inline uint32_t sim_fib_pick(const struct sim_fib *fib, uint32_t node, uint32_t destination,
				    uint32_t hash)
{
	const struct sim_node *ports = &fib->topology->nodes[node];
	const struct sim_fib_router *router = &fib->routers[node];
	const uint32_t *bounds = &router->bounds[(size_t)destination * ports->degree];
	uint32_t port = 0;
	uint64_t point;

	if (!ports->degree || !bounds[ports->degree - 1])
		return SIM_NONE;
	point = (uint64_t)hash * bounds[ports->degree - 1] >> 32;
	while (bounds[port] <= point)
		port++;
	return ports->arcs[port];
}

static inline uint32_t sim_fib_lookup(const struct sim_fib *fib, uint32_t node,
				      uint32_t destination, uint32_t flow)
{
	return sim_fib_pick(fib, node, destination, sim_fib_hash(fib, node, flow));
}

#endif
