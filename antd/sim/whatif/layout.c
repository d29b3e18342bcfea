// SPDX-License-Identifier: GPL-2.0-or-later
/* Stress minimised by stochastic gradient descent (Zheng, Pawar and Goodman, 2018). */
#include "antd/sim/base/alloc.h"
#include "antd/sim/base/random.h"
#include "antd/sim/solver/paths.h"
#include "antd/sim/whatif/layout.h"

#define ROUNDS 100
#define LAST_STEP 0.01
#define UNCONNECTED_HOPS 4

static double *count_hops(const struct sim_topology *topology)
{
	size_t count = topology->node_count;
	double *hops = sim_alloc(count * count, sizeof(*hops));
	double *costs = sim_hop_costs(topology);
	struct sim_paths paths;

	sim_paths_init(&paths, topology);
	for (uint32_t to = 0; to < count; to++) {
		sim_paths_find(&paths, costs, to);
		for (uint32_t from = 0; from < count; from++)
			hops[to * count + from] = isinf(paths.distances[from])
							  ? UNCONNECTED_HOPS
							  : paths.distances[from];
	}
	sim_paths_fini(&paths);
	sim_free(costs);
	return hops;
}

static void relax(struct sim_point *a, struct sim_point *b, double hops, double step)
{
	struct sim_point gap = { a->x - b->x, a->y - b->y };
	double length = fmax(hypot(gap.x, gap.y), 1e-9);
	double move = fmin(step / (hops * hops), 1) * (length - hops) / length / 2;

	*a = (struct sim_point){ a->x - move * gap.x, a->y - move * gap.y };
	*b = (struct sim_point){ b->x + move * gap.x, b->y + move * gap.y };
}

static void fit(struct sim_point *points, uint32_t count)
{
	struct sim_point low = points[0];
	struct sim_point high = points[0];

	for (struct sim_point *at = points; at < points + count; at++) {
		low = (struct sim_point){ fmin(low.x, at->x), fmin(low.y, at->y) };
		high = (struct sim_point){ fmax(high.x, at->x), fmax(high.y, at->y) };
	}
	for (struct sim_point *at = points; at < points + count; at++)
		*at = (struct sim_point){
			0.5 + (at->x - (low.x + high.x) / 2) / fmax(high.x - low.x, 1),
			0.5 + (at->y - (low.y + high.y) / 2) / fmax(high.y - low.y, 1)
		};
}

struct sim_point *sim_layout(const struct sim_topology *topology)
{
	struct ant_random random = sim_random_stream(1, SIM_STREAM_TOPOLOGY);
	uint32_t count = topology->node_count;
	struct sim_point *points = sim_alloc(count, sizeof(*points));
	double *hops = count_hops(topology);
	double first_step = count * count;

	for (uint32_t node = 0; node < count; node++) {
		points[node].x = ant_random_unit(&random);
		points[node].y = ant_random_unit(&random);
	}
	for (int round = 0; round < ROUNDS; round++) {
		double step = first_step * pow(LAST_STEP / first_step, round / (ROUNDS - 1.0));

		for (uint32_t i = 0; i < count * count; i++) {
			uint32_t a = sim_random_below(&random, count);
			uint32_t b = sim_random_below(&random, count);

			if (a != b)
				relax(&points[a], &points[b], hops[a * count + b], step);
		}
	}
	fit(points, count);
	sim_free(hops);
	return points;
}
