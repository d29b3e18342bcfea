// SPDX-License-Identifier: GPL-2.0-or-later
/* Failures, drains and restarts, on a ring of six in which router 0 reaches router 2 through 1. */
#include "tests/testbed/testbed.h"

#include "antd/engine/neighbor/internal.h"
#include "antd/engine/trail/internal.h"

enum {
	SHORT_WAY = 0,
	FAR_LINK = 1,
	LONG_WAY = 5
};

static int setup(void **state)
{
	struct testbed *bed = bed_from_pairs("01 12 23 34 45 50");

	bed_run(bed, 6 * ANT_SECOND);
	assert_true(bed_converged(bed) && bed_share(bed, 0, 2, SHORT_WAY) == 1);
	*state = bed;
	return 0;
}

static int teardown(void **state)
{
	unsigned int loops = ((struct testbed *)*state)->loops;

	bed_free(*state);
	return (int)loops;
}

static uint32_t seqno(const struct testbed *bed)
{
	return bed->routers[2].engine->self->advert.label.seqno;
}

static void a_break_is_mended_without_the_destination_or_a_withdrawal(void **state)
{
	struct testbed *bed = *state;
	unsigned int changes = bed->routers[1].route_changes;

	bed_set_carrier(bed, FAR_LINK, false);
	bed_await(bed, 15 * ANT_MS, bed_delivers(bed, 0, bed_prefix(2)));
	bed_await(bed, 30 * ANT_MS, bed_converged(bed));
	assert_int_equal(seqno(bed), 1);
	assert_int_equal(bed->routers[1].route_changes, changes);

	bed_set_carrier(bed, FAR_LINK, true);
	bed_await(bed, 10 * ANT_SECOND, bed_share(bed, 0, 2, SHORT_WAY) == 1);
}

static struct testbed *without_local_repair(struct testbed *bed)
{
	for (int i = 0; i < bed->router_count; i++) {
		bed->routers[i].config.local_repair = false;
		bed_configure(bed, i);
	}
	return bed;
}

static void a_new_number_over_a_draining_link_does_not_end_the_drain(void **state)
{
	struct testbed *bed = without_local_repair(*state);

	bed_set_draining(bed, FAR_LINK, true);
	bed_await(bed, 3 * ANT_SECOND, bed_share(bed, 1, 2, FAR_LINK) == 0);
}

static void without_local_repair_the_destination_starts_afresh(void **state)
{
	struct testbed *bed = without_local_repair(*state);
	bed_set_carrier(bed, FAR_LINK, false);
	bed_await(bed, 100 * ANT_MS, bed_converged(bed));
	assert_true(seqno(bed) > 1);
}

static void ranks_that_run_out_are_renewed(void **state)
{
	struct testbed *bed = *state;

	for (int round = 0; round < 400 && seqno(bed) == 1; round++) {
		bed_set_draining(bed, 1 + round % 2, true);
		bed_maintain(bed, 100 * ANT_MS, bed_converged(bed));
		assert_true(bed_share(bed, round % 2 ? 3 : 1, 2, 1 + round % 2) == 0);
		bed_set_draining(bed, 1 + round % 2, false);
	}
	assert_true(seqno(bed) > 1);
}

static void a_second_hop_takes_over_with_no_message(void **state)
{
	struct testbed *bed = *state;
	int backup = bed_connect(bed, 1, 2, 2 * ANT_MS);

	bed_run(bed, ANT_SECOND);
	bed->loss = 1;
	bed_set_carrier(bed, FAR_LINK, false);
	bed_await(bed, 3 * ANT_MS, bed_share(bed, 1, 2, backup) == 1);
}

