// SPDX-License-Identifier: GPL-2.0-or-later
/* Tables from spreadsheets and editors: finds the separator, the header and the columns. */
#ifndef ANTD_SIM_INPUT_TABLE_H
#define ANTD_SIM_INPUT_TABLE_H

#include "antd/sim/input/field.h"
#include "antd/sim/input/text.h"

struct sim_table {
	const struct sim_text *text;
	char separator;
	unsigned int header;		 /* its line; 0 if there is none */
	unsigned int width;		 /* of the header */
	unsigned int columns[SIM_ROLES]; /* counted from 1; 0 if missing */
	struct sim_field fields[SIM_ROLES];
};

/*
 * Whether each line has two names and `numbers` plain numbers, between spaces. Those are antsim's
 * own formats, in which a name may have any mark and a number is always in bit/s or seconds.
 */
bool sim_table_is_plain(const struct sim_text *text, unsigned int numbers);

/* Without a header, the columns are the source, the target, the rate and the delay. */
bool sim_table_open(struct sim_table *table, const struct sim_text *text, unsigned int numbers,
		    struct sim_error *error);

/* Leaves out the header and the titles above the table. */
bool sim_table_each_row(const struct sim_table *table, sim_line_reader reader, void *context,
			struct sim_error *error);

/* Empty if the row has none. */
const char *sim_table_cell(const struct sim_table *table, const struct sim_line *row,
			   enum sim_role role);

#endif
