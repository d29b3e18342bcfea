// SPDX-License-Identifier: GPL-2.0-or-later
/* The algorithms by name. The first is the default. */
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"

static const struct ant_algorithm *const algorithms[] = {
	&ant_forager, &ant_antnet,  &ant_antnet_fa, &ant_abira, &ant_ant_bee, &ant_asr,
	&ant_abc,     &ant_uniform, &ant_quality,   &ant_sweep, &ant_beehive,
};

const struct ant_algorithm *ant_algorithm_at(size_t index)
{
	return index < array_size(algorithms) ? algorithms[index] : NULL;
}

const struct ant_algorithm *ant_algorithm_find(const char *name)
{
	for (size_t i = 0; i < array_size(algorithms); i++)
		if (!strcmp(algorithms[i]->name, name))
			return algorithms[i];
	return NULL;
}

const char *ant_algorithm_name(const struct ant_algorithm *algorithm)
{
	return algorithm->name;
}
