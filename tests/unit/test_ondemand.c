// SPDX-License-Identifier: GPL-2.0-or-later
/* On-demand routes and small routers. Main routers 0 and 3 are joined by small ones, 1 and 2. */
#include "tests/testbed/testbed.h"

#include "antd/engine/base/internal.h"

static const struct prefix default_route = { .family = AF_INET };

static struct testbed *network(int routers, bool on_demand)
{
	struct testbed *bed = bed_new(routers, 1);

	for (int i = 0; i < routers; i++) {
		bed->routers[i].on_demand = on_demand;
		bed->routers[i].config.small = i == 1 || i == 2;
		bed->routers[i].config.idle_time = 10;
	}
	bed_connect(bed, 0, 1, ANT_MS);
	bed_connect(bed, 0, 2, ANT_MS);
	bed_connect(bed, 1, 3, ANT_MS);
	bed_connect(bed, 2, 3, ANT_MS);
	for (int i = 4; i < routers; i++)
		bed_connect(bed, i - 1, i, ANT_MS);
	bed_start_all(bed);
	bed_run(bed, 6 * ANT_SECOND);
	return bed;
}

static int setup(void **state)
{
	*state = network(6, true);
	return 0;
}

static int teardown(void **state)
{
	bed_free(*state);
	return 0;
}

static struct ant_engine *engine(const struct testbed *bed, int router)
{
	return bed->routers[router].engine;
}

static void discover(struct testbed *bed, int from, int to)
{
	assert_true(bed_seek(bed, from, bed_prefix(to)));
	bed_await(bed, 100 * ANT_MS, bed_delivers(bed, from, bed_prefix(to)));
}

static void use(struct testbed *bed, int to, int seconds)
{
	for (int second = 0; second < seconds; second++) {
		for (int i = 0; i < bed->router_count; i++)
			if (bed_route(bed, i, bed_prefix(to)))
				ant_engine_sample(engine(bed, i),
						  bed_route(bed, i, bed_prefix(to))->route.dest, 1,
						  100);
		bed_run(bed, ANT_SECOND);
	}
}

static void a_route_is_found_kept_while_used_and_then_lapses(void **state)
{
	struct testbed *bed = *state;
	size_t dests = darr_len(engine(bed, 1)->dests);

	for (int i = 0; i < 5; i++)
		assert_null(bed_route(bed, i, bed_prefix(5)));
	discover(bed, 0, 5);
	use(bed, 5, 30);
	assert_true(bed_delivers(bed, 0, bed_prefix(5)));

	bed_run(bed, 11 * ANT_SECOND);
	for (int i = 0; i < 5; i++)
		assert_null(bed_route(bed, i, bed_prefix(5)));
	discover(bed, 0, 5);
	bed_await(bed, 210 * ANT_SECOND,
		  darr_len(engine(bed, 1)->dests) == dests &&
			  darr_len(engine(bed, 2)->dests) == dests);
}

static void a_router_that_knows_answers_and_the_seek_goes_no_further(void **state)
{
	struct testbed *bed = *state;

	discover(bed, 3, 5);
	bed_run(bed, 3 * ANT_SECOND);
	discover(bed, 0, 5);
	assert_int_equal(darr_len(engine(bed, 4)->ondemand->seeks) +
				 darr_len(engine(bed, 3)->ondemand->seeks),
			 0);
}

static void equal_routes_go_to_the_least_loaded_link(void **state)
{
	struct testbed *bed = *state;

	for (int busy = 0; busy < 2; busy++) {
		bed->wires[busy].load[0] = 0.3;
		bed->wires[!busy].load[0] = 0;
		bed_run(bed, 200 * ANT_SECOND);
		discover(bed, 0, 3);
		bed_run(bed, 5 * ANT_SECOND);
		assert_true(bed_share(bed, 0, bed_route(bed, 0, bed_prefix(3))->route.dest - 1,
				      !busy) == 1);
	}
}

static void a_withdrawn_prefix_takes_its_trail_with_it(void **state)
{
	struct testbed *bed = *state;

	discover(bed, 0, 5);
	bed_withdraw(bed, 5, bed_prefix(5));
	bed_await(bed, 100 * ANT_MS, !bed_route(bed, 0, bed_prefix(5)));
}

