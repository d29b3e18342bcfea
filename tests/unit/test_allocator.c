// SPDX-License-Identifier: GPL-2.0-or-later
/* The allocator by itself, on hops whose capacities and loads are known exactly. */
#include "tests/testbed/testbed.h"

#include "antd/engine/base/allocator.h"
#include "antd/engine/base/price.h"

#define STEEPNESS 16

static struct ant_allotment hop(double delay, double capacity, double load, double share)
{
	double congestion = ant_load_price(STEEPNESS, load / capacity);

	return (struct ant_allotment){ { .measured = true,
					 .cost = delay + congestion,
					 .distance = delay,
					 .congestion = congestion,
					 .headroom = ant_headroom(load, capacity) },
				       share };
}

#define allocate(hops, rate) ant_allocate(hops, array_size(hops), rate, STEEPNESS)

static void light_traffic_all_takes_the_shortest_path(void **state)
{
	struct ant_allotment hops[] = { hop(0.004, 10e6, 1e6, 0.5), hop(0.002, 10e6, 1e6, 0.5) };

	assert_float_equal(allocate(hops, 2e6), 0.98 * 2, 0.01);
	assert_float_equal(hops[1].target, 1, 1e-6);
}

static void an_overload_is_spread_until_the_costs_are_equal(void **state)
{
	struct ant_allotment hops[] = { hop(0.002, 10e6, 34e6, 1), hop(0.002, 5e6, 0, 0),
					hop(0.002, 25e6, 0, 0) };

	allocate(hops, 34e6);
	assert_float_equal(hops[0].target, 10.0 / 40, 0.01);
	assert_float_equal(hops[1].target, 5.0 / 40, 0.01);
	assert_float_equal(hops[2].target, 25.0 / 40, 0.01);
}

static void a_long_path_gets_only_what_the_short_one_cannot_carry(void **state)
{
	struct ant_allotment hops[] = { hop(0.002, 10e6, 12e6, 1), hop(0.042, 100e6, 0, 0) };

	allocate(hops, 12e6);
	/* 40 ms is the price of a load of 90%, and its noise is worth 2% more. */
	assert_float_equal(hops[0].target * 12e6, 9.2e6, 0.1e6);
}

static void a_move_that_the_costs_do_not_show_yet_is_not_made_twice(void **state)
{
	struct ant_allotment hops[] = { hop(0.002, 10e6, 16e6, 0.5), hop(0.002, 10e6, 0, 0.5) };

	hops[0].unseen = -0.5;
	hops[1].unseen = 0.5;
	allocate(hops, 16e6);
	assert_float_equal(hops[0].target, 0.5, 0.01);
}

static void a_small_user_of_a_bottleneck_leaves_it_with_the_others(void **state)
{
	struct ant_allotment hops[] = { hop(0.002, 100e6, 100e6, 1), hop(0.042, 100e6, 0, 0) };

	allocate(hops, 1e6);
	assert_in_range(100 * hops[1].target, 10, 40);
}

static void no_flow_moves_between_paths_that_tcp_has_filled(void **state)
{
	struct ant_allotment hops[] = { hop(0.002, 10e6, 10.3e6, 0.5),
					hop(0.002, 10e6, 10e6, 0.5) };

	assert_true(allocate(hops, 20e6) > 1);
	hops[0].offer.flow = 0.5e6;
	assert_true(allocate(hops, 20e6) == 1 && hops[0].target == 0.5);
}

static void equals_share_by_their_parts_whatever_they_cost(void **state)
{
	struct ant_allotment hops[] = { hop(0.002, 10e6, 1e6, 1), hop(0.012, 10e6, 0, 0),
					hop(0.050, 10e6, 0, 0) };

	hops[0].offer.part = 1;
	hops[1].offer.part = 3;
	allocate(hops, 1e6);
	assert_float_equal(hops[0].target, 0.25, 1e-9);
	assert_float_equal(hops[1].target, 0.75, 1e-9);
}

static void the_targets_are_always_shares(void **state)
{
	struct ant_random random = { 1 };

	for (int run = 0; run < 20000; run++) {
		struct ant_allotment hops[4];
		double sum = 0;

		for (size_t i = 0; i < array_size(hops); i++) {
			double capacity = 1e5 * pow(1e5, ant_random_unit(&random));

			hops[i] =
				hop(1e-4 * pow(1e3, ant_random_unit(&random)), capacity,
				    3 * pow(ant_random_unit(&random), 2) * capacity, i ? 0.2 : 0.4);
			hops[i].unseen = ant_random_unit(&random) / 5 - 0.1;
			hops[i].offer.part = fmax(ant_random_unit(&random) - 0.7, 0);
			if (ant_random_unit(&random) < 0.2)
				hops[i].offer.headroom = INFINITY;
		}
		assert_true(
			ant_allocate(hops, array_size(hops), pow(1e10, ant_random_unit(&random)),
				     1 + 99 * (run % 3 ? 0.15 : ant_random_unit(&random))) >= 1);
		for (size_t i = 0; i < array_size(hops); i++) {
			assert_true(hops[i].target >= 0);
			sum += hops[i].target;
		}
		assert_float_equal(sum, 1, 1e-6);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(light_traffic_all_takes_the_shortest_path),
		cmocka_unit_test(an_overload_is_spread_until_the_costs_are_equal),
		cmocka_unit_test(a_long_path_gets_only_what_the_short_one_cannot_carry),
		cmocka_unit_test(a_move_that_the_costs_do_not_show_yet_is_not_made_twice),
		cmocka_unit_test(a_small_user_of_a_bottleneck_leaves_it_with_the_others),
		cmocka_unit_test(no_flow_moves_between_paths_that_tcp_has_filled),
		cmocka_unit_test(equals_share_by_their_parts_whatever_they_cost),
		cmocka_unit_test(the_targets_are_always_shares),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
