// SPDX-License-Identifier: GPL-2.0-or-later
/* JSON output, with numbers rounded to what they can mean. */
#ifndef ANTD_SIM_CLI_JSON_H
#define ANTD_SIM_CLI_JSON_H

#include <json-c/json.h>

static inline void sim_json_count(json_object *object, const char *key, uint64_t value)
{
	json_object_object_add(object, key, json_object_new_uint64(value));
}

static inline void sim_json_string(json_object *object, const char *key, const char *value)
{
	json_object_object_add(object, key, json_object_new_string(value));
}

/* NAN becomes null. */
void sim_json_number(json_object *object, const char *key, double value);

/* Each adds a new, empty child and returns it. */
json_object *sim_json_object(json_object *object, const char *key);
json_object *sim_json_array(json_object *object, const char *key);
json_object *sim_json_element(json_object *array);

/* Prints the object and frees it. */
void sim_json_print(json_object *object);

/* A figure in a table: where the object has it, and how to show it. */
struct sim_table_row {
	const char *key;
	const char *label;
	const char *unit;
};

/* Prints those rows that have a value, up to one without a key, and frees the object. */
void sim_json_print_table(json_object *object, const struct sim_table_row *rows);

#endif