static void a_trail_through_a_router_that_resumed_is_sought_again(void **state)
{
	struct testbed *bed = *state;

	discover(bed, 3, 5);
	bed_suspend(bed, 4, 10 * ANT_SECOND);
	bed_start(bed, 4);
	bed_await(bed, ANT_SECOND, !bed_route(bed, 3, bed_prefix(5)));
	bed_run(bed, 7 * ANT_SECOND);
	discover(bed, 3, 5);
}

static void a_scan_is_bounded(void **state)
{
	struct testbed *bed = *state;
	uint64_t bytes = bed->wires[0].control_bytes[0];
	size_t dests = darr_len(engine(bed, 1)->dests);
	int accepted = 0;

	for (unsigned int i = 0; i < 10000; i++) {
		accepted += bed_seek(bed, 0, bed_prefix(100 + i));
		bed_run(bed, ANT_MS);
		assert_true(darr_len(engine(bed, 1)->ondemand->seeks) < 40);
	}
	assert_in_range(accepted, 100, 110);
	assert_true((bed->wires[0].control_bytes[0] - bytes) * 8 / 10 < 15000);
	assert_int_equal(darr_len(engine(bed, 1)->dests), dests);
}

static void a_small_router_has_a_default_that_fails_over(void **state)
{
	struct testbed *bed = *state;
	ant_dest_id_t first = bed_route(bed, 1, default_route)->route.dest;

	assert_true(first == 1 || first == 4);
	bed_set_carrier(bed, first == 1 ? 0 : 2, false);
	bed_await(bed, 20 * ANT_MS, bed_route(bed, 1, default_route)->route.dest == 5 - first);
	assert_int_equal(engine(bed, 1)->colony->last_launch, 0);
}

static void a_small_routers_default_leaves_a_neighbor_that_does_not_forward(void **state)
{
	struct testbed *bed = *state;
	ant_dest_id_t first = bed_route(bed, 1, default_route)->route.dest;

	bed->routers[first - 1].forwarding_off[ANT_IPV4] = true;
	bed_relink(bed, (int)first - 1);
	bed_await(bed, 2 * ANT_SECOND, bed_route(bed, 1, default_route)->route.dest == 5 - first);
}

static void a_small_routers_state_does_not_grow_with_the_network(void **state)
{
	struct testbed *bed = network(BED_ROUTERS, false);

	assert_int_equal(darr_len(engine(bed, 1)->dests), 3);
	assert_int_equal(ant_prefix_table_count(&engine(bed, 1)->prefixes->table), 3);
	/*
	 * Its own prefix is known all over, and what the main routers know can be sought through
	 * it.
	 */
	assert_true(bed_delivers(bed, 15, bed_prefix(1)));
	assert_null(bed_route(bed, 0, bed_prefix(15)));
	discover(bed, 0, 15);
	bed_free(bed);
}

static void a_change_of_role_applies_live(void **state)
{
	struct testbed *bed = network(5, false);

	bed->routers[1].config.small = false;
	bed_configure(bed, 1);
	bed_await(bed, ANT_SECOND,
		  bed_delivers(bed, 0, bed_prefix(4)) && !bed_route(bed, 1, default_route));
	bed->routers[1].config.small = true;
	bed_configure(bed, 1);
	/* Its main neighbour's prefix, the default route, and the backstop of its own prefix. */
	bed_await(bed, 6 * ANT_SECOND,
		  darr_len(bed->routers[1].routes) == 3 && bed_route(bed, 1, default_route));
	bed_free(bed);
}

#define discovery_test(test) cmocka_unit_test_setup_teardown(test, setup, teardown)

int main(void)
{
	const struct CMUnitTest tests[] = {
		discovery_test(a_route_is_found_kept_while_used_and_then_lapses),
		discovery_test(a_router_that_knows_answers_and_the_seek_goes_no_further),
		discovery_test(equal_routes_go_to_the_least_loaded_link),
		discovery_test(a_withdrawn_prefix_takes_its_trail_with_it),
		discovery_test(a_trail_through_a_router_that_resumed_is_sought_again),
		discovery_test(a_scan_is_bounded),
		discovery_test(a_small_router_has_a_default_that_fails_over),
		discovery_test(a_small_routers_default_leaves_a_neighbor_that_does_not_forward),
		cmocka_unit_test(a_small_routers_state_does_not_grow_with_the_network),
		cmocka_unit_test(a_change_of_role_applies_live),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
