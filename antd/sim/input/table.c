// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "antd/sim/input/table.h"

#define SEPARATORS "\t;,"
#define MAX_HEADER_LINE 50

struct plainness {
	unsigned int numbers;
	bool unlike_csv;
};

static bool ends_cell(const char *field)
{
	return strchr(",;", field[strlen(field) - 1]);
}

static bool check_plain(void *context, const struct sim_line *line, struct sim_error *error)
{
	struct plainness *plain = context;

	if (line->field_count != 2 + plain->numbers)
		return sim_fail(error, "not plain");
	for (unsigned int i = 2; i < line->field_count; i++)
		if (!sim_is_number(line->fields[i]))
			return sim_fail(error, "not plain");
	plain->unlike_csv |= !ends_cell(line->fields[0]) || !ends_cell(line->fields[1]);
	return true;
}

bool sim_table_is_plain(const struct sim_text *text, unsigned int numbers)
{
	struct plainness plain = { numbers, false };
	struct sim_error ignored;

	return sim_text_each_line(text, check_plain, &plain, &ignored) && plain.unlike_csv;
}

/* What one separator makes of the file. */
struct survey {
	struct sim_table table;
	const char *twice; /* a role that the header gives to two columns */
	unsigned int width;
	bool spaced; /* some row has its fields between spaces */
	bool ragged;
	bool fits; /* the last row, too */
};

static void read_header(struct survey *survey, const struct sim_line *line)
{
	static const char *const roles[] = { NULL, "source", "target", "rate", "delay", "cost" };
	struct sim_table table = { survey->table.text, survey->table.separator, line->number,
				   line->field_count };
	const char *twice = NULL;

	for (unsigned int i = 0; i < line->field_count; i++) {
		struct sim_field field = sim_field_named(line->fields[i]);

		if (sim_is_number(line->fields[i]) ||
		    (field.role == SIM_ROLE_NONE && table.separator == ' ' &&
		     isdigit((unsigned char)*line->fields[i])))
			return;
		if (field.role != SIM_ROLE_NONE && field.role != SIM_ROLE_COST &&
		    table.columns[field.role])
			twice = roles[field.role];
		table.columns[field.role] = i + 1;
		table.fields[field.role] = field;
	}
	if (table.columns[SIM_ROLE_SOURCE] && table.columns[SIM_ROLE_TARGET]) {
		survey->table = table;
		survey->twice = twice;
	}
}

/*
 * Whether the cell is really a whole row, as in "a b 2,5M" and "a b # x, y", where the comma is no
 * separator.
 */
static bool is_whole_row(const char *cell)
{
	char third = '\0';

	return sscanf(cell, "%*s %*s %c", &third) == 1 &&
	       (third == '#' || isdigit((unsigned char)third));
}

static bool survey_row(void *context, const struct sim_line *line, struct sim_error *error)
{
	struct survey *survey = context;

	if (line->number <= MAX_HEADER_LINE)
		read_header(survey, line);
	if (survey->table.header)
		return sim_fail(error, "found");
	if (!strncmp(line->fields[0], "```", 3))
		return true;
	survey->spaced |= is_whole_row(line->fields[0]);
	survey->fits = line->field_count > 1 && !survey->spaced;
	if (line->field_count > 1) {
		survey->ragged |= survey->width && survey->width != line->field_count;
		survey->width = line->field_count;
	}
	return true;
}

/* The separator that shows a header, or else the first that fits. */
static struct survey choose_separator(const struct sim_text *text)
{
	struct survey chosen = { { text, ' ' } };

	for (const char *separator = SEPARATORS " "; *separator; separator++) {
		struct survey survey = { { text, *separator } };
		struct sim_error ignored;

		sim_text_each_row(text, *separator, survey_row, &survey, &ignored);
		if (survey.table.header)
			return survey;
		/* Tabs that only align the columns count as spaces, and not as the separator. */
		if (!chosen.fits && survey.fits && !(*separator == '\t' && survey.ragged))
			chosen = survey;
	}
	return chosen;
}

bool sim_table_open(struct sim_table *table, const struct sim_text *text, unsigned int numbers,
		    struct sim_error *error)
{
	bool plain = sim_table_is_plain(text, numbers);
	struct survey survey = plain ? (struct survey){ { text, ' ' } } : choose_separator(text);

	*table = survey.table;
	for (enum sim_role role = SIM_ROLE_SOURCE; role <= SIM_ROLE_DELAY; role++) {
		if (!table->header) {
			table->columns[role] = role;
			table->fields[role] = (struct sim_field){ role, plain ? 1 : 0 };
		}
		table->fields[role].semicolons = table->separator == ';';
	}
	return !survey.twice || sim_fail(error, "%s:%u: two columns give the %s", text->name,
					 table->header, survey.twice);
}

struct walk {
	const struct sim_table *table;
	sim_line_reader reader;
	void *context;
	bool started;
};

/* Between spaces, "10 Mbit/s" is still one cell. The fields lie in order in one buffer. */
static void join_units(struct sim_line *row)
{
	unsigned int kept = 0;

	for (unsigned int i = 0; i < row->field_count; i++) {
		char *field = row->fields[i];

		if (kept > 2 && isdigit((unsigned char)*row->fields[kept - 1]) &&
		    sim_is_unit(field))
			memmove(strchr(row->fields[kept - 1], '\0'), field, strlen(field) + 1);
		else
			row->fields[kept++] = field;
	}
	row->field_count = kept;
}

static bool walk_row(void *context, const struct sim_line *line, struct sim_error *error)
{
	struct walk *walk = context;
	const struct sim_table *table = walk->table;
	struct sim_line row = *line;

	while (!*row.fields[row.field_count - 1])
		row.field_count--;
	if (row.number <= table->header ||
	    (row.field_count == 1 && !strncmp(row.fields[0], "```", 3)) ||
	    (row.field_count == 1 && !walk->started && !table->header && table->separator != ' '))
		return true;
	walk->started = true;
	if (table->separator == ' ')
		join_units(&row);
	if (table->header && row.field_count > table->width)
		return sim_fail(
			error, "%u fields, but the header has %u; quote any that holds a separator",
			row.field_count, table->width);
	return walk->reader(walk->context, &row, error);
}

bool sim_table_each_row(const struct sim_table *table, sim_line_reader reader, void *context,
			struct sim_error *error)
{
	struct walk walk = { table, reader, context, false };

	return sim_text_each_row(table->text, table->separator, walk_row, &walk, error);
}

const char *sim_table_cell(const struct sim_table *table, const struct sim_line *row,
			   enum sim_role role)
{
	unsigned int column = table->columns[role];

	return column && column <= row->field_count ? row->fields[column - 1] : "";
}
