// SPDX-License-Identifier: GPL-2.0-or-later
/* Gateways come and go at the ends of a chain of five routers, whose kernels are slow. */
#include "tests/testbed/testbed.h"

#define SHARED bed_prefix(50)
#define INSTALL_TIME (20 * ANT_MS)

static int setup(void **state)
{
	struct testbed *bed = bed_from_pairs("01 12 23 34");

	bed->slow_routes = true;
	bed->install_delay = INSTALL_TIME;
	bed_originate(bed, 4, SHARED, 10);
	bed_run(bed, 6 * ANT_SECOND);
	*state = bed;
	return 0;
}

static int teardown(void **state)
{
	unsigned int loops = ((struct testbed *)*state)->loops;

	bed_free(*state);
	return loops ? -1 : 0;
}

static bool all_deliver(const struct testbed *bed)
{
	for (int i = 0; i < bed->router_count; i++)
		if (!bed_delivers(bed, i, SHARED))
			return false;
	return true;
}

static ant_dest_id_t followed(const struct testbed *bed, int router)
{
	const struct bed_route *route = bed_route(bed, router, SHARED);

	return route ? route->route.dest : 0;
}

static void a_better_gateway_arrives_without_loss(void **state)
{
	struct testbed *bed = *state;

	bed_originate(bed, 0, SHARED, 1);
	bed_maintain(bed, 6 * INSTALL_TIME, all_deliver(bed));
	assert_int_equal(followed(bed, 4), 1);
}

static void an_equal_gateway_arrives_without_loss(void **state)
{
	struct testbed *bed = *state;

	bed_originate(bed, 0, SHARED, 10);
	bed_maintain(bed, 3 * ANT_SECOND, all_deliver(bed));
	assert_false(ant_dest_is_router(followed(bed, 2)));
}

static void a_metric_that_changes_loses_nothing(void **state)
{
	struct testbed *bed = *state;
	const uint32_t metrics[] = { 10, 20, 1, 10, 1, 20 };

	for (size_t i = 0; i < array_size(metrics); i++) {
		bed_originate(bed, 0, SHARED, metrics[i]);
		bed_maintain(bed, 4 * ANT_SECOND, all_deliver(bed));
	}
	assert_int_equal(followed(bed, 0), 5);
}

static void a_backup_takes_over_within_an_install_a_hop(void **state)
{
	struct testbed *bed = *state;

	bed_originate(bed, 0, SHARED, 20);
	bed_run(bed, ANT_SECOND);
	bed_withdraw(bed, 4, SHARED);
	bed_await(bed, 6 * INSTALL_TIME, all_deliver(bed));
}

static void a_gateway_that_leaves_a_set_costs_the_other_side_nothing(void **state)
{
	struct testbed *bed = *state;

	bed_originate(bed, 0, SHARED, 10);
	bed_run(bed, 5 * ANT_SECOND);
	bed_withdraw(bed, 4, SHARED);
	bed_maintain(bed, 6 * INSTALL_TIME, bed_delivers(bed, 1, SHARED));
	bed_maintain(bed, 4 * ANT_SECOND, all_deliver(bed));
}

static void a_prefix_leaves_its_covering_route_from_the_origin_outwards(void **state)
{
	struct testbed *bed = *state;
	struct prefix inner = SHARED;

	inner.prefixlen++;
	bed_originate(bed, 0, inner, 0);
	for (int ms = 0; ms < 6 * INSTALL_TIME / ANT_MS; ms++) {
		bed_run(bed, ANT_MS);
		for (int i = 2; i < bed->router_count; i++)
			assert_true(!bed_route(bed, i, inner) || bed_delivers(bed, i, inner));
	}
	assert_true(bed_delivers(bed, 4, inner));
}

static void graceful_restarts_leave_a_set_alone(void **state)
{
	struct testbed *bed = *state;

	/* The metric with which the testbed's routers start. */
	bed_originate(bed, 0, SHARED, 0);
	bed_originate(bed, 4, SHARED, 0);
	bed_run(bed, 5 * ANT_SECOND);
	for (int i = 0; i < bed->router_count; i++) {
		bed_suspend(bed, i, 30 * ANT_SECOND);
		bed_run(bed, ANT_SECOND);
		bed_start(bed, i);
		bed_maintain(bed, 12 * ANT_SECOND,
			     all_deliver(bed) && !ant_dest_is_router(followed(bed, 2)));
	}
}

