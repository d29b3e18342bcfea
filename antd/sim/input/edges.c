// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <string.h>

#include "antd/sim/input/edges.h"
#include "antd/sim/input/formats.h"
#include "antd/sim/input/table.h"

#define LAYOUT "node node bits-per-second delay-seconds"

struct reader {
	struct sim_draft *draft;
	struct sim_table table;
	unsigned int width; /* of the first row */
};

/* Without a header, a row of another width is more likely a mistake than a gap. */
static bool check_width(struct reader *reader, const struct sim_line *row, struct sim_error *error)
{
	if (!reader->width && row->field_count >= 2 && row->field_count <= 4)
		reader->width = row->field_count;
	return reader->table.header || row->field_count == reader->width ||
	       sim_fail(error, "expected %u fields (node node rate delay), found %u",
			reader->width ? reader->width : 4, row->field_count);
}

static bool read_link(void *context, const struct sim_line *row, struct sim_error *error)
{
	struct reader *reader = context;
	const struct sim_table *table = &reader->table;
	struct sim_arc *link = sim_draft_link(reader->draft, error);

	if (!link || !check_width(reader, row, error))
		return false;
	for (enum sim_role role = SIM_ROLE_RATE; role < SIM_ROLES; role++) {
		if (sim_draft_figure(link, &table->fields[role], sim_table_cell(table, row, role),
				     error))
			continue;
		if (!table->header && reader->draft->link_count == 1 &&
		    !strpbrk(row->fields[2], "0123456789"))
			sim_error_wrap(error, "no header names the source and target columns");
		return false;
	}
	return sim_draft_node(reader->draft, sim_table_cell(table, row, SIM_ROLE_SOURCE),
			      &link->from, error) &&
	       sim_draft_node(reader->draft, sim_table_cell(table, row, SIM_ROLE_TARGET), &link->to,
			      error);
}

/* Any file that no other reader knows comes here. A header or a rate shows that it is a table. */
static bool is_surely_a_table(const struct reader *reader)
{
	const struct sim_arc *first = reader->draft->links;

	return reader->table.header || (first && first->to != SIM_NONE && !isnan(first->rate));
}

bool sim_edges_read(struct sim_draft *draft, const struct sim_text *text, struct sim_error *error)
{
	struct reader reader = { draft };
	struct sim_error cause;

	if (sim_table_open(&reader.table, text, 2, &cause) &&
	    sim_table_each_row(&reader.table, read_link, &reader, &cause))
		return true;
	return sim_fail(error, "%s%s", cause.text,
			is_surely_a_table(&reader)
				? ""
				: ". If this is no table of links: " SIM_FORMATS_READ);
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
