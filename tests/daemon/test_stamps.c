// SPDX-License-Identifier: GPL-2.0-or-later
/* Receive stamps, while somebody sets the wall clock. */
#include <zebra.h>

#include <setjmp.h>
#include <cmocka.h>

#include "antd/daemon/net/stamp.h"

#define AHEAD (1700000000 * ANT_SECOND)
#define START (100 * ANT_SECOND)
#define WAIT (60 * ANT_MS)

static void a_packet_that_waited_keeps_its_arrival_whenever_the_clock_was_set(void **state)
{
	const ant_time_t steps[] = { 0, 130 * ANT_MS, -130 * ANT_MS, 3600 * ANT_SECOND,
				     -3600 * ANT_SECOND };

	for (size_t i = 0; i < array_size(steps); i++) {
		struct antd_wall_clock clock = {};
		ant_time_t before = START + ANT_SECOND, after = before + ANT_MS;
		ant_time_t now = before + WAIT, ahead = AHEAD + steps[i];

		assert_int_equal(
			antd_stamp_convert(&clock, AHEAD + START - WAIT, AHEAD + START, START),
			START - WAIT);
		assert_int_equal(antd_stamp_convert(&clock, AHEAD + before, ahead + now, now),
				 before);
		assert_int_equal(antd_stamp_convert(&clock, ahead + after, ahead + now, now),
				 after);
	}
}

static void a_step_shorter_than_the_wait_makes_no_arrival_early(void **state)
{
	for (ant_time_t step = -20 * ANT_MS; step <= 20 * ANT_MS; step += 40 * ANT_MS) {
		struct antd_wall_clock clock = { .offset = AHEAD };
		ant_time_t now = START + WAIT, wall = AHEAD + step + now;

		assert_in_range(antd_stamp_convert(&clock, AHEAD + START, wall, now), START, now);
		assert_in_range(antd_stamp_convert(&clock, AHEAD + step + START, wall, now), START,
				now);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_packet_that_waited_keeps_its_arrival_whenever_the_clock_was_set),
		cmocka_unit_test(a_step_shorter_than_the_wait_makes_no_arrival_early),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
