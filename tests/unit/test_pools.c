// SPDX-License-Identifier: GPL-2.0-or-later
/* Hops that share by their room: the ways to several origins, and those that are sprayed over. */
#include "tests/testbed/testbed.h"

#include <math.h>

#define SHARED bed_prefix(50)
#define QUARTER (ANT_SECOND / 4)

static struct ant_dest *dest_of(const struct testbed *bed, int router, struct prefix prefix)
{
	return ant_dest_find(bed->routers[router].engine,
			     bed_route(bed, router, prefix)->route.dest);
}

static double share(const struct testbed *bed, int router, struct prefix prefix, int wire)
{
	return bed_share(bed, router, dest_of(bed, router, prefix)->id - 1, wire);
}

/* From router 0: one flow, which loads the wires that it is sprayed over. */
static void send_flow(struct testbed *bed, struct prefix prefix, double rate, ant_time_t duration)
{
	for (; duration > 0; duration -= QUARTER) {
		for (int i = 0; i < 50; i++)
			ant_engine_sample(bed->routers[0].engine, dest_of(bed, 0, prefix)->id, 7,
					  (uint64_t)(rate / 8 / 200));
		for (int wire = 0; bed->router_count == 2 && wire < bed->wire_count; wire++)
			bed->wires[wire].load[0] = rate / BED_RATE * share(bed, 0, prefix, wire);
		bed_run(bed, QUARTER);
	}
}

static void finish(struct testbed *bed)
{
	assert_int_equal(bed->loops, 0);
	bed_free(bed);
}

/* Router 0 has a gateway next to it, and one at the end of a chain. */
static struct testbed *two_gateways(ant_time_t last_delay, uint64_t seed)
{
	struct testbed *bed = bed_new(6, seed);

	bed_connect(bed, 0, 1, ANT_MS);
	bed_connect(bed, 0, 2, ANT_MS);
	bed_connect(bed, 2, 3, ANT_MS);
	bed_connect(bed, 3, 4, ANT_MS);
	bed_connect(bed, 4, 5, last_delay);
	bed_start_all(bed);
	bed_originate(bed, 1, SHARED, 0);
	bed_originate(bed, 5, SHARED, 0);
	bed_run(bed, 20 * ANT_SECOND);
	return bed;
}

static void the_links_turn_towards_a_farther_gateway_before_any_is_full(void **state)
{
	for (uint64_t seed = 1; seed <= 20; seed++) {
		struct testbed *bed = two_gateways(ANT_MS, seed);

		send_flow(bed, SHARED, 1e5, 10 * ANT_SECOND);
		assert_float_equal(share(bed, 0, SHARED, 1), 0.5, 0.1);
		finish(bed);
	}
}

static void a_gateway_that_is_far_away_gets_no_flow_while_it_is_calm(void **state)
{
	struct testbed *bed = two_gateways(40 * ANT_MS, 1);

	send_flow(bed, SHARED, 1e5, 20 * ANT_SECOND);
	assert_true(share(bed, 0, SHARED, 0) > 0.99);
	finish(bed);
}

static void idle_routers_do_not_take_turns_with_a_link(void **state)
{
	struct testbed *bed = two_gateways(ANT_MS, 1);

	bed_run(bed, 60 * ANT_SECOND);
	for (int i = 0; i < bed->router_count; i++)
		ant_engine_clear_statistics(bed->routers[i].engine);
	bed_run(bed, 120 * ANT_SECOND);
	for (int i = 0; i < bed->router_count; i++) {
		assert_int_equal(bed->routers[i].engine->stats.installs, 0);
		assert_in_range(bed->routers[i].engine->stats.rank_requests, 0, 4);
	}
	finish(bed);
}

/* Three wires between two routers, of which the first sprays. */
static struct testbed *bonded(ant_time_t third_delay)
{
	struct testbed *bed = bed_new(2, 1);

	bed_connect(bed, 0, 1, 2 * ANT_MS);
	bed_connect(bed, 0, 1, 7 * ANT_MS);
	bed_connect(bed, 0, 1, third_delay);
	bed_start_all(bed);
	ant_engine_set_spraying(bed->routers[0].engine, true, bed_clock(bed, 0));
	bed_run(bed, 10 * ANT_SECOND);
	return bed;
}

static enum ant_spray_mode mode(const struct testbed *bed)
{
	return dest_of(bed, 0, bed_prefix(1))->colony->spray.mode;
}

static void one_flow_is_sprayed_over_the_hops_that_are_close(void **state)
{
	struct testbed *bed = bonded(30 * ANT_MS);

	send_flow(bed, bed_prefix(1), 1.8 * BED_RATE, 10 * ANT_SECOND);
	assert_int_equal(mode(bed), ANT_PER_PACKET);
	assert_float_equal(share(bed, 0, bed_prefix(1), 1), 0.5, 0.05);
	assert_float_equal(share(bed, 0, bed_prefix(1), 2), 0, 1e-9);
	finish(bed);
}

static void a_sprayed_hop_with_a_queue_gets_a_little_less(void **state)
{
	struct testbed *bed = bonded(30 * ANT_MS);
	double before;

	send_flow(bed, bed_prefix(1), 1.8 * BED_RATE, 10 * ANT_SECOND);
	before = share(bed, 0, bed_prefix(1), 0);
	bed->wires[0].backlog[0] = BED_RATE / 8 * 0.02;
	send_flow(bed, bed_prefix(1), 1.8 * BED_RATE, 4 * ANT_SECOND);
	assert_float_equal(before - share(bed, 0, bed_prefix(1), 0), 0.015, 0.012);
	finish(bed);
}

static void a_flow_that_gains_nothing_goes_back_to_one_hop(void **state)
{
	struct testbed *bed = bonded(4 * ANT_MS);

	send_flow(bed, bed_prefix(1), 0.3 * BED_RATE, ANT_SECOND);
	assert_int_equal(mode(bed), ANT_PER_PACKET);
	send_flow(bed, bed_prefix(1), 0.3 * BED_RATE, 4 * ANT_SECOND);
	assert_int_not_equal(mode(bed), ANT_PER_PACKET);
	assert_true(fmax(fmax(share(bed, 0, bed_prefix(1), 0), share(bed, 0, bed_prefix(1), 1)),
			 share(bed, 0, bed_prefix(1), 2)) > 0.99);
	finish(bed);
}

static void nothing_is_sprayed_towards_several_origins(void **state)
{
	struct testbed *bed = two_gateways(ANT_MS, 1);

	ant_engine_set_spraying(bed->routers[0].engine, true, bed_clock(bed, 0));
	send_flow(bed, SHARED, 1.8 * BED_RATE, 20 * ANT_SECOND);
	assert_true(share(bed, 0, SHARED, 1) > 0.1 && share(bed, 0, SHARED, 0) > 0.1);
	assert_int_equal(dest_of(bed, 0, SHARED)->colony->spray.mode, ANT_PER_FLOW);
	finish(bed);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_links_turn_towards_a_farther_gateway_before_any_is_full),
		cmocka_unit_test(a_gateway_that_is_far_away_gets_no_flow_while_it_is_calm),
		cmocka_unit_test(idle_routers_do_not_take_turns_with_a_link),
		cmocka_unit_test(one_flow_is_sprayed_over_the_hops_that_are_close),
		cmocka_unit_test(a_sprayed_hop_with_a_queue_gets_a_little_less),
		cmocka_unit_test(a_flow_that_gains_nothing_goes_back_to_one_hop),
		cmocka_unit_test(nothing_is_sprayed_towards_several_origins),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
