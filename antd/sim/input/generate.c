// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <string.h>

#include "antd/sim/base/random.h"
#include "antd/sim/input/generate.h"

#define REGULAR_DELAY 2e-3

struct builder {
	struct sim_topology *topology;
	struct sim_scenario *scenario;
	struct sim_shape shape;
	struct ant_random random;
	struct sim_error *error;
};

static bool join(struct builder *builder, uint32_t from, uint32_t to, double delay)
{
	struct sim_arc link = { from, to, 0, SIM_DEFAULT_RATE,
				builder->shape.delay < 0 ? delay : builder->shape.delay };

	if (from == to || sim_topology_find_arc(builder->topology, from, to) != SIM_NONE)
		return true;
	return sim_topology_add_link(builder->topology, link, builder->error);
}

/* 1 to 10 ms, in whole microseconds so that an exported file gives the same network. */
static double random_delay(struct builder *builder)
{
	return (1000 + sim_random_below(&builder->random, 9001)) / 1e6;
}

static bool build_ring(struct builder *builder)
{
	uint32_t count = builder->topology->node_count;

	for (uint32_t node = 0; node < count; node++)
		if (!join(builder, node, (node + 1) % count, REGULAR_DELAY))
			return false;
	return true;
}

static bool build_grid(struct builder *builder)
{
	uint32_t columns = builder->shape.columns;

	for (uint32_t node = 1; node < builder->topology->node_count; node++) {
		if (node % columns && !join(builder, node - 1, node, REGULAR_DELAY))
			return false;
		if (node >= columns && !join(builder, node - columns, node, REGULAR_DELAY))
			return false;
	}
	return true;
}

/* A random tree, so that the graph is connected, then random links up to the mean degree. */
static bool build_random(struct builder *builder)
{
	uint32_t count = builder->topology->node_count;
	double arcs = fmin(builder->shape.degree, count - 1) * count;
	bool ok = true;

	for (uint32_t node = 1; ok && node < count; node++) {
		uint32_t parent = sim_random_below(&builder->random, node);

		ok = join(builder, parent, node, random_delay(builder));
	}
	while (ok && builder->topology->arc_count < arcs) {
		uint32_t from = sim_random_below(&builder->random, count);
		uint32_t to = sim_random_below(&builder->random, count);

		ok = join(builder, from, to, random_delay(builder));
	}
	return ok;
}

/* Barabási and Albert: the end of a random arc is a node chosen in proportion to its degree. */
static bool build_scale_free(struct builder *builder)
{
	struct sim_topology *topology = builder->topology;
	bool ok = join(builder, 0, 1, random_delay(builder));

	for (uint32_t node = 2; ok && node < topology->node_count; node++) {
		double links = fmin(round(builder->shape.degree / 2), node);
		uint32_t older_arcs = topology->arc_count;

		while (ok && topology->nodes[node].degree < links) {
			uint32_t arc = sim_random_below(&builder->random, older_arcs);

			ok = join(builder, topology->arcs[arc].to, node, random_delay(builder));
		}
	}
	return ok;
}

static bool build_moving(struct builder *builder)
{
	return sim_generate_movement(builder->topology, builder->scenario, &builder->shape,
				     builder->error);
}

static const struct generator {
	const char *prefix;
	bool (*build)(struct builder *builder);
	double degree;
	unsigned int setting_count; /* how many of read_settings()'s it takes */
} generators[] = {
	{ "ring:", build_ring, 0, 1 },	     { "grid:", build_grid, 0, 1 },
	{ "random:", build_random, 3.5, 3 }, { "scale-free:", build_scale_free, 4, 3 },
	{ "moving:", build_moving, 8, 4 },
};

static const struct generator *find_generator(const char *text)
{
	for (size_t i = 0; i < sizeof(generators) / sizeof(*generators); i++)
		if (!strncmp(text, generators[i].prefix, strlen(generators[i].prefix)))
			return &generators[i];
	return NULL;
}

bool sim_is_generator(const char *text)
{
	return find_generator(text) != NULL;
}

static bool read_settings(struct builder *builder, struct sim_spec *spec, unsigned int count)
{
	struct sim_setting settings[5] = {
		{ { "delay", 0, sim_delay_range.max, false }, &builder->shape.delay },
		{ sim_seed_range, &builder->shape.seed },
		{ { "degree", 2, 64, false }, &builder->shape.degree },
		{ { "speed", 0, 10, false }, &builder->shape.speed },
	};

	settings[count].value = NULL;
	return sim_spec_read_settings(spec, settings, builder->error);
}

static bool add_nodes(struct builder *builder, char *size, bool is_grid)
{
	static const struct sim_range size_range = { "size", 1, SIM_MAX_NODES, true };
	char *cross = is_grid ? strchr(size, 'x') : NULL;
	double columns = 1;
	double rows;

	if (is_grid && !cross)
		return sim_fail(builder->error, "a grid's size is ROWSxCOLUMNS");
	if (cross)
		*cross = '\0';
	if (!sim_parse_number(size, &size_range, &rows, builder->error) ||
	    (cross && !sim_parse_number(cross + 1, &size_range, &columns, builder->error)))
		return false;
	if (rows * columns < 2)
		return sim_fail(builder->error, "a network needs at least 2 nodes");
	builder->shape.columns = (uint32_t)columns;
	for (uint32_t i = 0, node; i < rows * columns; i++) {
		char name[16];

		snprintf(name, sizeof(name), "%u", i);
		if (!sim_topology_add_node(builder->topology, name, &node, builder->error))
			return false;
	}
	return true;
}

bool sim_generate(struct sim_topology *topology, struct sim_scenario *scenario, const char *text,
		  double duration, struct sim_error *error)
{
	const struct generator *generator = find_generator(text);
	struct builder builder = {
		.topology = topology,
		.scenario = scenario,
		.shape = { .delay = -1, .speed = 0.02, .seed = 1, .duration = duration },
		.error = error,
	};
	struct sim_spec spec;

	if (!generator || !sim_spec_split(&spec, text))
		return sim_fail(error, "\"%.64s\" is not a generated topology", text);
	builder.shape.degree = generator->degree;
	if (!add_nodes(&builder, spec.argument, generator->build == build_grid) ||
	    !read_settings(&builder, &spec, generator->setting_count))
		return sim_fail_in(error, "%s", text);
	builder.random = sim_random_stream((uint64_t)builder.shape.seed, SIM_STREAM_TOPOLOGY);
	return generator->build(&builder) || sim_fail_in(error, "%s", text);
}
