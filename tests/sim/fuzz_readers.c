// SPDX-License-Identifier: GPL-2.0-or-later
/* A libFuzzer target. Every reader gets every input; the files in samples/ seed each format. */
#include <stdlib.h>
#include <string.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/input/demand.h"
#include "antd/sim/input/formats.h"
#include "antd/sim/input/rates.h"
#include "antd/sim/input/scenario.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A refusal must name the file. */
static bool check(bool accepted, const struct sim_error *error)
{
	if (!accepted && strncmp(error->text, "input:", strlen("input:")) != 0)
		abort();
	return accepted;
}

static void check_links(const struct sim_topology *topology)
{
	for (uint32_t i = 0; i < topology->arc_count; i++) {
		const struct sim_arc *arc = &topology->arcs[i];

		if (!(arc->rate > 0 && arc->delay >= 0) || arc->from == arc->to ||
		    sim_topology_find_arc(topology, arc->to, arc->from) != sim_reverse(i))
			abort();
	}
}

/* Stored files name a node by its id, and antsim's output by its name. Both must find it. */
static void check_names(const struct sim_topology *topology)
{
	for (uint32_t i = 0; i < topology->node_count; i++) {
		const struct sim_node *node = &topology->nodes[i];

		if (sim_topology_node_named(topology, node->name) != i ||
		    (node->id && sim_topology_node_named(topology, node->id) != i))
			abort();
	}
}

static void read_topology(const struct sim_text *text)
{
	struct sim_topology topology = { 0 };
	struct sim_caveats caveats;
	struct sim_error error;

	if (check(sim_topology_read(&topology, text, &caveats, &error), &error)) {
		check_links(&topology);
		check_names(&topology);
	}
	sim_topology_fini(&topology);
}

static void read_against_a_topology(const struct sim_text *text)
{
	static char links[] = "a b\nb c\nc d\nx y\n";
	struct sim_topology topology = { 0 };
	struct sim_scenario scenario = { 0 };
	struct sim_caveats caveats;
	struct sim_demand demand;
	struct sim_error error;

	sim_topology_read(&topology, &(struct sim_text){ "links", links, strlen(links) }, &caveats,
			  &error);
	check(sim_demand_read(&demand, &topology, text, &error), &error);
	check(sim_scenario_read(&scenario, &topology, text, &error), &error);
	if (check(sim_rates_read(&topology, text, &caveats, &error), &error))
		check_links(&topology);
	sim_demand_fini(&demand);
	sim_scenario_fini(&scenario);
	sim_topology_fini(&topology);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct sim_text text = { "input", sim_alloc(size, 1), size };

	memcpy(text.bytes, data, size);
	read_topology(&text);
	read_against_a_topology(&text);
	sim_free(text.bytes);
	return 0;
}
