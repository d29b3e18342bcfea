// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Router 1 restarts. Routers 2 and 3 reach router 0 through it.
 *
 *     0 --- 1 --- 2
 *            \   /
 *              3
 */
#include "tests/testbed/testbed.h"

#include "antd/wire/codec.h"

#define UPLINK 0
#define TO_2 1
#define BETWEEN 2
#define TO_3 3
#define GRACE (60 * ANT_SECOND)

static int setup(void **state)
{
	struct testbed *bed = bed_new(4, 1);

	bed_connect(bed, 0, 1, ANT_MS);
	bed_connect(bed, 1, 2, ANT_MS);
	bed_connect(bed, 2, 3, ANT_MS);
	bed_connect(bed, 3, 1, 50 * ANT_MS);
	for (int i = 0; i < bed->router_count; i++)
		bed->routers[i].unsure = true;
	bed_start_all(bed);
	*state = bed;
	return 0;
}

static int teardown(void **state)
{
	unsigned int loops = ((struct testbed *)*state)->loops;

	bed_free(*state);
	return loops ? -1 : 0;
}

static void a_first_start_waits_for_no_timer(void **state)
{
	struct testbed *bed = *state;

	bed_await(bed, 400 * ANT_MS, bed_converged(bed));
}

static void a_plain_stop_costs_only_the_new_sessions(void **state)
{
	struct testbed *bed = *state;

	bed_run(bed, 8 * ANT_SECOND);
	bed_set_carrier(bed, TO_3, false);
	bed_run(bed, ANT_SECOND);
	bed_suspend(bed, 1, 0);
	bed_run(bed, 200 * ANT_MS);
	bed_start(bed, 1);
	bed_await(bed, 50 * ANT_MS, bed_converged(bed));
}

static void after_a_crash_the_neighbours_end_the_wait(void **state)
{
	struct testbed *bed = *state;

	bed_run(bed, 8 * ANT_SECOND);
	bed_crash(bed, 1);
	bed_start(bed, 1);
	/* The restarted router waits for this, so the neighbour does not hope for a repair. */
	bed_await(bed, 150 * ANT_MS, bed_share(bed, 0, 2, UPLINK) == 0);
	bed_await(bed, 1500 * ANT_MS, bed_converged(bed));
}

/* Router 3 then offers a path to router 0 that leads back through 2 and 1. */
static void crash_unheard_by_2(struct testbed *bed)
{
	bed_crash(bed, 1);
	bed_set_carrier(bed, UPLINK, false);
	bed->wires[TO_2].loss[0] = bed->wires[TO_2].loss[1] = 1;
	bed_start(bed, 1);
}

static void a_neighbour_that_is_not_heard_is_waited_out(void **state)
{
	struct testbed *bed = *state;

	bed_run(bed, 8 * ANT_SECOND);
	crash_unheard_by_2(bed);
	bed_maintain(bed, 4 * ANT_SECOND, !darr_len(bed->routers[1].groups));
	bed_await(bed, 4 * ANT_SECOND, bed_converged(bed));
}

static void no_new_path_crosses_a_router_that_is_away(void **state)
{
	struct testbed *bed = *state;

	bed_run(bed, 8 * ANT_SECOND);
	bed_suspend(bed, 2, GRACE);
	crash_unheard_by_2(bed);
	bed_maintain(bed, 20 * ANT_SECOND, !bed_route(bed, 1, bed_prefix(0)));
	assert_true(bed_share(bed, 3, 0, 2) == 1 && bed_delivers(bed, 1, bed_prefix(3)));
	bed_start(bed, 2);
	bed_await(bed, 10 * ANT_SECOND, bed_converged(bed));
}

static bool is_hello_in_session(struct testbed *bed, int from, const struct ant_packet_out *out)
{
	static struct ant_arena arena;
	ant_msg_packet *packet;

	assert_null(ant_wire_decode(&arena, out->data, out->length, &packet));
	return from == 1 && packet->number && packet->hello;
}

static void the_grace_period_ends_with_the_return_even_if_hellos_are_lost(void **state)
{
	struct testbed *bed = *state;

	bed_run(bed, 8 * ANT_SECOND);
	bed_suspend(bed, 1, GRACE);
	bed->drops = is_hello_in_session;
	bed_start(bed, 1);
	bed_run(bed, 2 * ANT_SECOND);
	bed_crash(bed, 1);
	bed_await(bed, 5 * ANT_SECOND, bed->routers[0].engine->stats.neighbors_lost);
}

/* Router 1 reaches 0 directly, and the others by the ring 5, 4, 3, 2, 1. Wire i leads to i + 1. */
static struct testbed *settled_ring(ant_time_t phase)
{
	struct testbed *bed = bed_new(6, 1);

	for (int i = 0; i < 5; i++)
		bed_connect(bed, i, i + 1, ANT_MS);
	bed_connect(bed, 5, 1, 50 * ANT_MS);
	for (int i = 0; i < bed->router_count; i++)
		bed->routers[i].unsure = true;
	bed_start_all(bed);
	bed_run(bed, 8 * ANT_SECOND + phase);
	return bed;
}

/*
 * The news of router 2's restart is held up on one link and then on the next, while router 1 waits
 * to take the way round the ring. The router between those links may restart too.
 */
