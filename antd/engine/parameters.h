// SPDX-License-Identifier: GPL-2.0-or-later
/* Every parameter, the algorithms' own included, and the algorithms by name. */
#ifndef ANT_PARAMETERS_H
#define ANT_PARAMETERS_H

#include "antd/engine/algorithm/registry.h"

/* The first for NULL, and NULL after the last. A group's parameters stand together. */
const struct ant_param *ant_param_after(const struct ant_param *param);

#define ant_each_param(name)                                                                       \
	for (const struct ant_param *(name) = ant_param_after(NULL); (name);                       \
	     (name) = ant_param_after(name))

void ant_config_defaults(struct ant_config *config);
const struct ant_param *ant_param_find(const char *name);
double ant_param_get(const struct ant_config *config, const struct ant_param *param);
/* False, and no change, if the value is out of range or not of the parameter's type. */
bool ant_param_set(struct ant_config *config, const struct ant_param *param, double value);

/* NULL if there is none of that name. */
const struct ant_algorithm *ant_algorithm_find(const char *name);
const char *ant_algorithm_name(const struct ant_algorithm *algorithm);

#endif
