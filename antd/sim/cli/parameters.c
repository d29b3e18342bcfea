// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "antd/sim/cli/parameters.h"

/* Leaves *rest after the "=", or NULL if there is none. */
static const struct ant_param *find_param(const char *text, const char **rest,
					  struct sim_error *error)
{
	int length = (int)strcspn(text, "=");
	const struct ant_param *param;
	char name[64];

	snprintf(name, sizeof(name), "%.*s", length, text);
	param = ant_param_find(name);
	if (!param)
		sim_error_set(error, "unknown parameter \"%s\"; \"antsim parameters\" lists them",
			      name);
	*rest = text[length] ? text + length + 1 : NULL;
	return param;
}

static bool parse_value(const struct ant_param *param, const char *text, double *value,
			struct sim_error *error)
{
	static const char *const switches[] = { "0", "1", "off", "on", "false", "true" };
	struct sim_range range = { param->name, param->min, param->max,
				   param->type == ANT_PARAM_UINT };

	if (param->type != ANT_PARAM_BOOL)
		return sim_parse_number(text, &range, value, error);
	for (size_t i = 0; i < sizeof(switches) / sizeof(*switches); i++) {
		if (!strcmp(text, switches[i])) {
			*value = (double)(i % 2);
			return true;
		}
	}
	return sim_fail(error, "%s is on or off, not \"%.40s\"", param->name, text);
}

bool sim_parameter_set(struct sim_options *options, const char *text, struct sim_error *error)
{
	const char *rest;
	const struct ant_param *param = find_param(text, &rest, error);
	double value;

	if (!param)
		return false;
	if (!rest)
		return sim_fail(error, "expected %s=VALUE", param->name);
	return parse_value(param, rest, &value, error) &&
	       ant_param_set(&options->request.config, param, value);
}

static bool parse_bounds(struct sim_varied *varied, const char *text, struct sim_error *error)
{
	const char *colon = strchr(text, ':');
	char min[64];

	if (!colon)
		return sim_fail(error, "expected %s=MIN:MAX", varied->param->name);
	snprintf(min, sizeof(min), "%.*s", (int)(colon - text), text);
	return parse_value(varied->param, min, &varied->min, error) &&
	       parse_value(varied->param, colon + 1, &varied->max, error) &&
	       (varied->min < varied->max || sim_fail(error, "MIN must be less than MAX"));
}

bool sim_parameter_vary(struct sim_options *options, const char *text, struct sim_error *error)
{
	const char *rest;
	struct sim_varied varied = { find_param(text, &rest, error) };

	if (!varied.param)
		return false;
	for (size_t i = 0; i < options->varied_count; i++)
		if (options->varied[i].param == varied.param)
			return sim_fail(error, "%s is given twice", varied.param->name);
	if (options->varied_count == SIM_MAX_VARIED)
		return sim_fail(error, "more than the limit of %d parameters", SIM_MAX_VARIED);
	varied.min = varied.param->min;
	varied.max = varied.param->max;
	if (rest && !parse_bounds(&varied, rest, error))
		return false;
	options->varied[options->varied_count++] = varied;
	return true;
}