static struct ant_turn turn_at(const struct testbed *bed, int router)
{
	struct prefix shared = SHARED;

	return ant_prefix_find(bed->routers[router].engine, &shared)->turn;
}

/* Whoever still holds the backup's old log may send it the prefix's packets. */
static void a_restarted_backup_goes_back_to_no_earlier_turn(void **state)
{
	struct testbed *bed = *state;

	for (int graceful = 0; graceful < 2; graceful++) {
		uint32_t turn;

		bed_originate(bed, 0, SHARED, 20);
		bed_set_carrier(bed, 0, false);
		bed_await(bed, 5 * ANT_SECOND, turn_at(bed, 0).origin == 1);
		turn = turn_at(bed, 0).time;
		bed_suspend(bed, 0, graceful * ANT_SECOND);
		bed_withdraw(bed, 0, SHARED);
		bed_start(bed, 0);
		bed_set_carrier(bed, 0, true);
		bed_await(bed, 8 * ANT_SECOND, bed_delivers(bed, 0, SHARED));
		assert_true(turn_at(bed, 0).time > turn);
		/* A log is asked for only so often. */
		bed_run(bed, 10 * ANT_SECOND);
	}
}

static void a_turn_that_nobody_claims_after_a_restart_is_dropped(void **state)
{
	struct testbed *bed = *state;
	struct prefix shared = SHARED;

	bed_suspend(bed, 4, 0);
	bed_withdraw(bed, 4, shared);
	bed_start(bed, 4);
	assert_non_null(ant_prefix_find(bed->routers[4].engine, &shared));
	bed_await(bed, 10 * ANT_SECOND, !ant_prefix_find(bed->routers[4].engine, &shared));
}

/* The backup's kernel still follows the main gateway, which has forgotten that it was one. */
static void a_restarted_router_goes_back_to_no_turn_before_anothers(void **state)
{
	enum {
		MAIN,
		MIDDLE,
		BACKUP
	};
	struct testbed *bed = bed_from_pairs("01 12 03");

	bed_originate(bed, BACKUP, SHARED, 10);
	bed_run(bed, 6 * ANT_SECOND);
	bed_originate(bed, MAIN, SHARED, 1);
	bed_run(bed, ANT_SECOND);
	bed_crash(bed, MAIN);
	bed_withdraw(bed, MAIN, SHARED);
	bed_suspend(bed, BACKUP, 60 * ANT_SECOND);
	bed_suspend(bed, MIDDLE, 0);
	bed_start_all(bed);
	bed_run(bed, 6 * ANT_SECOND);
	bed_await(bed, 10 * ANT_SECOND, bed_converged(bed));
	assert_int_equal(bed->loops, 0);
	bed_free(bed);
}

static void silence(struct testbed *bed, int wire, bool silent)
{
	bed->wires[wire].loss[0] = bed->wires[wire].loss[1] = silent;
}

static uint64_t epoch_known(const struct testbed *bed, int router, int origin)
{
	return ant_dest_find(bed->routers[router].engine, origin + 1)->prefixes->log.epoch;
}

