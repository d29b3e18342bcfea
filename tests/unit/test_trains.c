// SPDX-License-Identifier: GPL-2.0-or-later
/* Trains of ants. Router 0 sends data over the first of two wires, and times the second. */
#include "tests/testbed/testbed.h"

#include <math.h>

enum {
	BUSY,
	TIMED
};

static int setup(void **state)
{
	struct testbed *bed = bed_from_pairs("01 01");

	bed->wires[TIMED].rate_unknown = bed->wires[TIMED].counts_data = true;
	bed->wires[TIMED].line_rate[0] = 8e6;
	bed_run(bed, 5 * ANT_SECOND);
	bed->wires[BUSY].load[0] = 0.8;
	*state = bed;
	return 0;
}

static int teardown(void **state)
{
	bed_free(*state);
	return 0;
}

static const struct ant_neighbor *timed(const struct testbed *bed)
{
	return ant_neighbor_from(bed->routers[0].engine, 0)->link->id == TIMED + 1
		       ? ant_neighbor_from(bed->routers[0].engine, 0)
		       : ant_neighbor_from(bed->routers[0].engine, 1);
}

static bool has_capacity(const struct testbed *bed, double rate)
{
	return fabs(timed(bed)->gauge.capacity / rate - 1) < 0.1;
}

static void an_unused_line_is_timed_once_the_router_has_traffic(void **state)
{
	struct testbed *bed = *state;

	bed->wires[BUSY].load[0] = 0;
	bed_run(bed, 60 * ANT_SECOND);
	assert_int_equal(timed(bed)->checks->trains.number, 0);
	bed->wires[BUSY].load[0] = 0.8;
	bed_await(bed, 2 * ANT_SECOND, has_capacity(bed, 8e6));
	bed_maintain(bed, 200 * ANT_SECOND, has_capacity(bed, 8e6));
}

static void a_stated_rate_needs_no_train(void **state)
{
	struct testbed *bed = *state;

	bed->wires[TIMED].rate_unknown = false;
	bed_run(bed, 20 * ANT_SECOND);
	assert_int_equal(timed(bed)->checks->trains.number, 0);
}

static void an_unused_line_that_has_faded_is_seen_to_recover(void **state)
{
	struct testbed *bed = *state;

	bed_await(bed, 2 * ANT_SECOND, has_capacity(bed, 8e6));
	bed->wires[TIMED].line_rate[0] = 1e6;
	bed_await(bed, 9 * ANT_SECOND, has_capacity(bed, 1e6));
	bed_run(bed, 10 * ANT_SECOND);
	bed->wires[TIMED].line_rate[0] = 8e6;
	bed_await(bed, 3 * ANT_SECOND, has_capacity(bed, 8e6));
}

static void a_train_grows_until_it_outlasts_a_shapers_burst(void **state)
{
	struct testbed *bed = *state;

	bed->wires[TIMED].line_burst[0] = 25000;
	bed_await(bed, 10 * ANT_SECOND, timed(bed)->gauge.capacity > 0);
	assert_true(has_capacity(bed, 8e6));
}

static void a_speed_that_a_policer_disproves_is_not_believed_again(void **state)
{
	struct testbed *bed = *state;
	struct bed_wire *wire = &bed->wires[TIMED];

	bed_await(bed, 2 * ANT_SECOND, has_capacity(bed, 8e6));
	wire->hidden_limit[0] = 0.2;
	wire->load[0] = 0.5;
	bed_await(bed, 2 * ANT_SECOND, has_capacity(bed, 2e6));
	wire->load[0] = 0.1;
	bed_maintain(bed, 30 * ANT_SECOND, has_capacity(bed, 2e6));
}

static void trains_keep_to_a_share_of_the_traffic(void **state)
{
	struct testbed *bed = *state;
	uint64_t before;

	bed_await(bed, 2 * ANT_SECOND, has_capacity(bed, 8e6));
	bed->wires[TIMED].line_rate[0] = 1e6;
	bed->wires[BUSY].load[0] = 0.1;
	bed_run(bed, 60 * ANT_SECOND);
	before = timed(bed)->checks->trains.number;
	bed_run(bed, 96 * ANT_SECOND);
	/* 1% of 1 Mbit/s is a train of eight in 9.6 s. */
	assert_in_range(timed(bed)->checks->trains.number - before, 9, 11);
}

#define train_test(test) cmocka_unit_test_setup_teardown(test, setup, teardown)

int main(void)
{
	const struct CMUnitTest tests[] = {
		train_test(an_unused_line_is_timed_once_the_router_has_traffic),
		train_test(a_stated_rate_needs_no_train),
		train_test(an_unused_line_that_has_faded_is_seen_to_recover),
		train_test(a_train_grows_until_it_outlasts_a_shapers_burst),
		train_test(a_speed_that_a_policer_disproves_is_not_believed_again),
		train_test(trains_keep_to_a_share_of_the_traffic),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