static void a_graceful_restart_waits_for_its_news_to_spread(void **state)
{
	for (int trial = 0; trial < 72; trial++) {
		struct testbed *bed = settled_ring(trial * 37 * ANT_MS);
		int first = 2 + trial % 2;

		bed->wires[first].loss[0] = 1;
		bed_announce(bed, 2, GRACE, 0);
		bed_crash(bed, 1);
		bed_set_carrier(bed, UPLINK, false);
		bed_start(bed, 1);
		bed_run(bed, trial / 4 * 200 * ANT_MS);
		bed->wires[first].loss[0] = 0;
		bed->wires[first + 1].loss[0] = 1;
		if (trial & 2)
			bed_announce(bed, first + 1, GRACE, 0);
		bed_run(bed, 12 * ANT_SECOND);
		assert_int_equal(bed->loops, 0);
		assert_null(bed->routers[2].engine);
		bed_free(bed);
	}
}

static void it_takes_a_round_trip_to_the_farthest_user(void **state)
{
	struct testbed *bed = settled_ring(0);

	bed_announce(bed, 2, GRACE, 0);
	bed_await(bed, 150 * ANT_MS, !bed->routers[2].engine);
	assert_true(ant_dest_find(bed->routers[5].engine, 1)->advert.frozen);
	assert_true(bed_delivers(bed, 5, bed_prefix(0)));
	bed_start(bed, 2);
	bed_await(bed, 8 * ANT_SECOND, !ant_dest_find(bed->routers[5].engine, 1)->advert.frozen);
	bed_free(bed);
}

/* Router 4 hears nothing more from router 3, and forwards to it until its hold time is over. */
static void a_user_that_cannot_be_asked_is_waited_out(void **state)
{
	struct testbed *bed = settled_ring(0);

	bed->wires[3].loss[0] = 1;
	ant_engine_link_remove(bed->routers[3].engine, 4, bed_clock(bed, 3));
	bed_announce(bed, 2, GRACE, 0);
	bed_await(bed, 6 * ANT_SECOND, !bed->routers[2].engine);
	assert_true(bed_share(bed, 4, 0, 3) == 0);
	bed_free(bed);
}

static void set_in_range(struct testbed *bed, const char *pairs)
{
	for (int i = 0; i < bed->router_count; i++)
		bed->routers[i].deaf_to = UINT64_MAX;
	for (size_t i = 0; i < strlen(pairs); i += 3) {
		int a = pairs[i] - '0', b = pairs[i + 1] - '0';

		bed->routers[a].deaf_to &= ~(1ULL << b);
		bed->routers[b].deaf_to &= ~(1ULL << a);
	}
}

/* Radios on one channel. Nobody that router 1 hears knows that router 2 still forwards to it. */
static void on_a_shared_link_no_clearance_ends_the_wait(void **state)
{
	struct testbed *bed = bed_on_switch(6);

	set_in_range(bed, "01 12 23 34 15");
	bed_start_all(bed);
	bed_run(bed, 8 * ANT_SECOND);
	bed_crash(bed, 1);
	set_in_range(bed, "23 34 41 15");
	bed_start(bed, 1);
	bed_run(bed, 8 * ANT_SECOND);
	assert_int_equal(bed->loops, 0);
	assert_true(bed_delivers(bed, 1, bed_prefix(2)));
	bed_free(bed);
}

/* Its neighbour still offers the way to it that it had before, and has yet to pass on the logs. */
static void no_router_routes_to_its_own_ipv6_destination(void **state)
{
	struct testbed *bed = *state;

	bed->wires[BETWEEN].ipv4_only = true;
	bed_set_carrier(bed, BETWEEN, true);
	bed_originate(bed, 0, bed_prefix6(0), 0);
	bed_run(bed, 8 * ANT_SECOND);
	assert_true(ant_dest_is_ipv6(bed_route(bed, 1, bed_prefix6(0))->route.dest));
	bed_suspend(bed, 0, GRACE);
	bed_run(bed, ANT_SECOND);
	bed->wires[UPLINK].loss[0] = bed->wires[UPLINK].loss[1] = 1;
	bed_crash(bed, 0);
	bed_start(bed, 0);
	bed_run(bed, 8 * ANT_SECOND);
	bed->wires[UPLINK].loss[0] = bed->wires[UPLINK].loss[1] = 0;
	bed_await(bed, 10 * ANT_SECOND, bed_converged(bed));
	assert_int_equal(bed->loops, 0);
}

#define restart_test(test) cmocka_unit_test_setup_teardown(test, setup, teardown)

int main(void)
{
	const struct CMUnitTest tests[] = {
		restart_test(a_first_start_waits_for_no_timer),
		restart_test(a_plain_stop_costs_only_the_new_sessions),
		restart_test(after_a_crash_the_neighbours_end_the_wait),
		restart_test(a_neighbour_that_is_not_heard_is_waited_out),
		restart_test(no_new_path_crosses_a_router_that_is_away),
		restart_test(the_grace_period_ends_with_the_return_even_if_hellos_are_lost),
		cmocka_unit_test(a_graceful_restart_waits_for_its_news_to_spread),
		cmocka_unit_test(it_takes_a_round_trip_to_the_farthest_user),
		cmocka_unit_test(a_user_that_cannot_be_asked_is_waited_out),
		cmocka_unit_test(on_a_shared_link_no_clearance_ends_the_wait),
		restart_test(no_router_routes_to_its_own_ipv6_destination),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
