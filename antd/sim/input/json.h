// SPDX-License-Identifier: GPL-2.0-or-later
/* What the readers of the JSON formats share. */
#ifndef ANTD_SIM_INPUT_JSON_H
#define ANTD_SIM_INPUT_JSON_H

#include <json-c/json.h>

#include "antd/sim/input/draft.h"

/* NULL unless the object has such a member, of that type. */
static inline json_object *sim_json_member(json_object *object, const char *key, json_type type)
{
	json_object *value = json_object_object_get(object, key);

	return json_object_is_type(value, type) ? value : NULL;
}

/* A member of any type as text; empty if it is missing. */
static inline const char *sim_json_text(json_object *object, const char *key)
{
	return json_object_get_string(json_object_object_get(object, key)) ?: "";
}

/* 0 for what is no array. */
static inline size_t sim_json_length(json_object *array)
{
	return json_object_is_type(array, json_type_array) ? json_object_array_length(array) : 0;
}

bool sim_meshviewer_read(struct sim_draft *draft, json_object *nodes, json_object *links,
			 struct sim_error *error);

/* Whether the object is an answer to "show ip ospf database" that lists LSAs in full. */
bool sim_ospf_is_database(json_object *object);

/* `databases` is an array of those. */
bool sim_ospf_read(struct sim_draft *draft, json_object *databases, struct sim_error *error);

#endif
