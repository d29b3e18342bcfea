// SPDX-License-Identifier: GPL-2.0-or-later
#include "antd/sim/input/edges.h"

#define LAYOUT "node node bits-per-second delay-seconds"

static bool read_link(void *topology, const struct sim_line *line, struct sim_error *error)
{
	struct sim_arc link = { 0 };

	return sim_line_expect(line, 4, LAYOUT, error) &&
	       sim_parse_number(line->fields[2], &sim_rate_range, &link.rate, error) &&
	       sim_parse_number(line->fields[3], &sim_delay_range, &link.delay, error) &&
	       sim_topology_add_node(topology, line->fields[0], &link.from, error) &&
	       sim_topology_add_node(topology, line->fields[1], &link.to, error) &&
	       sim_topology_add_link(topology, link, error);
}

bool sim_edges_read(struct sim_topology *topology, const struct sim_text *text,
		    struct sim_error *error)
{
	return sim_text_each_line(text, read_link, topology, error);
}

void sim_edges_write(const struct sim_topology *topology, FILE *out)
{
	fputs("# " LAYOUT "\n", out);
	for (uint32_t i = 0; i < topology->arc_count; i += 2) {
		const struct sim_arc *link = &topology->arcs[i];

		fprintf(out, "%s %s %.0f %.9g\n", topology->nodes[link->from].name,
			topology->nodes[link->to].name, link->rate, link->delay);
	}
}