/* One router hears a gateway's next epoch but not its last, and so still follows the backup. */
static void a_later_epoch_vouches_for_no_assignment_of_the_one_before(void **state)
{
	enum {
		BACKUP,
		TOLD,
		UNTOLD,
		MAIN
	};
	enum {
		BETWEEN = 1,
		TOLD_TO_MAIN,
		UNTOLD_TO_MAIN
	};

	for (int restarts = 0; restarts < 2; restarts++) {
		struct testbed *bed = bed_from_pairs("01 12 13 23");

		bed->slow_routes = true;
		bed_originate(bed, BACKUP, SHARED, 10);
		bed_run(bed, 6 * ANT_SECOND);
		silence(bed, BETWEEN, true);
		silence(bed, UNTOLD_TO_MAIN, true);
		bed_originate(bed, MAIN, SHARED, 1);
		bed_await(bed, ANT_SECOND, followed(bed, TOLD) == MAIN + 1);
		silence(bed, TOLD_TO_MAIN, true);
		bed_suspend(bed, MAIN, 0);
		bed_withdraw(bed, MAIN, SHARED);
		bed->routers[MAIN].epoch++;
		bed_start(bed, MAIN);
		silence(bed, UNTOLD_TO_MAIN, false);
		bed_await(bed, 2 * ANT_SECOND,
			  epoch_known(bed, UNTOLD, MAIN) > epoch_known(bed, TOLD, MAIN));
		silence(bed, BETWEEN, false);
		bed_await(bed, ANT_SECOND,
			  epoch_known(bed, UNTOLD, MAIN) == epoch_known(bed, TOLD, MAIN));
		if (restarts) {
			bed_run(bed, 300 * ANT_MS);
			bed_suspend(bed, TOLD, 60 * ANT_SECOND);
			bed_start(bed, TOLD);
		}
		bed_set_carrier(bed, TOLD_TO_MAIN, false);
		bed_run(bed, 8 * ANT_SECOND);
		bed_await(bed, 10 * ANT_SECOND, bed_converged(bed));
		assert_int_equal(bed->loops, 0);
		bed_free(bed);
	}
}

static void many_prefixes_move_with_no_trail_of_their_own(void **state)
{
	struct testbed *bed = *state;

	for (unsigned int i = 0; i < 1000; i++) {
		bed_originate(bed, 4, bed_prefix(100 + i), 10);
		bed_originate(bed, 0, bed_prefix(100 + i), 20);
	}
	bed_run(bed, 3 * ANT_SECOND);
	bed_crash(bed, 4);
	bed_set_carrier(bed, 3, false);
	bed_await(bed, 2 * ANT_SECOND, bed_delivers(bed, 3, bed_prefix(1099)));
	assert_int_equal(darr_len(bed->routers[2].engine->dests), 5);
}

/* While it waits for a destination of the next epoch, the old one takes no hop of that epoch. */
static void a_prefix_that_lags_keeps_its_epoch(void **state)
{
	enum {
		MAIN,
		NEAR,
		FAR,
		EQUAL
	};
	struct testbed *bed = bed_from_pairs("01 12 03");
	const struct ant_dest *old;

	bed_originate(bed, MAIN, SHARED, 0);
	bed_run(bed, 8 * ANT_SECOND);
	old = ant_dest_find(bed->routers[FAR].engine, MAIN + 1);
	bed_suspend(bed, MAIN, 60 * ANT_SECOND);
	bed->routers[MAIN].epoch++;
	bed_start(bed, MAIN);
	bed_originate(bed, EQUAL, SHARED, 0);
	bed_await(bed, 10 * ANT_SECOND, bed->routers[MAIN].events[ANT_EVENT_SETTLED] == 2);
	bed->install_failure = 1;
	bed_await(bed, ANT_SECOND,
		  old->prefixes->hops[0].followed.epoch == epoch_known(bed, MAIN, MAIN));
	bed_maintain(bed, ANT_SECOND, followed(bed, FAR) == old->id && old->hops[0].behind);
	bed->install_failure = 0;
	bed_await(bed, 2 * ANT_SECOND, followed(bed, FAR) > old->id && !old->hops[0].behind);
	bed_free(bed);
}

