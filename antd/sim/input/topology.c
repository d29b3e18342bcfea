// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/input/topology.h"

const struct sim_range sim_rate_range = { "rate (bit/s)", 1e3, 1e13, false };
const struct sim_range sim_delay_range = { "delay (seconds)", 0, 10, false };

void sim_topology_fini(struct sim_topology *topology)
{
	for (uint32_t node = 0; node < topology->node_count; node++) {
		sim_free(topology->nodes[node].name);
		sim_free(topology->nodes[node].id);
		sim_free(topology->nodes[node].arcs);
	}
	sim_names_free(topology->names);
	sim_free(topology->nodes);
	sim_free(topology->arcs);
	*topology = (struct sim_topology){ 0 };
}

/* Names must stay usable as fields of the line formats. */
static char *make_usable(char *name)
{
	for (char *at = name; (at = strpbrk(at, " \t\r\n\f\v#"));)
		*at = '_';
	return name;
}

uint32_t sim_topology_node_named(const struct sim_topology *topology, const char *name)
{
	char usable[SIM_MAX_NAME + 2];

	snprintf(usable, sizeof(usable), "%s", name);
	return sim_names_find(topology->names, make_usable(usable));
}

bool sim_topology_find_node(const struct sim_topology *topology, const char *name, uint32_t *node,
			    struct sim_error *error)
{
	*node = sim_topology_node_named(topology, name);
	return *node != SIM_NONE || sim_fail(error, "the topology has no node \"%.64s\"", name);
}

bool sim_topology_add_node(struct sim_topology *topology, const char *name, uint32_t *node,
			   struct sim_error *error)
{
	*node = sim_topology_node_named(topology, name);
	if (*node != SIM_NONE)
		return true;
	if (!*name || strlen(name) > SIM_MAX_NAME)
		return sim_fail(error, "a node's name must have 1 to %d bytes", SIM_MAX_NAME);
	if (topology->node_count == SIM_MAX_NODES)
		return sim_fail(error, "more than the limit of %d nodes", SIM_MAX_NODES);
	topology->nodes = sim_grow(topology->nodes, topology->node_count, sizeof(struct sim_node));
	*node = topology->node_count++;
	topology->nodes[*node] = (struct sim_node){ .name = make_usable(sim_strdup(name)) };
	sim_names_add(&topology->names, topology->nodes[*node].name, *node);
	return true;
}

void sim_topology_rename(struct sim_topology *topology, uint32_t node, const char *name)
{
	struct sim_node *renamed = &topology->nodes[node];

	if (sim_topology_node_named(topology, name) == node)
		return;
	renamed->id = renamed->name;
	renamed->name = make_usable(sim_strdup(name));
	sim_names_add(&topology->names, renamed->name, node);
}

uint32_t sim_topology_find_arc(const struct sim_topology *topology, uint32_t from, uint32_t to)
{
	const struct sim_node *node = &topology->nodes[from];

	for (uint32_t port = 0; port < node->degree; port++)
		if (topology->arcs[node->arcs[port]].to == to)
			return node->arcs[port];
	return SIM_NONE;
}

bool sim_topology_find_link(const struct sim_topology *topology, const char *from, const char *to,
			    uint32_t *arc, struct sim_error *error)
{
	uint32_t ends[2];

	if (!sim_topology_find_node(topology, from, &ends[0], error) ||
	    !sim_topology_find_node(topology, to, &ends[1], error))
		return false;
	*arc = sim_topology_find_arc(topology, ends[0], ends[1]);
	return *arc != SIM_NONE || sim_fail(error, "no link joins %s and %s", from, to);
}

static void add_arc(struct sim_topology *topology, struct sim_arc arc)
{
	struct sim_node *node = &topology->nodes[arc.from];

	node->arcs = sim_grow(node->arcs, node->degree, sizeof(*node->arcs));
	topology->arcs = sim_grow(topology->arcs, topology->arc_count, sizeof(arc));
	arc.port = node->degree++;
	node->arcs[arc.port] = topology->arc_count;
	topology->arcs[topology->arc_count++] = arc;
}

void sim_arc_merge(struct sim_arc *arc, const struct sim_arc *parallel)
{
	arc->rate += parallel->rate;
	arc->delay = fmin(arc->delay, parallel->delay);
	arc->cost = fmin(arc->cost, parallel->cost);
	arc->guessed_rate |= parallel->guessed_rate;
	arc->guessed_delay |= parallel->guessed_delay;
}

bool sim_topology_add_link(struct sim_topology *topology, struct sim_arc link,
			   struct sim_error *error)
{
	uint32_t existing = sim_topology_find_arc(topology, link.from, link.to);

	if (link.from == link.to) {
		topology->self_loops++;
	} else if (existing != SIM_NONE) {
		topology->parallel_links++;
		sim_arc_merge(&topology->arcs[existing], &link);
		sim_arc_merge(&topology->arcs[sim_reverse(existing)], &link);
	} else if (topology->arc_count == 2 * SIM_MAX_LINKS) {
		return sim_fail(error, "more than the limit of %d links", SIM_MAX_LINKS);
	} else {
		struct sim_arc back = link;

		back.from = link.to;
		back.to = link.from;
		add_arc(topology, link);
		add_arc(topology, back);
	}
	return true;
}

uint32_t *sim_topology_components(const struct sim_topology *topology)
{
	uint32_t *labels = sim_alloc(topology->node_count, sizeof(*labels));
	bool changed = true;

	for (uint32_t node = 0; node < topology->node_count; node++)
		labels[node] = node;
	while (changed) {
		changed = false;
		for (uint32_t i = 0; i < topology->arc_count; i++) {
			const struct sim_arc *arc = &topology->arcs[i];

			if (labels[arc->from] < labels[arc->to]) {
				labels[arc->to] = labels[arc->from];
				changed = true;
			}
		}
	}
	return labels;
}
