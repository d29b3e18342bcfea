// SPDX-License-Identifier: GPL-2.0-or-later
/* Virtual time and the timers that advance it. */
#ifndef ANTD_SIM_BASE_CLOCK_H
#define ANTD_SIM_BASE_CLOCK_H

#include <math.h>
#include <stdint.h>

/* Nanoseconds since the start of the run. */
typedef int64_t sim_time;

#define SIM_SECOND INT64_C(1000000000)
#define SIM_MILLISECOND INT64_C(1000000)
#define SIM_MICROSECOND INT64_C(1000)
#define SIM_MAX_SECONDS 86400

/* A timer's deadline and its number share one 64-bit key. */
#define SIM_TIMER_BITS 17
#define SIM_NEVER ((INT64_C(1) << (64 - SIM_TIMER_BITS)) - 1)

struct sim_timer {
	void (*fire)(void *arg);
	void *arg;
};

/* A tournament tree over a fixed set of timers. Ties go to the timer that was made first. */
struct sim_clock {
	sim_time now;
	uint32_t leaves;
	uint32_t timer_count;
	uint64_t *tree;
	struct sim_timer *timers;
};

void sim_clock_init(struct sim_clock *clock, uint32_t max_timers);
void sim_clock_fini(struct sim_clock *clock);

/* Fires every timer that is due before `end`, in order. A timer must set itself again. */
void sim_clock_run(struct sim_clock *clock, sim_time end);

uint32_t sim_timer_new(struct sim_clock *clock, void (*fire)(void *arg), void *arg);

/* SIM_NEVER cancels; a time in the past means now. */
void sim_timer_set(struct sim_clock *clock, uint32_t timer, sim_time when);

static inline sim_time sim_from_seconds(double seconds)
{
	return seconds > 2 * SIM_MAX_SECONDS ? SIM_NEVER : llrint(seconds * 1e9);
}

static inline double sim_to_seconds(sim_time time)
{
	return (double)time / 1e9;
}

#endif
