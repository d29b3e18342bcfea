// SPDX-License-Identifier: GPL-2.0-or-later
/* Logarithmic scales that fit times and rates into a byte or two. 0 stands for "none". */
#ifndef ANT_SCALE_H
#define ANT_SCALE_H

#include <math.h>
#include <stdint.h>

#define ANT_MAX_TIME_CODE 4095
#define ANT_MAX_RATE_CODE 255

static inline uint32_t ant_scale_code(double steps, uint32_t highest)
{
	return lround(fmin(fmax(steps, 1), highest));
}

/* 64 steps to a doubling, from a microsecond. */
static inline uint32_t ant_time_code(double seconds)
{
	return ant_scale_code(64 * log2(seconds / 1e-6), ANT_MAX_TIME_CODE);
}

static inline double ant_time_value(uint32_t code)
{
	return code ? 1e-6 * exp2(code / 64.0) : 0;
}

/* 8 steps to a doubling, from 16 kbit/s. */
static inline uint32_t ant_rate_code(double bits_per_second)
{
	return ant_scale_code(8 * log2(bits_per_second / 16e3), ANT_MAX_RATE_CODE);
}

static inline double ant_rate_value(uint32_t code)
{
	return code ? 16e3 * exp2(code / 8.0) : 0;
}

#endif
