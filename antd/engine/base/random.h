// SPDX-License-Identifier: GPL-2.0-or-later
/* Seeded randomness (SplitMix64, by Steele, Lea and Flood), the same on every machine. */
#ifndef ANT_BASE_RANDOM_H
#define ANT_BASE_RANDOM_H

#include <stdint.h>

struct ant_random {
	uint64_t state;
};

static inline uint64_t ant_mix(uint64_t value)
{
	value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9ULL;
	value = (value ^ (value >> 27)) * 0x94d049bb133111ebULL;
	return value ^ (value >> 31);
}

static inline uint64_t ant_random_next(struct ant_random *random)
{
	random->state += 0x9e3779b97f4a7c15ULL;
	return ant_mix(random->state);
}

/* In [0, 1). */
static inline double ant_random_unit(struct ant_random *random)
{
	return (double)(ant_random_next(random) >> 11) * 0x1p-53;
}

#endif
