// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/network/fib.h"

void sim_fib_init(struct sim_fib *fib, const struct sim_topology *topology, uint64_t seed)
{
	struct ant_random random = sim_random_stream(seed, SIM_STREAM_HASH_SEEDS);
	size_t count = topology->node_count;

	*fib = (struct sim_fib){
		.topology = topology,
		.routers = sim_alloc(count, sizeof(*fib->routers)),
		.changed = sim_alloc(count, sizeof(*fib->changed)),
		.stack = sim_alloc(count, sizeof(*fib->stack)),
	};
	for (size_t node = 0; node < count; node++) {
		fib->routers[node].bounds =
			sim_alloc(count * topology->nodes[node].degree, sizeof(uint32_t));
		fib->routers[node].hash_seed = ant_random_next(&random);
	}
}

void sim_fib_fini(struct sim_fib *fib)
{
	for (uint32_t node = 0; node < fib->topology->node_count; node++)
		sim_free(fib->routers[node].bounds);
	sim_free(fib->routers);
	sim_free(fib->changed);
	sim_free(fib->stack);
}

static uint32_t *bounds_of(const struct sim_fib *fib, uint32_t node, uint32_t destination)
{
	return &fib->routers[node].bounds[(size_t)destination * fib->topology->nodes[node].degree];
}

static uint32_t weight_at(const uint32_t *bounds, uint32_t port)
{
	return bounds[port] - (port ? bounds[port - 1] : 0);
}

/* Whether a packet for the destination could come back to `start`. */
static bool is_on_cycle(struct sim_fib *fib, uint32_t start, uint32_t destination)
{
	uint32_t depth = 0;

	fib->visit++;
	fib->stack[depth++] = start;
	while (depth) {
		uint32_t at = fib->stack[--depth];
		const struct sim_node *node = &fib->topology->nodes[at];
		const uint32_t *bounds = bounds_of(fib, at, destination);

		for (uint32_t port = 0; port < node->degree; port++) {
			uint32_t next = fib->topology->arcs[node->arcs[port]].to;

			if (!weight_at(bounds, port) || fib->routers[next].visit == fib->visit)
				continue;
			if (next == start)
				return true;
			fib->routers[next].visit = fib->visit;
			fib->stack[depth++] = next;
		}
	}
	return false;
}

static void count_moves(struct sim_fib_moves *moves, const uint32_t *bounds,
			const uint32_t *weights, uint32_t degree)
{
	double total = 0, old_start = 0, new_start = 0;

	for (uint32_t port = 0; port < degree; port++)
		total += weights[port];
	if (total <= 0 || !bounds[degree - 1])
		return;
	for (uint32_t port = 0; port < degree; port++) {
		double old_end = (double)bounds[port] / bounds[degree - 1];
		double share = weights[port] / total;
		double overlap = fmin(old_end, new_start + share) - fmax(old_start, new_start);

		moves->hashed += share - fmax(overlap, 0);
		moves->least += fmax(share - (old_end - old_start), 0);
		old_start = old_end;
		new_start += share;
	}
}

void sim_fib_set(struct sim_fib *fib, uint32_t node, uint32_t destination, const uint32_t *weights)
{
	uint32_t degree = fib->topology->nodes[node].degree;
	uint32_t *bounds = bounds_of(fib, node, destination);
	bool gains_hop = false;
	bool differs = false;

	for (uint32_t port = 0; port < degree; port++) {
		differs |= weights[port] != weight_at(bounds, port);
		gains_hop |= weights[port] && !weight_at(bounds, port);
	}
	if (!differs)
		return;
	count_moves(&fib->moves, bounds, weights, degree);
	for (uint32_t port = 0, sum = 0; port < degree; port++) {
		sum += weights[port];
		bounds[port] = sum;
	}
	fib->changed[destination] = true;
	fib->changes++;
	/* Only a new hop can close a cycle. */
	if (gains_hop && is_on_cycle(fib, node, destination))
		fib->loops++;
}

void sim_fib_get(const struct sim_fib *fib, uint32_t node, uint32_t destination, uint32_t *weights)
{
	for (uint32_t port = 0; port < fib->topology->nodes[node].degree; port++)
		weights[port] = weight_at(bounds_of(fib, node, destination), port);
}

void sim_fib_remove_arc(struct sim_fib *fib, uint32_t arc)
{
	const struct sim_arc *removed = &fib->topology->arcs[arc];
	uint32_t degree = fib->topology->nodes[removed->from].degree;

	for (uint32_t destination = 0; destination < fib->topology->node_count; destination++) {
		uint32_t *bounds = bounds_of(fib, removed->from, destination);
		uint32_t weight = weight_at(bounds, removed->port);

		for (uint32_t port = removed->port; port < degree; port++)
			bounds[port] -= weight;
		fib->changed[destination] |= weight > 0;
	}
}
