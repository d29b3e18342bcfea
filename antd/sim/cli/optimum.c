// SPDX-License-Identifier: GPL-2.0-or-later
#include "antd/sim/base/alloc.h"
#include "antd/sim/cli/commands.h"
#include "antd/sim/cli/json.h"
#include "antd/sim/solver/optimum.h"
#include "antd/sim/solver/paths.h"

static const struct sim_table_row table[] = {
	{ "optimumMbit", "Optimum", "Mbit/s" },
	{ "fewestHopsMbit", "Best split over fewest hops", "Mbit/s" },
	{ "ecmpMbit", "Hop-count ECMP", "Mbit/s" },
	{ NULL },
};

/* Adds to `entries`, or prints if that is NULL. */
static void report_route(const struct sim_topology *topology, uint32_t node, uint32_t destination,
			 const uint32_t *weights, json_object *entries)
{
	const struct sim_node *from = &topology->nodes[node];
	const char *to = topology->nodes[destination].name;

	for (uint32_t port = 0; port < from->degree; port++) {
		const char *via = topology->nodes[topology->arcs[from->arcs[port]].to].name;

		if (weights[port] && entries) {
			json_object *entry = sim_json_element(entries);

			sim_json_string(entry, "node", from->name);
			sim_json_string(entry, "destination", to);
			sim_json_string(entry, "nextHop", via);
			sim_json_count(entry, "weight", weights[port]);
		} else if (weights[port]) {
			printf("%s %s %s %u\n", from->name, to, via, weights[port]);
		}
	}
}

static void report_split(const struct sim_topology *topology, const double *split,
			 json_object *entries)
{
	uint32_t *weights = sim_alloc(topology->node_count, sizeof(*weights));

	if (!entries)
		puts("\n# node destination next-hop weight");
	for (uint32_t node = 0; node < topology->node_count; node++) {
		for (uint32_t destination = 0; destination < topology->node_count; destination++) {
			sim_split_weights(topology, split, node, destination, weights);
			report_route(topology, node, destination, weights, entries);
		}
	}
	sim_free(weights);
}

bool sim_command_optimum(const struct sim_options *options, const struct sim_experiment *experiment,
			 struct sim_error *error)
{
	const struct sim_topology *topology = &experiment->topology;
	const struct sim_demand *demand = &experiment->demand;
	struct sim_optimum fewest_hops;
	struct sim_optimum optimum;
	json_object *json;

	if (!sim_optimum_solve(&fewest_hops, topology, demand, SIM_OPTIMUM_FEWEST_HOPS, error) ||
	    !sim_optimum_solve(&optimum, topology, demand,
			       options->split ? SIM_OPTIMUM_SPLIT : SIM_OPTIMUM_TOTAL, error))
		return false;
	json = json_object_new_object();
	sim_json_number(json, "optimumMbit", optimum.total / 1e6);
	sim_json_number(json, "fewestHopsMbit", fewest_hops.total / 1e6);
	sim_json_number(json, "ecmpMbit", sim_ecmp_capacity(topology, demand) / 1e6);
	if (!options->json)
		sim_json_print_table(json, table);
	if (options->split)
		report_split(topology, optimum.split,
			     options->json ? sim_json_array(json, "split") : NULL);
	if (options->json)
		sim_json_print(json);
	sim_free(optimum.split);
	return true;
}
