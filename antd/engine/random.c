// SPDX-License-Identifier: GPL-2.0-or-later
/* Seeded randomness (SplitMix64, by Steele, Lea and Flood), so that a run can be repeated. */
#include <zebra.h>

#include "antd/engine/internal.h"

uint64_t ant_mix(uint64_t value)
{
	value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9ULL;
	value = (value ^ (value >> 27)) * 0x94d049bb133111ebULL;
	return value ^ (value >> 31);
}

uint64_t ant_random(struct ant_engine *engine)
{
	engine->random += 0x9e3779b97f4a7c15ULL;
	return ant_mix(engine->random);
}

double ant_random_unit(struct ant_engine *engine)
{
	return (double)(ant_random(engine) >> 11) * 0x1p-53;
}

uint32_t ant_random_nonce(struct ant_engine *engine)
{
	return (uint32_t)(ant_random(engine) % UINT32_MAX) + 1;
}

/* Up to a tenth early, so that routers do not fall into step. */
ant_time_t ant_jitter(struct ant_engine *engine, ant_time_t interval)
{
	return interval - (ant_time_t)(ant_random_unit(engine) * (double)interval / 10);
}

bool ant_random_pick(struct ant_engine *engine, double weight, double *total)
{
	if (weight <= 0)
		return false;
	*total += weight;
	return ant_random_unit(engine) * *total < weight;
}
