// SPDX-License-Identifier: GPL-2.0-or-later
/* Random waypoints in a square. Two nodes have a link while they are within a distance of 1. */
#include "antd/sim/base/alloc.h"
#include "antd/sim/base/random.h"
#include "antd/sim/input/generate.h"

#define STEP (100 * SIM_MILLISECOND)
#define RADIO_DELAY 1e-3

struct point {
	double x;
	double y;
};

struct walker {
	struct point at;
	struct point goal;
};

struct field {
	struct sim_topology *topology;
	struct sim_scenario *scenario;
	struct ant_random random;
	struct walker *walkers;
	bool *in_range; /* by pair of nodes */
	double side;
	double delay;
};

static struct point random_point(struct field *field)
{
	struct point point;

	point.x = field->side * ant_random_unit(&field->random);
	point.y = field->side * ant_random_unit(&field->random);
	return point;
}

static double distance(struct point a, struct point b)
{
	return sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

static void walk(struct field *field, struct walker *walker, double stride)
{
	double left = distance(walker->at, walker->goal);

	if (left <= stride) {
		walker->at = walker->goal;
		walker->goal = random_point(field);
		return;
	}
	walker->at.x += (walker->goal.x - walker->at.x) * stride / left;
	walker->at.y += (walker->goal.y - walker->at.y) * stride / left;
}

static void add_change(struct field *field, sim_time when, uint32_t arc, bool up)
{
	sim_scenario_add(field->scenario, (struct sim_change){
						  .when = when,
						  .kind = up ? SIM_LINK_UP : SIM_LINK_DOWN,
						  .target = arc,
					  });
}

static bool update_pair(struct field *field, uint32_t a, uint32_t b, sim_time now,
			struct sim_error *error)
{
	bool *was_near = &field->in_range[(size_t)a * field->topology->node_count + b];
	bool near = distance(field->walkers[a].at, field->walkers[b].at) <= 1;
	struct sim_arc link = { a, b, 0, SIM_DEFAULT_RATE, field->delay };
	uint32_t arc;

	if (near == *was_near)
		return true;
	*was_near = near;
	arc = sim_topology_find_arc(field->topology, a, b);
	if (arc == SIM_NONE) {
		arc = field->topology->arc_count;
		if (!sim_topology_add_link(field->topology, link, error))
			return false;
		if (now)
			add_change(field, 0, arc, false);
	}
	if (now)
		add_change(field, now, arc, near);
	return true;
}

bool sim_generate_movement(struct sim_topology *topology, struct sim_scenario *scenario,
			   const struct sim_shape *shape, struct sim_error *error)
{
	uint32_t count = topology->node_count;
	struct field field = {
		.topology = topology,
		.scenario = scenario,
		.random = sim_random_stream((uint64_t)shape->seed, SIM_STREAM_TOPOLOGY),
		.walkers = sim_alloc(count, sizeof(struct walker)),
		.in_range = sim_alloc((size_t)count * count, sizeof(bool)),
		.side = sqrt(M_PI * count / shape->degree),
		.delay = shape->delay < 0 ? RADIO_DELAY : shape->delay,
	};
	bool ok = true;

	for (uint32_t node = 0; node < count; node++) {
		field.walkers[node].at = random_point(&field);
		field.walkers[node].goal = random_point(&field);
	}
	for (sim_time now = 0; ok && now < sim_from_seconds(shape->duration); now += STEP) {
		for (uint32_t a = 0; a < count; a++) {
			for (uint32_t b = a + 1; ok && b < count; b++)
				ok = update_pair(&field, a, b, now, error);
			walk(&field, &field.walkers[a], shape->speed * sim_to_seconds(STEP));
		}
	}
	sim_scenario_sort(scenario);
	sim_free(field.walkers);
	sim_free(field.in_range);
	return ok;
}