static void a_failed_install_does_not_hold_up_a_repair(void **state)
{
	for (int fails_first = 0; fails_first < 2; fails_first++) {
		struct testbed *bed = bed_from_pairs("01");
		struct ant_engine *engine = bed->routers[0].engine;
		int backup = bed_connect(bed, 0, 1, 2 * ANT_MS);

		bed_run(bed, 5 * ANT_SECOND);
		bed->install_failure = 1;
		bed->install_delay = 20 * ANT_MS;
		ant_engine_reinstall(engine, 2, bed_clock(bed, 0));
		if (!fails_first)
			bed_set_carrier(bed, 0, false);
		bed_await(bed, 20 * ANT_MS, engine->stats.install_failures);
		bed->install_failure = 0;
		if (fails_first)
			bed_set_carrier(bed, 0, false);
		bed_await(bed, 20 * ANT_MS, bed_share(bed, 0, 1, backup) == 1);
		bed_free(bed);
	}
}

static void a_silent_break_is_mended(void **state)
{
	struct testbed *bed = *state;

	bed->wires[FAR_LINK].load[0] = 0.1;
	bed_run(bed, ANT_SECOND);
	bed->wires[FAR_LINK].loss[0] = bed->wires[FAR_LINK].loss[1] = 1;
	bed_await(bed, 300 * ANT_MS, bed_delivers(bed, 0, bed_prefix(2)));
}

static void a_lost_router_is_withdrawn_and_later_forgotten(void **state)
{
	struct testbed *bed = *state;

	ant_engine_leave(bed->routers[2].engine, bed_clock(bed, 2));
	bed_crash(bed, 2);
	bed_await(bed, ANT_SECOND, bed_converged(bed));
	assert_null(bed_route(bed, 5, bed_prefix(2)));
	bed_await(bed, 200 * ANT_SECOND, !ant_dest_find(bed->routers[5].engine, 3));
	assert_null(ant_prefix_find(bed->routers[5].engine, &bed->routers[2].own[0]));
	bed_start(bed, 2);
	bed_await(bed, 6 * ANT_SECOND, bed_converged(bed));
}

static void a_flapping_link_is_damped_and_then_used_again(void **state)
{
	struct testbed *bed = *state;

	for (int flap = 0; flap < 5; flap++) {
		bed_set_carrier(bed, FAR_LINK, false);
		bed_run(bed, 300 * ANT_MS);
		bed_set_carrier(bed, FAR_LINK, true);
		bed_run(bed, 300 * ANT_MS);
	}
	bed_maintain(bed, 10 * ANT_SECOND, bed_share(bed, 0, 2, LONG_WAY) == 1);
	bed_await(bed, 30 * ANT_SECOND, bed_share(bed, 0, 2, SHORT_WAY) == 1);
}

static void a_path_under_the_quality_floor_is_repaired_as_if_broken(void **state)
{
	struct testbed *bed = *state;

	assert_float_equal(ant_path_quality(0.9, 0.020), 0.3781471, 1e-6);
	/* The long way, 7.4 ms, has a quality of 0.55; the short way with 45% loss has 0.44. */
	bed->routers[0].config.quality_floor = 0.52;
	bed->routers[0].config.algorithm = ant_algorithm_find("antnet-fa");
	bed->routers[0].config.backward_ants = false;
	bed_configure(bed, 0);
	bed->wires[SHORT_WAY].load[0] = 0.1;
	bed_maintain(bed, 5 * ANT_SECOND, bed_share(bed, 0, 2, SHORT_WAY) == 1);
	ant_neighbor_find(bed->routers[0].engine, SHORT_WAY + 1, 2)->gauge.hello_loss = 0.45;
	bed_await(bed, 500 * ANT_MS, bed_share(bed, 0, 2, LONG_WAY) == 1);
}

static void a_drained_router_carries_nothing_and_nothing_is_lost(void **state)
{
	struct testbed *bed = *state;

	bed->routers[1].config.draining = true;
	bed_configure(bed, 1);
	bed_maintain(bed, 2500 * ANT_MS, bed_converged(bed));
	assert_true(bed_share(bed, 0, 2, LONG_WAY) == 1);
	assert_int_equal(bed->routers[1].events[ANT_EVENT_DRAINED], 1);
}

