// SPDX-License-Identifier: GPL-2.0-or-later
/* The commands that only print what a run would use. */
#include "antd/sim/cli/commands.h"
#include "antd/sim/cli/json.h"
#include "antd/sim/input/edges.h"

static bool is_symmetric(const struct sim_topology *topology, uint32_t arc)
{
	const struct sim_arc *reverse = &topology->arcs[sim_reverse(arc)];

	return topology->arcs[arc].rate == reverse->rate &&
	       topology->arcs[arc].delay == reverse->delay &&
	       topology->arcs[arc].cost == reverse->cost;
}

static json_object *topology_json(const struct sim_topology *topology)
{
	json_object *json = json_object_new_object();
	json_object *nodes = sim_json_array(json, "nodes");
	json_object *links = sim_json_array(json, "links");

	for (uint32_t node = 0; node < topology->node_count; node++)
		json_object_array_add(nodes, json_object_new_string(topology->nodes[node].name));
	for (uint32_t i = 0; i < topology->arc_count; i++) {
		const struct sim_arc *arc = &topology->arcs[i];
		json_object *link;

		if (i > sim_reverse(i) && is_symmetric(topology, i))
			continue;
		link = sim_json_element(links);
		sim_json_string(link, "from", topology->nodes[arc->from].name);
		sim_json_string(link, "to", topology->nodes[arc->to].name);
		sim_json_number(link, "bitsPerSecond", arc->rate);
		sim_json_number(link, "delaySeconds", arc->delay);
		if (arc->cost > 0)
			sim_json_number(link, "cost", arc->cost);
	}
	return json;
}

bool sim_command_topology(const struct sim_options *options,
			  const struct sim_experiment *experiment, struct sim_error *error)
{
	const struct sim_topology *topology = &experiment->topology;
	bool fits = true;

	if (options->json) {
		sim_json_print(topology_json(topology));
		return true;
	}
	for (uint32_t arc = 0; arc < topology->arc_count; arc++)
		fits &= is_symmetric(topology, arc) && topology->arcs[arc].cost == 0;
	if (!fits)
		sim_warn(
			"an .edges file has no costs, and one rate and delay for both ways; --json keeps all");
	sim_edges_write(topology, stdout);
	return true;
}

bool sim_command_demand(const struct sim_options *options, const struct sim_experiment *experiment,
			struct sim_error *error)
{
	sim_demand_write(&experiment->demand, &experiment->topology, experiment->settings.offered,
			 stdout);
	return true;
}

static const char *engine_algorithm_name(size_t index)
{
	return ant_algorithm_at(index) ? ant_algorithm_name(ant_algorithm_at(index)) : NULL;
}

static void list_names(json_object *json, const char *key, const char *(*name_at)(size_t))
{
	json_object *names = json ? sim_json_array(json, key) : NULL;

	if (!json)
		printf("%s:\n", key);
	for (size_t i = 0; name_at(i); i++) {
		if (json)
			json_object_array_add(names, json_object_new_string(name_at(i)));
		else
			printf("  %s\n", name_at(i));
	}
}

bool sim_command_algorithms(const struct sim_options *options,
			    const struct sim_experiment *experiment, struct sim_error *error)
{
	json_object *json = options->json ? json_object_new_object() : NULL;

	list_names(json, "algorithms", engine_algorithm_name);
	list_names(json, "baselines", sim_baseline_name);
	if (json)
		sim_json_print(json);
	return true;
}

bool sim_command_parameters(const struct sim_options *options,
			    const struct sim_experiment *experiment, struct sim_error *error)
{
	ant_each_param (param) {
		if (param->type == ANT_PARAM_BOOL)
			printf("%s=%s (on or off)\n", param->name, param->initial ? "on" : "off");
		else
			printf("%s=%.10g (%.10g to %.10g%s%s)\n", param->name, param->initial,
			       param->min, param->max, param->units ? " " : "",
			       param->units ? param->units : "");
		printf("    %s\n", param->help);
	}
	return true;
}
