// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/input/draft.h"
#include "antd/sim/input/rates.h"
#include "antd/sim/input/table.h"

struct row {
	unsigned int line; /* 0 if the arc has no row */
	double rate;
	double delay; /* NAN if the row has none */
};

struct reader {
	struct sim_topology *topology;
	struct sim_table table;
	struct row *rows; /* by arc */
	uint32_t count;
};

static bool read_row(void *context, const struct sim_line *line, struct sim_error *error)
{
	struct reader *reader = context;
	const struct sim_table *table = &reader->table;
	struct sim_arc link = { .rate = NAN, .delay = NAN };
	uint32_t arc;

	if (!*sim_table_cell(table, line, SIM_ROLE_RATE) ||
	    (!table->header && line->field_count > 4))
		return sim_fail(error, "expected two nodes, a rate, and perhaps a delay");
	if (!sim_topology_find_link(reader->topology, sim_table_cell(table, line, SIM_ROLE_SOURCE),
				    sim_table_cell(table, line, SIM_ROLE_TARGET), &arc, error))
		return false;
	if (reader->rows[arc].line)
		return sim_fail(error,
				"line %u has this link too; for parallel links, give their sum",
				reader->rows[arc].line);
	for (enum sim_role role = SIM_ROLE_RATE; role <= SIM_ROLE_DELAY; role++)
		if (!sim_draft_figure(&link, &table->fields[role],
				      sim_table_cell(table, line, role), error))
			return false;
	reader->rows[arc] = (struct row){ line->number, link.rate, link.delay };
	reader->count++;
	return true;
}

/*
 * Where all rates are guesses, as from OSPF's costs, at best their proportions are right. The links
 * that have no row are then scaled as the typical row scales its own link.
 */
static double scale_of_guesses(const struct reader *reader)
{
	const struct sim_topology *topology = reader->topology;
	double *ratios;
	double scale;
	size_t count = 0;

	if (sim_guesses_count(topology).rates < topology->arc_count / 2)
		return 1;
	ratios = sim_alloc(reader->count, sizeof(*ratios));
	for (uint32_t arc = 0; arc < topology->arc_count; arc++)
		if (reader->rows[arc].line)
			ratios[count++] = reader->rows[arc].rate / topology->arcs[arc].rate;
	scale = sim_median(ratios, count);
	sim_free(ratios);
	return scale;
}

static void apply(const struct reader *reader, struct sim_caveats *caveats)
{
	double scale = scale_of_guesses(reader);

	for (uint32_t i = 0; i < reader->topology->arc_count; i++) {
		const struct row *own = &reader->rows[i];
		const struct row *back = &reader->rows[sim_reverse(i)];
		struct sim_arc *arc = &reader->topology->arcs[i];
		double delay = own->line && !isnan(own->delay) ? own->delay
			       : back->line		       ? back->delay
							       : NAN;

		if (own->line || back->line) {
			arc->rate = own->line ? own->rate : back->rate;
			arc->guessed_rate = false;
		} else if (arc->guessed_rate) {
			arc->rate = fmin(fmax(arc->rate * scale, sim_rate_range.min),
					 sim_rate_range.max);
		}
		if (!isnan(delay)) {
			arc->delay = delay;
			arc->guessed_delay = false;
		}
	}
	if (scale != 1 && sim_guesses_count(reader->topology).rates)
		sim_caveats_note(
			caveats,
			"The guessed rates are multiplied by %.3g, to fit those that --rates gives.",
			scale);
}

bool sim_rates_read(struct sim_topology *topology, const struct sim_text *text,
		    struct sim_caveats *caveats, struct sim_error *error)
{
	struct reader reader = { topology,
				 .rows = sim_alloc(topology->arc_count, sizeof(struct row)) };
	bool ok = sim_table_open(&reader.table, text, 2, error);

	/*
	 * People type this file, so "a b 1000 2" more likely means Mbit/s and ms, and is refused.
	 */
	for (enum sim_role role = SIM_ROLE_RATE; !reader.table.header && role <= SIM_ROLE_DELAY;
	     role++)
		reader.table.fields[role].unit = 0;
	ok = ok && sim_table_each_row(&reader.table, read_row, &reader, error) &&
	     (reader.count || sim_fail(error, "%s: it lists no rate", text->name));
	if (ok)
		apply(&reader, caveats);
	sim_free(reader.rows);
	return ok;
}
