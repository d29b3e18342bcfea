// SPDX-License-Identifier: GPL-2.0-or-later
/* What the name of a column or an attribute means, and figures as people write them. */
#ifndef ANTD_SIM_INPUT_FIELD_H
#define ANTD_SIM_INPUT_FIELD_H

#include "antd/sim/input/number.h"

enum sim_role {
	SIM_ROLE_NONE,
	SIM_ROLE_SOURCE,
	SIM_ROLE_TARGET,
	SIM_ROLE_RATE,
	SIM_ROLE_DELAY,
	SIM_ROLE_COST,
	SIM_ROLES,
};

struct sim_field {
	enum sim_role role;
	double unit;	 /* in bit/s or seconds; 0 if the name gives none, NAN if an unknown one */
	bool semicolons; /* in such a table a point may separate thousands */
};

/* Understands names such as "Source", "capacity (Mbit/s)" and "delayMs". */
struct sim_field sim_field_named(const char *name);

/* Whether the text is a unit of rate or time. */
bool sim_is_unit(const char *text);

/*
 * Reads "10M", "2,5 ms" or "1,000,000" into bit/s or seconds. A number for which neither the text
 * nor the field gives a unit is taken to be in those units already. It must then lie within
 * `plausible`, unless that is NULL.
 */
bool sim_parse_figure(const char *text, const struct sim_field *field,
		      const struct sim_range *range, const struct sim_range *plausible,
		      double *value, struct sim_error *error);

#endif
