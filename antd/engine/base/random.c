// SPDX-License-Identifier: GPL-2.0-or-later
/* The engine's uses of chance. */
#include <zebra.h>

#include "antd/engine/base/internal.h"

uint32_t ant_random_nonce(struct ant_engine *engine)
{
	return (uint32_t)(ant_random_next(&engine->random) % UINT32_MAX) + 1;
}

/* Up to a tenth early, so that routers do not fall into step. */
ant_time_t ant_jitter(struct ant_engine *engine, ant_time_t interval)
{
	return interval - (ant_time_t)(ant_random_unit(&engine->random) * (double)interval / 10);
}

bool ant_random_pick(struct ant_engine *engine, double weight, double *total)
{
	if (weight <= 0)
		return false;
	*total += weight;
	return ant_random_unit(&engine->random) * *total < weight;
}
