// SPDX-License-Identifier: GPL-2.0-or-later
/* Checked numbers, alone and in specifications such as "random:20,degree=3". */
#ifndef ANTD_SIM_INPUT_NUMBER_H
#define ANTD_SIM_INPUT_NUMBER_H

#include <stddef.h>

#include "antd/sim/base/error.h"

struct sim_range {
	const char *name;
	double min;
	double max;
	bool whole;
};

struct sim_setting {
	struct sim_range range;
	double *value;
};

/* "KIND[:ARGUMENT][,NAME=VALUE]..." cut into its three parts. */
struct sim_spec {
	char kind[1024];
	char *argument;
	char *settings;
};

/* Whether it is a decimal number as C writes it, and no more. */
bool sim_is_number(const char *text);

bool sim_parse_number(const char *text, const struct sim_range *range, double *value,
		      struct sim_error *error);

/* Sorts the values, of which there must be one at least. Of two middle ones, takes the higher. */
double sim_median(double *values, size_t count);

/* False if the text is too long to be a specification. */
bool sim_spec_split(struct sim_spec *spec, const char *text);

/* Stores each NAME=VALUE. `known` ends with an entry that has no value. */
bool sim_spec_read_settings(struct sim_spec *spec, const struct sim_setting *known,
			    struct sim_error *error);

extern const struct sim_range sim_seed_range;

#endif
