// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/base/clock.h"

#define TIMER_MASK ((1U << SIM_TIMER_BITS) - 1)

void sim_clock_init(struct sim_clock *clock, uint32_t max_timers)
{
	assert(max_timers <= TIMER_MASK);
	*clock = (struct sim_clock){ .leaves = 1 };
	while (clock->leaves < max_timers)
		clock->leaves *= 2;
	clock->timers = sim_alloc(clock->leaves, sizeof(*clock->timers));
	clock->tree = sim_alloc(clock->leaves, 2 * sizeof(*clock->tree));
	memset(clock->tree, 0xff, 2 * sizeof(*clock->tree) * clock->leaves);
}

void sim_clock_fini(struct sim_clock *clock)
{
	sim_free(clock->timers);
	sim_free(clock->tree);
}

uint32_t sim_timer_new(struct sim_clock *clock, void (*fire)(void *arg), void *arg)
{
	assert(clock->timer_count < clock->leaves);
	clock->timers[clock->timer_count] = (struct sim_timer){ fire, arg };
	return clock->timer_count++;
}

void sim_timer_set(struct sim_clock *clock, uint32_t timer, sim_time when)
{
	uint64_t *tree = clock->tree;
	uint32_t at = clock->leaves + timer;
	uint64_t key;

	if (when < clock->now)
		when = clock->now;
	if (when > SIM_NEVER)
		when = SIM_NEVER;
	key = (uint64_t)when << SIM_TIMER_BITS | timer;
	if (tree[at] == key)
		return;
	for (tree[at] = key; at > 1; at /= 2) {
		key = tree[at ^ 1] < key ? tree[at ^ 1] : key;
		tree[at / 2] = key;
	}
}

void sim_clock_run(struct sim_clock *clock, sim_time end)
{
	while ((sim_time)(clock->tree[1] >> SIM_TIMER_BITS) < end) {
		const struct sim_timer *timer = &clock->timers[clock->tree[1] & TIMER_MASK];

		clock->now = (sim_time)(clock->tree[1] >> SIM_TIMER_BITS);
		timer->fire(timer->arg);
	}
	clock->now = end;
}
