// SPDX-License-Identifier: GPL-2.0-or-later
/* Seeded random numbers (Steele, Lea and Flood's SplitMix64), the same on every machine. */
#ifndef ANTD_SIM_BASE_RANDOM_H
#define ANTD_SIM_BASE_RANDOM_H

#include <math.h>
#include <stdint.h>

struct sim_random {
	uint64_t state;
};

/* Each use has its own stream, so that every algorithm meets the same traffic for a seed. */
enum sim_stream {
	SIM_STREAM_TOPOLOGY = 1,
	SIM_STREAM_DEMAND,
	SIM_STREAM_TRAFFIC,
	SIM_STREAM_FLOWS,
	SIM_STREAM_HASH_SEEDS,
	SIM_STREAM_NETWORK,
	SIM_STREAM_PROBES,
	SIM_STREAM_ROUTERS,
	SIM_STREAM_SWARM,
	SIM_STREAM_TCP,
};

static inline uint64_t sim_hash(uint64_t value)
{
	value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9ULL;
	value = (value ^ (value >> 27)) * 0x94d049bb133111ebULL;
	return value ^ (value >> 31);
}

static inline struct sim_random sim_random_stream(uint64_t seed, enum sim_stream stream)
{
	return (struct sim_random){ sim_hash(sim_hash(seed) + stream) };
}

static inline uint64_t sim_random_next(struct sim_random *random)
{
	random->state += 0x9e3779b97f4a7c15ULL;
	return sim_hash(random->state);
}

/* In [0, 1). */
static inline double sim_random_unit(struct sim_random *random)
{
	return (double)(sim_random_next(random) >> 11) * 0x1p-53;
}

static inline uint32_t sim_random_below(struct sim_random *random, uint32_t bound)
{
	return (uint32_t)(((sim_random_next(random) >> 32) * bound) >> 32);
}

static inline double sim_random_exponential(struct sim_random *random, double mean)
{
	return -mean * log(1 - sim_random_unit(random));
}

#endif
