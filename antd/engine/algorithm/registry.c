// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"

#define ADDRESS(name) &ant_##name,
static const struct ant_algorithm *const algorithms[] = { ANT_ALGORITHMS(ADDRESS) };
_Static_assert(array_size(algorithms) <= ANT_MAX_ALGORITHMS, "raise ANT_MAX_ALGORITHMS");

const struct ant_algorithm *ant_algorithm_at(size_t index)
{
	return index < array_size(algorithms) ? algorithms[index] : NULL;
}

const void *ant_params_of(const struct ant_config *config, const struct ant_algorithm *algorithm)
{
	size_t index = 0;

	while (algorithms[index] != algorithm)
		index++;
	return config->algorithm_params[index];
}