/* A router hears a new gateway's second claim before its own hop has followed the first. */
static void a_router_that_lags_vouches_for_no_claim_that_was_replaced(void **state)
{
	enum {
		OLD,
		TOLD,
		BEHIND,
		SLOW,
		NEW
	};
	enum {
		BETWEEN = 1,
		TO_SLOW,
		TOLD_TOWARDS_NEW = 4
	};

	for (ant_time_t cut = 0; cut < 300 * ANT_MS; cut += 30 * ANT_MS) {
		struct testbed *bed = bed_from_pairs("01 12 23 34 15 56 64");

		bed->wires[BETWEEN].delay = 10 * ANT_MS;
		bed->wires[TOLD_TOWARDS_NEW].delay = 8 * ANT_MS;
		bed_originate(bed, OLD, SHARED, 10);
		bed_run(bed, 8 * ANT_SECOND);
		bed->wires[TO_SLOW].delay = 200 * ANT_MS;
		bed_originate(bed, NEW, SHARED, 2);
		bed_run(bed, 100 * ANT_MS);
		assert_int_equal(followed(bed, TOLD), NEW + 1);
		assert_int_equal(followed(bed, BEHIND), OLD + 1);
		bed_originate(bed, NEW, SHARED, 1);
		bed_run(bed, cut);
		bed_set_carrier(bed, TOLD_TOWARDS_NEW, false);
		bed_await(bed, 5 * ANT_SECOND,
			  followed(bed, BEHIND) == NEW + 1 && bed_converged(bed));
		assert_int_equal(bed->loops, 0);
		bed_free(bed);
	}
}

static const struct ant_prefix *shared_at(const struct testbed *bed, int router)
{
	const struct prefix shared = SHARED;

	return ant_prefix_find(bed->routers[router].engine, &shared);
}

/* Two gateways that are cut off from each other take turns of the same time. */
static void a_turn_that_was_missed_is_told_from_one_of_the_same_time(void **state)
{
	enum {
		FIRST,
		TORN,
		SECOND,
		THIRD
	};
	struct testbed *bed = bed_from_pairs("01 12 23");

	bed_run(bed, 8 * ANT_SECOND);
	bed_set_carrier(bed, 1, false);
	bed_originate(bed, FIRST, SHARED, 0);
	bed_originate(bed, SECOND, SHARED, 0);
	bed_run(bed, ANT_SECOND);
	assert_int_equal(shared_at(bed, TORN)->turn.time, shared_at(bed, SECOND)->turn.time);
	bed_originate(bed, THIRD, SHARED, 0);
	bed_run(bed, 2 * ANT_SECOND);
	bed->install_delay = 100 * ANT_MS;
	bed_set_carrier(bed, 1, true);
	bed_await(bed, ANT_SECOND, shared_at(bed, TORN)->awaits);
	assert_false(shared_at(bed, TORN)->on_old_route);
	bed_free(bed);
}

/* Nobody may be left to tell it of that turn, and somebody may offer an earlier one. */
static void every_turn_outlasts_restarts_in_a_row(void **state)
{
	struct testbed *bed = *state;
	struct ant_turn turn = shared_at(bed, 2)->turn;

	for (int restarts = 0; restarts < 2; restarts++) {
		bed_suspend(bed, 2, 0);
		bed_start(bed, 2);
		assert_non_null(shared_at(bed, 2));
		assert_memory_equal(&shared_at(bed, 2)->turn, &turn, sizeof(turn));
	}
}

#define chain_test(test) cmocka_unit_test_setup_teardown(test, setup, teardown)

int main(void)
{
	const struct CMUnitTest tests[] = {
		chain_test(a_better_gateway_arrives_without_loss),
		chain_test(an_equal_gateway_arrives_without_loss),
		chain_test(a_metric_that_changes_loses_nothing),
		chain_test(a_backup_takes_over_within_an_install_a_hop),
		chain_test(a_gateway_that_leaves_a_set_costs_the_other_side_nothing),
		chain_test(a_prefix_leaves_its_covering_route_from_the_origin_outwards),
		chain_test(graceful_restarts_leave_a_set_alone),
		chain_test(a_restarted_backup_goes_back_to_no_earlier_turn),
		chain_test(a_turn_that_nobody_claims_after_a_restart_is_dropped),
		cmocka_unit_test(a_restarted_router_goes_back_to_no_turn_before_anothers),
		cmocka_unit_test(a_later_epoch_vouches_for_no_assignment_of_the_one_before),
		cmocka_unit_test(a_prefix_that_lags_keeps_its_epoch),
		cmocka_unit_test(a_turn_that_was_missed_is_told_from_one_of_the_same_time),
		chain_test(every_turn_outlasts_restarts_in_a_row),
		cmocka_unit_test(a_router_that_lags_vouches_for_no_claim_that_was_replaced),
		chain_test(many_prefixes_move_with_no_trail_of_their_own),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
