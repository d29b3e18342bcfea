// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdio.h>

#include "antd/sim/cli/json.h"

void sim_json_number(json_object *object, const char *key, double value)
{
	char text[32];

	snprintf(text, sizeof(text), fabs(value) < 1e6 ? "%.7g" : "%.0f", value);
	json_object_object_add(object, key,
			       isfinite(value) ? json_object_new_double_s(value, text) : NULL);
}

static json_object *add_child(json_object *object, const char *key, json_object *child)
{
	json_object_object_add(object, key, child);
	return child;
}

json_object *sim_json_object(json_object *object, const char *key)
{
	return add_child(object, key, json_object_new_object());
}

json_object *sim_json_array(json_object *object, const char *key)
{
	return add_child(object, key, json_object_new_array());
}

json_object *sim_json_element(json_object *array)
{
	json_object *element = json_object_new_object();

	json_object_array_add(array, element);
	return element;
}

void sim_json_print(json_object *object)
{
	puts(json_object_to_json_string_ext(object, JSON_C_TO_STRING_PRETTY |
							    JSON_C_TO_STRING_SPACED |
							    JSON_C_TO_STRING_NOSLASHESCAPE));
	json_object_put(object);
}

void sim_json_print_table(json_object *object, const struct sim_table_row *rows)
{
	for (; rows->key; rows++) {
		json_object *value = json_object_object_get(object, rows->key);

		if (!value)
			continue;
		printf("%-32s", rows->label);
		if (json_object_is_type(value, json_type_double))
			printf("%14.3f", json_object_get_double(value));
		else
			printf("%14s", json_object_get_string(value));
		printf("%s%s\n", rows->unit ? " " : "", rows->unit ? rows->unit : "");
	}
	json_object_put(object);
}
