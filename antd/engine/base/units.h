// SPDX-License-Identifier: GPL-2.0-or-later
/* Constants and arithmetic that need no engine. */
#ifndef ANT_BASE_UNITS_H
#define ANT_BASE_UNITS_H

#include <math.h>

#include "antd/engine/base/types.h"

/* Readings are taken, and weights reconsidered, this often. */
#define ANT_TICK (250 * ANT_MS)
/*
 * After a sudden change, ticks are at first this close together, because a quick reaction can keep
 * a buffer from overflowing.
 */
#define ANT_SHORTEST_TICK (25 * ANT_MS)
/* How long a dead hop stays in the kernel while a way round it is sought. Rule Q8. */
#define ANT_REPAIR_TIME (500 * ANT_MS)
/* From the end of the quiet time until tables can be taken for whole. */
#define ANT_SETTLING_TIME (3 * ANT_SECOND)
/* A hop replaces another outright only if it is better by this factor. */
#define ANT_CLEARLY_BETTER 1.1
/* Less than this beside the control traffic is chatter, not data. */
#define ANT_DATA_RATE 16e3
/* So many packets a second are a flow that is worth a quick failover, however small they are. */
#define ANT_FLOW_PACKETS 4.0
/*
 * Traffic counts as a single flow if two packets picked at random belong to the same flow with more
 * than this chance.
 */
#define ANT_LONE_FLOW 0.6
/* The size of a data packet, for the time that a link takes to send one. */
#define ANT_TYPICAL_BITS 8000.0

/*
 * Whether a seqno, a turn or the seconds of an epoch are so near their `last` value that a renewal
 * has to start them again. Rule W4.
 */
static inline bool ant_is_nearly_spent(uint64_t number, uint64_t last)
{
	return number > last - (1 << 16);
}

static inline double ant_seconds(ant_time_t time)
{
	return (double)time / ANT_SECOND;
}

static inline uint32_t ant_microseconds(double seconds)
{
	return llround(fmin(seconds * ANT_SECOND, UINT32_MAX));
}

/* The wait before the next try, which doubles each time. `last` is 0 before the first. */
static inline ant_time_t ant_back_off(ant_time_t last, ant_time_t first, ant_time_t longest)
{
	return MIN(MAX(2 * last, first), longest);
}

/* An exponential average that forgets over `memory` seconds. */
static inline void ant_smooth(double *average, double sample, double elapsed, double memory)
{
	*average += (sample - *average) * elapsed / (elapsed + memory);
}

#endif
