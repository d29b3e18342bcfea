// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "antd/sim/input/number.h"

const struct sim_range sim_seed_range = { "seed", 0, UINT32_MAX, true };

bool sim_is_number(const char *text)
{
	char *end;

	(void)strtod(text, &end);
	return end != text && !*end && !text[strspn(text, "0123456789+-.eE")];
}

bool sim_parse_number(const char *text, const struct sim_range *range, double *value,
		      struct sim_error *error)
{
	double number = strtod(text, NULL);

	if (!sim_is_number(text))
		return sim_fail(error, "%s \"%.40s\" is not a number%s", range->name, text,
				strchr(text, ',') ? "; use a decimal point and no commas" : "");
	if (number < range->min || number > range->max)
		return sim_fail(error, "%s %.40s is not between %.10g and %.10g", range->name, text,
				range->min, range->max);
	if (range->whole && number != floor(number))
		return sim_fail(error, "%s %.40s is not a whole number", range->name, text);
	*value = number;
	return true;
}

static int compare_doubles(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

double sim_median(double *values, size_t count)
{
	qsort(values, count, sizeof(*values), compare_doubles);
	return values[count / 2];
}

static char *cut_at(char *text, char separator)
{
	char *at = strchr(text, separator);

	if (!at)
		return text + strlen(text);
	*at = '\0';
	return at + 1;
}

bool sim_spec_split(struct sim_spec *spec, const char *text)
{
	if (strlen(text) >= sizeof(spec->kind))
		return false;
	snprintf(spec->kind, sizeof(spec->kind), "%s", text);
	spec->settings = cut_at(spec->kind, ',');
	spec->argument = cut_at(spec->kind, ':');
	return true;
}

static bool read_setting(char *name, const struct sim_setting *known, struct sim_error *error)
{
	const char *value = cut_at(name, '=');
	char names[128] = "";

	for (; known->value; known++) {
		size_t used = strlen(names);

		if (!strcmp(name, known->range.name))
			return sim_parse_number(value, &known->range, known->value, error);
		snprintf(names + used, sizeof(names) - used, " %s", known->range.name);
	}
	return sim_fail(error, "unknown setting \"%s\"; known here:%s", name,
			*names ? names : " none");
}

bool sim_spec_read_settings(struct sim_spec *spec, const struct sim_setting *known,
			    struct sim_error *error)
{
	while (*spec->settings) {
		char *setting = spec->settings;

		spec->settings = cut_at(setting, ',');
		if (!read_setting(setting, known, error))
			return false;
	}
	return true;
}
