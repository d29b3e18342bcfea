// SPDX-License-Identifier: GPL-2.0-or-later
/* Joins the core's parameters and the algorithms' into one list. */
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"
#include "antd/engine/parameters.h"

static const struct ant_param *table_at(size_t index)
{
	static const struct ant_param none[] = { {} };
	const struct ant_algorithm *algorithm = index ? ant_algorithm_at(index - 1) : NULL;

	if (!algorithm)
		return index ? NULL : ant_core_params;
	return algorithm->params ? algorithm->params : none;
}

/* The next row of a group (NULL: of any) after `param` (NULL: from the start). */
static const struct ant_param *next_row(const struct ant_param *param, const char *group)
{
	for (size_t table = 0; table_at(table); table++) {
		for (const struct ant_param *row = table_at(table); row->name; row++) {
			if (!param && (!group || !strcmp(row->group, group)))
				return row;
			if (row == param)
				param = NULL;
		}
	}
	return NULL;
}

const struct ant_param *ant_param_after(const struct ant_param *param)
{
	const struct ant_param *next = next_row(param, param ? param->group : NULL);

	if (next || !param)
		return next;
	next = next_row(NULL, param->group);
	do
		next = next_row(next, NULL);
	while (next && next != next_row(NULL, next->group));
	return next;
}

const struct ant_param *ant_param_find(const char *name)
{
	for (size_t table = 0; table_at(table); table++)
		for (const struct ant_param *row = table_at(table); row->name; row++)
			if (!strcmp(row->name, name))
				return row;
	return NULL;
}

static size_t offset_of(const struct ant_param *param)
{
	for (size_t i = 0; ant_algorithm_at(i); i++)
		for (const struct ant_param *row = table_at(i + 1); row->name; row++)
			if (row == param)
				return offsetof(struct ant_config, algorithm_params) +
				       i * sizeof(double[ANT_MAX_ALGORITHM_PARAMS]) + param->offset;
	return param->offset;
}

double ant_param_get(const struct ant_config *config, const struct ant_param *param)
{
	const void *field = (const char *)config + offset_of(param);

	if (param->type == ANT_PARAM_BOOL)
		return *(const bool *)field;
	if (param->type == ANT_PARAM_UINT)
		return *(const uint32_t *)field;
	return *(const double *)field;
}

bool ant_param_set(struct ant_config *config, const struct ant_param *param, double value)
{
	void *field = (char *)config + offset_of(param);

	if (!(value >= param->min && value <= param->max))
		return false;
	if (param->type != ANT_PARAM_REAL && value != (uint32_t)value)
		return false;

	if (param->type == ANT_PARAM_BOOL)
		*(bool *)field = value != 0;
	else if (param->type == ANT_PARAM_UINT)
		*(uint32_t *)field = (uint32_t)value;
	else
		*(double *)field = value;
	return true;
}

void ant_config_defaults(struct ant_config *config)
{
	memset(config, 0, sizeof(*config));
	config->algorithm = ant_algorithm_at(0);
	for (size_t table = 0; table_at(table); table++)
		for (const struct ant_param *row = table_at(table); row->name; row++)
			ant_param_set(config, row, row->initial);
}

const struct ant_algorithm *ant_algorithm_find(const char *name)
{
	for (size_t i = 0; ant_algorithm_at(i); i++)
		if (!strcmp(ant_algorithm_at(i)->name, name))
			return ant_algorithm_at(i);
	return NULL;
}

const char *ant_algorithm_name(const struct ant_algorithm *algorithm)
{
	return algorithm->name;
}
