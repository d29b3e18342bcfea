// SPDX-License-Identifier: GPL-2.0-or-later
/* Router 0 of a ring originates the default route, and 5 sends through 1 and 2 to 3. */
#include "tests/testbed/testbed.h"

#define DEFAULT ((struct prefix){ .family = AF_INET })
#define SINK bed_prefix(3)
#define WIRE_12 1
#define WIRE_23 2

static int setup(void **state)
{
	struct testbed *bed = bed_from_pairs("01 12 23 34 40 51");

	bed->slow_routes = true;
	bed->install_delay = 20 * ANT_MS;
	bed_originate(bed, 0, DEFAULT, 0);
	bed_run(bed, 10 * ANT_SECOND);
	assert_true(bed_share(bed, 1, 3, WIRE_12) > 0 && bed_share(bed, 2, 0, WIRE_12) > 0);
	*state = bed;
	return 0;
}

static int teardown(void **state)
{
	unsigned int loops = ((struct testbed *)*state)->loops;

	bed_free(*state);
	return loops ? -1 : 0;
}

static void recovers(struct testbed *bed)
{
	bed_run(bed, 15 * ANT_SECOND);
	assert_int_equal(bed->loops, 0);
	assert_true(bed_converged(bed));
}

static bool is_rejected(const struct testbed *bed, int router, struct prefix prefix)
{
	const struct bed_route *entry = bed_route(bed, router, prefix);

	return entry && entry->route.kind == ANT_ROUTE_REJECT;
}

static void a_lost_carrier_loops_nothing_and_is_repaired_as_fast(void **state)
{
	struct testbed *bed = *state;

	bed_set_carrier(bed, WIRE_23, false);
	bed_await(bed, 5 * bed->install_delay, bed_delivers(bed, 2, SINK));
	recovers(bed);
}

static void nor_does_one_just_after_a_graceful_restart(void **state)
{
	struct testbed *bed = *state;

	bed_suspend(bed, 2, 60 * ANT_SECOND);
	bed_start(bed, 2);
	bed_set_carrier(bed, WIRE_23, false);
	recovers(bed);
}

static void nor_do_two_crashes_at_any_distance(void **state)
{
	struct testbed *bed = *state;

	for (ant_time_t gap = 0; gap < 6 * ANT_SECOND; gap += 500 * ANT_MS) {
		for (int router = 2; router <= 3; router++) {
			bed_crash(bed, router);
			bed_start(bed, router);
			bed_run(bed, gap);
		}
		recovers(bed);
	}
}

static void nor_does_a_prefix_that_vanishes_at_its_origin(void **state)
{
	bed_withdraw(*state, 3, SINK);
	recovers(*state);
}

static void a_reject_route_lasts_until_a_neighbour_that_is_away_has_heard(void **state)
{
	struct testbed *bed = *state;

	bed_suspend(bed, 1, 60 * ANT_SECOND);
	bed_withdraw(bed, 3, SINK);
	bed_run(bed, ANT_SECOND);
	bed_maintain(bed, 20 * ANT_SECOND, is_rejected(bed, 2, SINK));
	bed_start(bed, 1);
	recovers(bed);
}

static void suspend_2_and_silence_one_of_two_links(struct testbed *bed)
{
	bed_connect(bed, 1, 2, 5 * ANT_MS);
	bed_run(bed, 5 * ANT_SECOND);
	bed_suspend(bed, 2, 60 * ANT_SECOND);
	bed_run(bed, 100 * ANT_MS);
	bed->wires[WIRE_12].loss[0] = bed->wires[WIRE_12].loss[1] = 1;
}

/* Router 1 would otherwise go on forwarding to a router that has forgotten the prefix. */
static void a_return_that_is_heard_on_one_link_ends_the_grace_period_on_all(void **state)
{
	struct testbed *bed = *state;

	suspend_2_and_silence_one_of_two_links(bed);
	bed_start(bed, 2);
	bed_await(bed, 10 * ANT_SECOND, bed_share(bed, 1, 3, WIRE_12) == 0);
	recovers(bed);
}

static void so_does_one_without_the_routes(void **state)
{
	struct testbed *bed = *state;

	suspend_2_and_silence_one_of_two_links(bed);
	bed_set_carrier(bed, WIRE_23, false);
	bed_crash(bed, 2);
	bed_start(bed, 2);
	bed_await(bed, ANT_SECOND, bed_share(bed, 1, 3, WIRE_12) == 0);
	recovers(bed);
}

static void only_a_nested_prefix_has_a_backstop(void **state)
{
	struct testbed *bed = *state;

	assert_true(bed_route(bed, 2, SINK)->route.backstop);
	assert_false(bed_route(bed, 2, DEFAULT)->route.backstop);
	bed_crash(bed, 0);
	bed_run(bed, 200 * ANT_SECOND);
	assert_false(bed_route(bed, 2, SINK)->route.backstop);
	assert_null(bed_route(bed, 3, SINK));
}

static void no_covering_route_is_the_match_for_a_prefix_of_its_own(void **state)
{
	struct testbed *bed = *state;
	struct prefix own = SINK, other = bed_prefix(99);

	assert_int_equal(ant_engine_lookup(bed->routers[3].engine, &own), 0);
	assert_int_equal(ant_engine_lookup(bed->routers[3].engine, &other), 1);
}

#define ring_test(test) cmocka_unit_test_setup_teardown(test, setup, teardown)

int main(void)
{
	const struct CMUnitTest tests[] = {
		ring_test(a_lost_carrier_loops_nothing_and_is_repaired_as_fast),
		ring_test(nor_does_one_just_after_a_graceful_restart),
		ring_test(nor_do_two_crashes_at_any_distance),
		ring_test(nor_does_a_prefix_that_vanishes_at_its_origin),
		ring_test(a_reject_route_lasts_until_a_neighbour_that_is_away_has_heard),
		ring_test(a_return_that_is_heard_on_one_link_ends_the_grace_period_on_all),
		ring_test(so_does_one_without_the_routes),
		ring_test(only_a_nested_prefix_has_a_backstop),
		ring_test(no_covering_route_is_the_match_for_a_prefix_of_its_own),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
