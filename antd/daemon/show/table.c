// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/darr.h"

#include "antd/daemon/show/table.h"

#define CELL_SIZE 128

const char *antd_text(json_object *object, const char *key)
{
	json_object *value = json_object_object_get(object, key);

	return value ? json_object_get_string(value) : "-";
}

static void format_rate(char *text, double rate)
{
	const char *unit = " kMGT";

	for (; rate >= 999.5 && unit[1]; unit++)
		rate /= 1000;
	snprintf(text, CELL_SIZE, "%.3g%.*s", rate, *unit != ' ', unit);
}

static const char *format_cell(char *text, const struct antd_column *column, json_object *object)
{
	json_object *value = json_object_object_get(object, column->key);

	if (!value || column->kind == ANTD_TEXT || column->kind == ANTD_COUNT)
		return antd_text(object, column->key);
	if (column->kind == ANTD_DECIMAL)
		snprintf(text, CELL_SIZE, "%.2f", json_object_get_double(value));
	else if (column->kind == ANTD_RATE)
		format_rate(text, json_object_get_double(value));
	else
		frrtime_to_interval(json_object_get_int64(value), text, CELL_SIZE);
	return text;
}

static void append(char **line, const struct antd_column *column, const char *text)
{
	darr_in_strcatf(*line, "%*s  ", column->kind == ANTD_TEXT ? -column->width : column->width,
			text);
}

/* Blank cells if `object` is NULL. */
static void append_cells(char **line, const struct antd_column *columns, json_object *object)
{
	char text[CELL_SIZE];

	for (; columns->title; columns++)
		append(line, columns, object ? format_cell(text, columns, object) : "");
}

static void finish(struct vty *vty, char **line)
{
	int length = *line ? strlen(*line) : 0;

	while (length && (*line)[length - 1] == ' ')
		length--;
	vty_out(vty, "%.*s\n", length, *line);
	darr_free(*line);
}

void antd_table_heading(struct vty *vty, const struct antd_table *table)
{
	const struct antd_column *column;
	char *line = NULL;

	for (column = table->columns; column->title; column++)
		append(&line, column, column->title);
	for (column = table->inner; column && column->title; column++)
		append(&line, column, column->title);
	finish(vty, &line);
}

void antd_table_row(struct vty *vty, const struct antd_table *table, json_object *row)
{
	json_object *nested = table->nested ? json_object_object_get(row, table->nested) : NULL;
	size_t count = nested ? json_object_array_length(nested) : 0;

	for (size_t i = 0; i == 0 || i < count; i++) {
		char *line = NULL;

		append_cells(&line, table->columns, i == 0 ? row : NULL);
		if (count)
			append_cells(&line, table->inner, json_object_array_get_idx(nested, i));
		finish(vty, &line);
	}
}

void antd_table_print(struct vty *vty, const struct antd_table *table, json_object *rows)
{
	antd_table_heading(vty, table);
	for (size_t i = 0; i < json_object_array_length(rows); i++)
		antd_table_row(vty, table, json_object_array_get_idx(rows, i));
}

void antd_table_list(struct vty *vty, const struct antd_column *columns, json_object *object)
{
	char text[CELL_SIZE];

	for (; columns->title; columns++)
		if (json_object_object_get(object, columns->key))
			vty_out(vty, "%-*s  %s\n", columns->width, columns->title,
				format_cell(text, columns, object));
}
