// SPDX-License-Identifier: GPL-2.0-or-later
/* REPETITA's .graph (Gay, Schaus and Vissicchio): counted lists of nodes and of directed edges. */
#include <string.h>
#include <strings.h>

#include "antd/sim/input/formats.h"

struct reader {
	struct sim_draft *draft;
	unsigned int lists; /* begun so far */
	double rows_left;
	bool header_due;
};

struct probe {
	const char *word;
	bool found;
};

static bool starts_list(const struct sim_line *line, const char *word)
{
	return line->field_count == 2 && !strcasecmp(line->fields[0], word) &&
	       sim_is_number(line->fields[1]);
}

static bool probe_line(void *context, const struct sim_line *line, struct sim_error *error)
{
	struct probe *probe = context;

	probe->found = starts_list(line, probe->word);
	return sim_fail(error, "one line is enough");
}

bool sim_repetita_starts(const struct sim_text *text, const char *word)
{
	struct probe probe = { word, false };
	struct sim_error ignored;

	sim_text_each_line(text, probe_line, &probe, &ignored);
	return probe.found;
}

bool sim_repetita_node(const struct sim_topology *topology, const char *text, uint32_t *node,
		       struct sim_error *error)
{
	struct sim_range range = { "node number", 0, (double)topology->node_count - 1, true };
	double number;

	if (!sim_parse_number(text, &range, &number, error))
		return false;
	*node = (uint32_t)number;
	return true;
}

static bool read_edge(struct sim_draft *draft, const struct sim_line *line, struct sim_error *error)
{
	static const struct sim_field figures[] = { { SIM_ROLE_COST },
						    { SIM_ROLE_RATE, SIM_REPETITA_RATE_UNIT },
						    { SIM_ROLE_DELAY, 1e-6 } };
	struct sim_arc *link = sim_draft_link(draft, error);
	bool ok = link &&
		  sim_line_expect(line, 6, "label src dest weight kbit/s microseconds", error) &&
		  sim_repetita_node(draft->topology, line->fields[1], &link->from, error) &&
		  sim_repetita_node(draft->topology, line->fields[2], &link->to, error);

	for (size_t i = 0; ok && i < 3; i++)
		ok = sim_draft_figure(link, &figures[i], line->fields[3 + i], error);
	return ok;
}

static bool read_line(void *context, const struct sim_line *line, struct sim_error *error)
{
	static const struct sim_range counts[] = { { "NODES", 1, SIM_MAX_NODES, true },
						   { "EDGES", 1, 2 * SIM_MAX_LINKS, true } };
	struct reader *reader = context;

	if (reader->rows_left == 0) {
		if (reader->lists == 2 || !starts_list(line, counts[reader->lists].name))
			return sim_fail(error, "more rows than NODES or EDGES announced");
		reader->header_due = true;
		return sim_parse_number(line->fields[1], &counts[reader->lists++],
					&reader->rows_left, error);
	}
	if (reader->header_due) {
		reader->header_due = false;
		if (!sim_is_number(line->fields[line->field_count - 1]))
			return true;
	}
	reader->rows_left--;
	if (reader->lists == 2)
		return read_edge(reader->draft, line, error);
	return sim_line_expect(line, 3, "label x y", error) &&
	       sim_draft_new_node(reader->draft, line->fields[0], error);
}

bool sim_repetita_read(struct sim_draft *draft, const struct sim_text *text,
		       struct sim_error *error)
{
	struct reader reader = { draft };

	draft->directed = true;
	return sim_text_each_line(text, read_line, &reader, error) &&
	       ((reader.lists == 2 && reader.rows_left == 0) ||
		sim_fail(error, "%s: fewer rows than NODES or EDGES announced", text->name));
}