static void a_graceful_restart_leaves_forwarding_in_place(void **state)
{
	struct testbed *bed = *state;
	unsigned int changes = bed->routers[0].route_changes;

	bed_suspend(bed, 1, 30 * ANT_SECOND);
	bed_withdraw(bed, 3, bed_prefix(3));
	bed_maintain(bed, 10 * ANT_SECOND, bed_delivers(bed, 0, bed_prefix(2)));
	bed_start(bed, 1);
	bed_maintain(bed, 10 * ANT_SECOND,
		     bed_share(bed, 0, 2, SHORT_WAY) == 1 && bed_delivers(bed, 0, bed_prefix(2)) &&
			     bed_delivers(bed, 4, bed_prefix(1)));
	assert_true(bed_converged(bed));
	assert_int_equal(bed->routers[0].route_changes, changes + 1);
}

static void a_graceful_restart_that_never_ends_is_given_up(void **state)
{
	struct testbed *bed = *state;

	bed_suspend(bed, 1, 5 * ANT_SECOND);
	bed_await(bed, 6 * ANT_SECOND, bed_share(bed, 0, 2, LONG_WAY) == 1);
}

static void a_restarted_router_waits_for_a_neighbour_that_is_resuming(void **state)
{
	struct testbed *bed = *state;

	bed_suspend(bed, 0, 30 * ANT_SECOND);
	bed_crash(bed, 1);
	bed_set_carrier(bed, FAR_LINK, false);
	bed_start(bed, 1);
	bed_run(bed, 3 * ANT_SECOND);
	bed_start(bed, 0);
	bed_maintain(bed, 6 * ANT_SECOND, !darr_len(bed->routers[1].groups));
	bed_await(bed, 10 * ANT_SECOND, bed_converged(bed));
}

static void failed_and_lost_installs_are_made_again(void **state)
{
	struct testbed *bed = *state;

	bed->install_failure = 1;
	bed_set_carrier(bed, FAR_LINK, false);
	bed_run(bed, 2 * ANT_SECOND);
	bed->install_failure = 0;
	bed_await(bed, 5 * ANT_SECOND, bed_converged(bed));
	assert_true(bed->routers[0].engine->stats.install_failures > 2);

	darr_reset(bed->routers[0].groups);
	darr_reset(bed->routers[0].routes);
	ant_engine_reinstall(bed->routers[0].engine, 0, bed_clock(bed, 0));
	bed_await(bed, 10 * ANT_MS, bed_converged(bed));
}

#define ring_test(test) cmocka_unit_test_setup_teardown(test, setup, teardown)

int main(void)
{
	const struct CMUnitTest tests[] = {
		ring_test(a_break_is_mended_without_the_destination_or_a_withdrawal),
		ring_test(without_local_repair_the_destination_starts_afresh),
		ring_test(a_new_number_over_a_draining_link_does_not_end_the_drain),
		ring_test(ranks_that_run_out_are_renewed),
		ring_test(a_second_hop_takes_over_with_no_message),
		cmocka_unit_test(a_failed_install_does_not_hold_up_a_repair),
		ring_test(a_silent_break_is_mended),
		ring_test(a_lost_router_is_withdrawn_and_later_forgotten),
		ring_test(a_flapping_link_is_damped_and_then_used_again),
		ring_test(a_path_under_the_quality_floor_is_repaired_as_if_broken),
		ring_test(a_drained_router_carries_nothing_and_nothing_is_lost),
		ring_test(a_graceful_restart_leaves_forwarding_in_place),
		ring_test(a_graceful_restart_that_never_ends_is_given_up),
		ring_test(a_restarted_router_waits_for_a_neighbour_that_is_resuming),
		ring_test(failed_and_lost_installs_are_made_again),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
