// SPDX-License-Identifier: GPL-2.0-or-later
/* Prints JSON objects as the rows of a table. */
#ifndef ANTD_DAEMON_SHOW_TABLE_H
#define ANTD_DAEMON_SHOW_TABLE_H

#include "lib/json.h"
#include "lib/vty.h"

enum antd_cell {
	ANTD_TEXT,
	ANTD_COUNT,
	ANTD_DECIMAL,
	ANTD_RATE,
	ANTD_DURATION,
	ANTD_NAMED,   /* an id, with its name in brackets */
	ANTD_BY_NAME, /* a number, unless it has a name */
};

/* An array of these ends with an empty one. */
struct antd_column {
	const char *title;
	const char *key;
	enum antd_cell kind;
	const char *name_key; /* for the last two kinds */
};

/* A row has its object's `columns`, then the `inner` ones of each entry of its array `nested`. */
struct antd_table {
	const struct antd_column *columns;
	const char *nested;
	const struct antd_column *inner;
};

void antd_table_print(struct vty *vty, const struct antd_table *layout, json_object *rows);
/* One "title  value" line for each column that the object has. */
void antd_table_list(struct vty *vty, const struct antd_column *columns, json_object *object);

#define ANTD_CELL_SIZE 256
/* The result may point into `text`. */
const char *antd_cell(char text[ANTD_CELL_SIZE], const struct antd_column *column,
		      json_object *object);
/* The member as text, or "-". */
const char *antd_text(json_object *object, const char *key);

#endif
