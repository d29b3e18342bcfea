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

/* The sum of the rates of the node's links, in both directions. */
static double capacity_of(const struct sim_topology *topology, uint32_t node)
{
	const struct sim_node *at = &topology->nodes[node];
	double sum = 0;

	for (uint32_t port = 0; port < at->degree; port++)
		sum += topology->arcs[at->arcs[port]].rate +
		       topology->arcs[sim_reverse(at->arcs[port])].rate;
	return sum;
}

/* Operators buy links to fit their traffic, so a node's links tell its size. */
static bool build_capacity(struct builder *builder, struct sim_spec *spec, struct sim_error *error)
{
	for (uint32_t node = 0; node < builder->demand->node_count; node++)
		builder->masses[node] *= capacity_of(builder->topology, node);
	return build_uniform(builder, spec, error);
}

/* Those named after the colon and between commas, or else those that the topology's file marks. */
static bool choose_gateways(const struct sim_topology *topology, struct sim_spec *spec,
			    bool *gateways, struct sim_error *error)
{
	bool found = false;
	uint32_t node;

	if (!*spec->argument) {
		for (node = 0; node < topology->node_count; node++)
			found |= gateways[node] = topology->nodes[node].is_gateway;
		return (found && !*spec->settings) ||
		       sim_fail(error, "%sname them, as in gateways:NODE,NODE",
				found ? "" : "the topology marks none; ");
	}
	for (const char *name = spec->argument; name; name = strsep(&spec->settings, ",")) {
		if (!*name)
			continue;
		if (!sim_topology_find_node(topology, name + strspn(name, " "), &node, error))
			return false;
		gateways[node] = true;
	}
	return true;
}

/* Every other node receives the same, and the gateways that reach it share that by capacity. */
static bool build_gateways(struct builder *builder, struct sim_spec *spec, struct sim_error *error)
{
	struct sim_demand *demand = builder->demand;
	const uint32_t *components = builder->components;
	uint32_t count = demand->node_count;
	double *supplies; /* by component */

	demand->gateways = sim_alloc(count, sizeof(*demand->gateways));
	if (!choose_gateways(builder->topology, spec, demand->gateways, error))
		return false;
	supplies = sim_alloc(count, sizeof(*supplies));
	for (uint32_t node = 0; node < count; node++)
		if (demand->gateways[node])
			supplies[components[node]] += capacity_of(builder->topology, node);
	for (uint32_t from = 0; from < count; from++) {
		double capacity = demand->gateways[from] ? capacity_of(builder->topology, from) : 0;

		for (uint32_t to = 0; capacity > 0 && to < count; to++)
			if (!demand->gateways[to] && components[to] == components[from])
				demand->shares[sim_pair(demand, from, to)] =
					builder->masses[to] * capacity / supplies[components[to]];
	}
	sim_free(supplies);
	return normalise(demand) > 0 || sim_fail(error, "no gateway has another node to send to");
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
			"the demand is not uniform, gravity, capacity, gateways, sessions, hotspot:NODE or a readable file");
	ok = sim_demand_read(demand, topology, &text, error);
	sim_free(text.bytes);
	return ok;
}

bool sim_demand_load(struct sim_demand *demand, const struct sim_topology *topology,
		     const char *text, struct sim_error *error)
{
	static const struct {
		const char *kind;
		enum {
			NEVER,
			ALWAYS,
			OPTIONAL
		} argument;
		bool (*build)(struct builder *, struct sim_spec *, struct sim_error *);
		const char *meaning;
	} models[] = {
		{ "uniform", NEVER, build_uniform, "every node sends the same to every other" },
		{ "gravity", NEVER, build_gravity,
		  "nodes send and receive by sizes drawn at random" },
		{ "capacity", NEVER, build_capacity,
		  "each node sends and receives in proportion to its links' rates" },
		{ "gateways", OPTIONAL, build_gateways,
		  "the gateways send the same amount to every other node" },
		{ "sessions", NEVER, build_sessions,
		  "short flows run between random pairs of nodes" },
		{ "hotspot", ALWAYS, build_hotspot, "one node receives more than the others" },
	};
	struct sim_spec spec;
	bool is_spec = sim_spec_split(&spec, text);

	for (size_t i = 0; is_spec && i < sizeof(models) / sizeof(*models); i++) {
		if (!strcmp(spec.kind, models[i].kind) &&
		    models[i].argument != (*spec.argument ? NEVER : ALWAYS)) {
			struct builder builder = start(demand, topology);
			bool ok = models[i].build(&builder, &spec, error);

			finish(&builder);
			demand->meaning = models[i].meaning;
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
	sim_free(demand->gateways);
	*demand = (struct sim_demand){ 0 };
}
