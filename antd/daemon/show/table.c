// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/darr.h"
#include "lib/frrstr.h"
#include "lib/termtable.h"

#include "antd/daemon/core/compat.h"
#include "antd/daemon/show/table.h"

/* Stands in for a bar, which termtable cannot take. No name contains it. */
#define BAR '\t'

/* A key such as "upload.rateBps" names a member of a member. */
static json_object *find_value(json_object *object, const char *key)
{
	const char *dot = strchr(key, '.');
	char outer[ANTD_CELL_SIZE];

	if (!dot)
		return antd_json_get(object, key);
	snprintf(outer, sizeof(outer), "%.*s", (int)(dot - key), key);
	return antd_json_get(antd_json_get(object, outer), dot + 1);
}

const char *antd_text(json_object *object, const char *key)
{
	json_object *value = find_value(object, key);

	return value ? json_object_get_string(value) : "-";
}

static void format_rate(char *text, double rate)
{
	const char *unit = " kMGT";

	for (; rate >= 999.5 && unit[1]; unit++)
		rate /= 1000;
	snprintf(text, ANTD_CELL_SIZE, "%.3g%.*s", rate, *unit != ' ', unit);
}

/* The number of a set of origins means nothing to a reader. */
static void format_named(char *text, const struct antd_column *column, const char *id,
			 const char *name)
{
	if (column->kind == ANTD_BY_NAME || frrstr_startswith(id, "set-"))
		snprintf(text, ANTD_CELL_SIZE, "%s%s", name,
			 frrstr_endswith(id, "-ipv6") ? " (IPv6)" : "");
	else
		snprintf(text, ANTD_CELL_SIZE, "%s (%s)", id, name);
}

const char *antd_cell(char text[ANTD_CELL_SIZE], const struct antd_column *column,
		      json_object *object)
{
	json_object *value = find_value(object, column->key);
	json_object *name = column->name_key ? find_value(object, column->name_key) : NULL;

	if (!value || column->kind == ANTD_TEXT || column->kind == ANTD_COUNT ||
	    (column->name_key && !name))
		return antd_text(object, column->key);
	if (name)
		format_named(text, column, json_object_get_string(value),
			     json_object_get_string(name));
	else if (column->kind == ANTD_DECIMAL)
		snprintf(text, ANTD_CELL_SIZE, "%.2f", json_object_get_double(value));
	else if (column->kind == ANTD_RATE)
		format_rate(text, json_object_get_double(value));
	else
		frrtime_to_interval(json_object_get_int64(value), text, ANTD_CELL_SIZE);
	return text;
}

static struct ttable *table_new(void)
{
	struct ttable *table = ttable_new(&ttable_styles[TTSTYLE_BLANK]);

	table->style.indent = 0;
	table->style.cell.rpad = 2;
	return table;
}

/* A row is a format for termtable, with a bar before each cell. */
static void append(char **row, const char *text)
{
	darr_in_strcat(*row, "|");
	for (; *text; text++) {
		char piece[] = { *text == '|' ? BAR : *text, *text == '%' ? '%' : 0, 0 };

		darr_in_strcat(*row, piece);
	}
}

/* Blank cells if `object` is NULL. */
static void append_cells(char **row, const struct antd_column *columns, json_object *object)
{
	char text[ANTD_CELL_SIZE];

	for (; columns && columns->title; columns++)
		append(row, object ? antd_cell(text, columns, object) : "");
}

static void add_row(struct ttable *table, char **row)
{
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
#pragma GCC diagnostic ignored "-Wformat-security"
	ttable_add_row(table, *row + 1);
#pragma GCC diagnostic pop
	darr_free(*row);
}

static void add_heading(struct ttable *table, const struct antd_table *layout)
{
	const struct antd_column *column;
	char *row = NULL;

	for (column = layout->columns; column->title; column++)
		append(&row, column->title);
	for (column = layout->inner; column && column->title; column++)
		append(&row, column->title);
	add_row(table, &row);
}

static void add_object(struct ttable *table, const struct antd_table *layout, json_object *object)
{
	json_object *nested = layout->nested ? antd_json_get(object, layout->nested) : NULL;
	size_t count = nested ? json_object_array_length(nested) : 0;

	for (size_t i = 0; i == 0 || i < count; i++) {
		char *row = NULL;

		append_cells(&row, layout->columns, i == 0 ? object : NULL);
		append_cells(&row, layout->inner,
			     count ? json_object_array_get_idx(nested, i) : NULL);
		add_row(table, &row);
	}
}

/* Returns the index after the last of the columns. */
static int align_numbers(struct ttable *table, const struct antd_column *columns, int index)
{
	for (; columns && columns->title; columns++, index++)
		if (columns->kind != ANTD_TEXT && !columns->name_key)
			ttable_align(table, 0, index, table->nrows, 1, RIGHT);
	return index;
}

static void print_and_free(struct vty *vty, struct ttable *table)
{
	char *text = ttable_dump(table, "\n"), *rest = text, *line;

	while ((line = strsep(&rest, "\n")) && rest) {
		int length = strlen(line);

		while (length && line[length - 1] == ' ')
			length--;
		for (char *bar = strchr(line, BAR); bar; bar = strchr(bar, BAR))
			*bar = '|';
		vty_out(vty, "%.*s\n", length, line);
	}
	XFREE(MTYPE_TMP_TTABLE, text);
	ttable_del(table);
}

void antd_table_print(struct vty *vty, const struct antd_table *layout, json_object *rows)
{
	struct ttable *table = table_new();

	add_heading(table, layout);
	for (size_t i = 0; i < json_object_array_length(rows); i++)
		add_object(table, layout, json_object_array_get_idx(rows, i));
	align_numbers(table, layout->inner, align_numbers(table, layout->columns, 0));
	print_and_free(vty, table);
}

void antd_table_list(struct vty *vty, const struct antd_column *columns, json_object *object)
{
	struct ttable *table = table_new();
	char text[ANTD_CELL_SIZE];

	for (; columns->title; columns++)
		if (antd_json_get(object, columns->key)) {
			char *row = NULL;

			append(&row, columns->title);
			append(&row, antd_cell(text, columns, object));
			add_row(table, &row);
		}
	print_and_free(vty, table);
}
