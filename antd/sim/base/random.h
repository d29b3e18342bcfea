// SPDX-License-Identifier: GPL-2.0-or-later
/* The simulator's streams of random numbers, and what it draws from them. */
#ifndef ANTD_SIM_BASE_RANDOM_H
#define ANTD_SIM_BASE_RANDOM_H

#include <math.h>

#include "antd/engine/base/random.h"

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
	SIM_STREAM_DOWNLOADS,
	SIM_STREAM_VIDEOS,
	SIM_STREAM_CALLS,
};

static inline struct ant_random sim_random_stream(uint64_t seed, enum sim_stream stream)
{
	return (struct ant_random){ ant_mix(ant_mix(seed) + stream) };
}

static inline uint32_t sim_random_below(struct ant_random *random, uint32_t bound)
{
	return (uint32_t)(((ant_random_next(random) >> 32) * bound) >> 32);
}

static inline double sim_random_exponential(struct ant_random *random, double mean)
{
	return -mean * log(1 - ant_random_unit(random));
}

#endif
