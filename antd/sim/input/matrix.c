// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>
#include <strings.h>

#include "antd/sim/input/formats.h"
#include "antd/sim/input/matrix.h"
#include "antd/sim/input/sndlib.h"
#include "antd/sim/input/table.h"

static const struct sim_range demand_range = { "demand (bit/s)", 0, 1e13, false };

struct reader {
	double *rates;
	const struct sim_topology *topology;
	const uint32_t *components;
	struct sim_table table;
	bool by_number; /* nodes go by their place in the topology's file */
	bool started;
	/* A square table: its width, the column of the sources, and each column's node if any. */
	unsigned int width;
	unsigned int labels;
	uint32_t targets[SIM_MAX_FIELDS + 1];
};

/* A name in another letter case will do, if only one node has it. */
static bool find_node(const struct reader *reader, const char *text, uint32_t *node,
		      struct sim_error *error)
{
	const struct sim_topology *topology = reader->topology;
	uint32_t matches = 0;

	if (reader->by_number)
		return sim_repetita_node(topology, text, node, error);
	if (sim_topology_find_node(topology, text, node, error))
		return true;
	for (uint32_t other = 0; other < topology->node_count; other++) {
		const struct sim_node *candidate = &topology->nodes[other];

		if (!strcasecmp(candidate->name, text) ||
		    (candidate->id && !strcasecmp(candidate->id, text))) {
			*node = other;
			matches++;
		}
	}
	return matches == 1;
}

static uint32_t node_or_none(const struct reader *reader, const char *text)
{
	struct sim_error ignored;
	uint32_t node;

	return find_node(reader, text, &node, &ignored) ? node : SIM_NONE;
}

static bool add_rate(struct reader *reader, uint32_t from, uint32_t to, double rate,
		     struct sim_error *error)
{
	const struct sim_topology *topology = reader->topology;

	if (rate > 0 && reader->components[from] != reader->components[to])
		return sim_fail(error, "no path joins %s and %s", topology->nodes[from].name,
				topology->nodes[to].name);
	if (from != to)
		reader->rates[(size_t)to * topology->node_count + from] += rate;
	return true;
}

static bool add(struct reader *reader, uint32_t from, uint32_t to, const char *text,
		struct sim_error *error)
{
	double rate;

	return sim_parse_figure(text, &reader->table.fields[SIM_ROLE_RATE], &demand_range, NULL,
				&rate, error) &&
	       add_rate(reader, from, to, rate, error);
}

static bool add_named(void *context, const char *source, const char *target, double rate,
		      struct sim_error *error)
{
	struct reader *reader = context;
	uint32_t from;
	uint32_t to;

	if (rate > demand_range.max)
		return sim_fail(error, "%s %.10g is over %.10g", demand_range.name, rate,
				demand_range.max);
	return find_node(reader, source, &from, error) && find_node(reader, target, &to, error) &&
	       add_rate(reader, from, to, rate, error);
}

static bool read_pair(struct reader *reader, const struct sim_line *row, struct sim_error *error)
{
	const struct sim_table *table = &reader->table;
	uint32_t from;
	uint32_t to;

	if (!table->header && row->field_count != 3)
		return sim_fail(error, "expected 3 fields (source destination rate), found %u",
				row->field_count);
	return find_node(reader, sim_table_cell(table, row, SIM_ROLE_SOURCE), &from, error) &&
	       find_node(reader, sim_table_cell(table, row, SIM_ROLE_TARGET), &to, error) &&
	       add(reader, from, to, sim_table_cell(table, row, SIM_ROLE_RATE), error);
}

/* The corner may give the unit, as "Mbit/s" or "demand (Mbit/s)". */
static void read_corner(struct reader *reader, const char *text)
{
	char name[80] = "rate ";
	struct sim_field corner;

	strncat(name, text, sizeof(name) - sizeof("rate "));
	corner = sim_field_named(sim_is_unit(text) ? name : text);
	if (corner.role == SIM_ROLE_RATE)
		reader->table.fields[SIM_ROLE_RATE].unit = corner.unit;
}

/*
 * Reads the header of a square table. The sources are in the first column whose heading is not a
 * node. In a table that is separated by spaces, that column may have no heading at all.
 */
static void read_targets(struct reader *reader, const struct sim_line *row)
{
	unsigned int first =
		reader->table.separator == ' ' && node_or_none(reader, row->fields[0]) != SIM_NONE;

	reader->width = first + row->field_count;
	reader->targets[0] = SIM_NONE;
	for (unsigned int i = 0; i < row->field_count; i++)
		reader->targets[first + i] = node_or_none(reader, row->fields[i]);
	while (reader->labels < reader->width && reader->targets[reader->labels] != SIM_NONE)
		reader->labels++;
	if (reader->labels == reader->width)
		reader->targets[reader->width++] = SIM_NONE;
	else if (!first)
		read_corner(reader, row->fields[reader->labels]);
}

static bool read_source(struct reader *reader, const struct sim_line *row, struct sim_error *error)
{
	unsigned int least = reader->table.separator == ' ' ? reader->width : reader->labels + 1;
	uint32_t from;

	if (row->field_count < least || row->field_count > reader->width)
		return sim_fail(error, "expected %u fields in this square table, found %u",
				reader->width, row->field_count);
	if (!find_node(reader, row->fields[reader->labels], &from, error))
		return false;
	for (unsigned int i = 0; i < row->field_count; i++) {
		const char *cell = row->fields[i];

		if (i == reader->labels || !*cell || !strcmp(cell, "-"))
			continue;
		if (reader->targets[i] == SIM_NONE && strchr("0123456789.", *cell))
			return sim_fail(error, "column %u has a demand, but no node heads it",
					i + 1);
		if (reader->targets[i] != SIM_NONE &&
		    !add(reader, from, reader->targets[i], cell, error))
			return false;
	}
	return true;
}

/* With no header, the table starts at a pair and its rate, or at a row that names nodes. */
static bool read_row(void *context, const struct sim_line *row, struct sim_error *error)
{
	struct reader *reader = context;
	unsigned int nodes = 0;

	if (reader->width)
		return read_source(reader, row, error);
	if (reader->started || reader->table.header)
		return read_pair(reader, row, error);
	for (unsigned int i = 0; i < row->field_count; i++)
		nodes += node_or_none(reader, row->fields[i]) != SIM_NONE;
	if (row->field_count == 3 && *row->fields[0] &&
	    (nodes < 2 || strchr("0123456789.+-", *row->fields[2]) ||
	     node_or_none(reader, row->fields[2]) == SIM_NONE)) {
		reader->started = true;
		return read_pair(reader, row, error);
	}
	if (nodes)
		read_targets(reader, row);
	return true;
}

bool sim_matrix_read(double *rates, const struct sim_topology *topology, const uint32_t *components,
		     const struct sim_text *text, struct sim_error *error)
{
	struct reader reader = { rates, topology, components };
	struct sim_table *table = &reader.table;

	if (sim_sndlib_starts(text) && !sim_table_is_plain(text, 1))
		return sim_sndlib_each_demand(text, add_named, &reader, error);
	if (!sim_table_open(table, text, 1, error))
		return false;
	if (!table->columns[SIM_ROLE_RATE])
		return sim_fail(error, "%s:%u: no column is named demand, traffic or rate",
				text->name, table->header);
	reader.by_number = sim_repetita_starts(text, "DEMANDS");
	if (reader.by_number)
		table->fields[SIM_ROLE_RATE].unit = SIM_REPETITA_RATE_UNIT;
	return sim_table_each_row(table, read_row, &reader, error);
}
