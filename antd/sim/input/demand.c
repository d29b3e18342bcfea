// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/base/random.h"
#include "antd/sim/input/demand.h"
#include "antd/sim/input/matrix.h"

#define LAYOUT "source destination bits-per-second"

struct builder {
	struct sim_demand *demand;
	const struct sim_topology *topology;
	uint32_t *components;
	double *masses;
};

static struct builder start(struct sim_demand *demand, const struct sim_topology *topology)
{
	uint32_t count = topology->node_count;
	struct builder builder = { demand, topology, sim_topology_components(topology),
				   sim_alloc(count, sizeof(double)) };

	*demand = (struct sim_demand){
		.node_count = count,
		.shares = sim_alloc((size_t)count * count, sizeof(double)),
	};
	for (uint32_t node = 0; node < count; node++)
		builder.masses[node] = !topology->nodes[node].is_segment;
	return builder;
}

/* Scales the shares to add up to 1, and returns what they added up to. */
static double normalise(struct sim_demand *demand)
{
	size_t pairs = (size_t)demand->node_count * demand->node_count;
	double total = 0;

	for (size_t pair = 0; pair < pairs; pair++)
		total += demand->shares[pair];
	for (size_t pair = 0; total > 0 && pair < pairs; pair++)
		demand->shares[pair] /= total;
	return total;
}

static void finish(struct builder *builder)
{
	sim_free(builder->components);
	sim_free(builder->masses);
}

/* Each connected pair in proportion to the product of its two masses. */
static void spread(struct builder *builder)
{
	struct sim_demand *demand = builder->demand;

	for (uint32_t to = 0; to < demand->node_count; to++)
		for (uint32_t from = 0; from < demand->node_count; from++)
			if (from != to && builder->components[from] == builder->components[to])
				demand->shares[sim_pair(demand, from, to)] =
					builder->masses[from] * builder->masses[to];
	normalise(demand);
}

static bool build_uniform(struct builder *builder, struct sim_spec *spec, struct sim_error *error)
{
	const struct sim_setting none[1] = { 0 };

	spread(builder);
	return sim_spec_read_settings(spec, none, error);
}

/* Roughan's model: exponentially distributed masses. */
static bool build_gravity(struct builder *builder, struct sim_spec *spec, struct sim_error *error)
{
	double seed = 1;
	const struct sim_setting settings[2] = { { sim_seed_range, &seed } };
	struct ant_random random;

	if (!sim_spec_read_settings(spec, settings, error))
		return false;
	random = sim_random_stream((uint64_t)seed, SIM_STREAM_DEMAND);
	for (uint32_t node = 0; node < builder->demand->node_count; node++)
		builder->masses[node] *= sim_random_exponential(&random, 1);
	spread(builder);
	return true;
}

static bool build_sessions(struct builder *builder, struct sim_spec *spec, struct sim_error *error)
{
	struct sim_demand *demand = builder->demand;
	const struct sim_setting settings[3] = {
		{ { "bits", 1, 1e12, false }, &demand->session_bits },
		{ { "gap", 1e-6, 100, false }, &demand->session_gap },
	};

	demand->session_bits = 2e6;
	demand->session_gap = 0.005;
	spread(builder);
	return sim_spec_read_settings(spec, settings, error);
}

static bool build_hotspot(struct builder *builder, struct sim_spec *spec, struct sim_error *error)
{
	struct sim_demand *demand = builder->demand;
	double share = 0.25;
	const struct sim_setting settings[2] = { { { "share", 0, 1, false }, &share } };
	double senders = 0;
	uint32_t hot;

	if (!sim_topology_find_node(builder->topology, spec->argument, &hot, error) ||
	    !sim_spec_read_settings(spec, settings, error))
		return false;
	spread(builder);
	for (uint32_t from = 0; from < demand->node_count; from++)
		senders += demand->shares[sim_pair(demand, from, hot)] > 0;
	if (senders == 0)
		return sim_fail(error, "node %s has no link", spec->argument);
	for (uint32_t to = 0; to < demand->node_count; to++)
		for (uint32_t from = 0; from < demand->node_count; from++) {
			double *pair = &demand->shares[sim_pair(demand, from, to)];

			*pair = *pair * (1 - share) +
				(to == hot && *pair > 0 ? share / senders : 0);
		}
	return true;
}

bool sim_demand_read(struct sim_demand *demand, const struct sim_topology *topology,
		     const struct sim_text *text, struct sim_error *error)
{
	struct builder builder = start(demand, topology);
	bool ok = sim_matrix_read(demand->shares, topology, builder.components, text, error);

	finish(&builder);
	demand->total = normalise(demand);
	return ok && (demand->total > 0 || sim_fail(error, "%s: it lists no demand", text->name));
}

static bool load_file(struct sim_demand *demand, const struct sim_topology *topology,
		      const char *path, struct sim_error *error)
{
	struct sim_text text;
	bool ok;

	if (!sim_text_load(&text, path, error))
		return sim_fail_in(
			error,
			"the demand is not uniform, gravity, sessions, hotspot:NODE or a readable file");
	ok = sim_demand_read(demand, topology, &text, error);
	sim_free(text.bytes);
	return ok;
}

bool sim_demand_load(struct sim_demand *demand, const struct sim_topology *topology,
		     const char *text, struct sim_error *error)
{
	static const struct {
		const char *kind;
		bool has_argument;
		bool (*build)(struct builder *, struct sim_spec *, struct sim_error *);
	} models[] = {
		{ "uniform", false, build_uniform },
		{ "gravity", false, build_gravity },
		{ "sessions", false, build_sessions },
		{ "hotspot", true, build_hotspot },
	};
	struct sim_spec spec;
	bool is_spec = sim_spec_split(&spec, text);

	for (size_t i = 0; is_spec && i < sizeof(models) / sizeof(*models); i++) {
		if (!strcmp(spec.kind, models[i].kind) &&
		    models[i].has_argument == (*spec.argument != '\0')) {
			struct builder builder = start(demand, topology);
			bool ok = models[i].build(&builder, &spec, error);

			finish(&builder);
			return ok || sim_fail_in(error, "%s", text);
		}
	}
	return load_file(demand, topology, text, error);
}

void sim_demand_write(const struct sim_demand *demand, const struct sim_topology *topology,
		      double offered, FILE *out)
{
	fputs("# " LAYOUT "\n", out);
	for (uint32_t from = 0; from < demand->node_count; from++)
		for (uint32_t to = 0; to < demand->node_count; to++)
			if (demand->shares[sim_pair(demand, from, to)] > 0)
				fprintf(out, "%s %s %.3f\n", topology->nodes[from].name,
					topology->nodes[to].name,
					offered * demand->shares[sim_pair(demand, from, to)]);
}

void sim_demand_fini(struct sim_demand *demand)
{
	sim_free(demand->shares);
	demand->shares = NULL;
}
