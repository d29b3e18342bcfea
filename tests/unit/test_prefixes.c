// SPDX-License-Identifier: GPL-2.0-or-later
/* Prefixes, on a chain of five routers. */
#include "tests/testbed/testbed.h"

#include "antd/engine/base/internal.h"

#define SHARED bed_prefix(50)

static int setup(void **state)
{
	struct testbed *bed = bed_from_pairs("01 12 23 34");

	bed_run(bed, 6 * ANT_SECOND);
	*state = bed;
	return 0;
}

static int teardown(void **state)
{
	bed_free(*state);
	return 0;
}

static struct prefix parse(const char *text)
{
	struct prefix prefix;

	assert_true(str2prefix(text, &prefix));
	return prefix;
}

static struct ant_route route(const struct testbed *bed, int router, struct prefix prefix)
{
	const struct bed_route *found = bed_route(bed, router, prefix);

	return found ? found->route : (struct ant_route){};
}

static size_t route_count(const struct testbed *bed, int router)
{
	return darr_len(bed->routers[router].routes);
}

static void both_families_are_carried_and_matched_by_length(void **state)
{
	struct testbed *bed = *state;
	struct prefix inside = parse("2001:db8:1::5/128"), outside = parse("2001:db8:2::5/128");

	bed_originate(bed, 4, parse("2001:db8:1::/49"), 7);
	bed_originate(bed, 3, parse("::/0"), 0);
	bed_await(bed, 50 * ANT_MS, bed_converged(bed));
	assert_int_equal(route(bed, 0, parse("2001:db8:1::/49")).metric, 7);
	assert_int_equal(ant_engine_lookup(bed->routers[0].engine, &inside), 5);
	assert_int_equal(ant_engine_lookup(bed->routers[0].engine, &outside), 4);
}

static void a_prefix_that_may_not_be_claimed_is_not_sent(void **state)
{
	struct testbed *bed = *state;

	bed_originate(bed, 4, parse("fe80::/64"), 0);
	bed_originate(bed, 4, SHARED, 0);
	bed_await(bed, 50 * ANT_MS, bed_delivers(bed, 0, SHARED));
	assert_null(bed_route(bed, 0, parse("fe80::/64")));
}

static void a_large_table_survives_loss_and_leaves_no_trace(void **state)
{
	struct testbed *bed = *state;

	bed->loss = 0.1;
	bed->jitter = ANT_MS;
	for (unsigned int i = 0; i < 1500; i++)
		bed_originate(bed, 4, bed_prefix(100 + i), i);
	bed_await(bed, 20 * ANT_SECOND, route_count(bed, 0) == 1504);
	assert_int_equal(darr_len(bed->routers[0].engine->dests), 5);
	for (unsigned int i = 0; i < 1500; i++)
		bed_withdraw(bed, 4, bed_prefix(100 + i));
	bed_await(bed, 20 * ANT_SECOND, bed->routers[0].engine->prefixes->claim_count == 5);
	assert_int_equal(route_count(bed, 0), 4);
}

static void a_restart_with_the_clock_set_back_replaces_the_old_prefixes(void **state)
{
	struct testbed *bed = *state;

	bed_crash(bed, 4);
	bed->routers[4].epoch = 1;
	bed_withdraw(bed, 4, bed_prefix(4));
	bed_originate(bed, 4, SHARED, 0);
	bed_start(bed, 4);
	bed_await(bed, 12 * ANT_SECOND,
		  bed_delivers(bed, 0, SHARED) && !bed_route(bed, 0, bed_prefix(4)));
	assert_int_equal(bed->routers[4].events[ANT_EVENT_DUPLICATE_ID], 0);
}

static void several_origins_share_a_trail_and_fail_over(void **state)
{
	struct testbed *bed = *state;

	bed_originate(bed, 0, SHARED, 0);
	bed_originate(bed, 4, SHARED, 0);
	bed_await(bed, 2 * ANT_SECOND, !ant_dest_is_router(route(bed, 3, SHARED).dest));
	bed_run(bed, 2 * ANT_SECOND);
	assert_true(bed_delivers(bed, 1, SHARED) && bed_delivers(bed, 3, SHARED));
	/* Both origins are near, and each side favours its own. */
	assert_true(bed_share(bed, 1, route(bed, 1, SHARED).dest - 1, 0) >= 0.5);
	assert_true(bed_share(bed, 3, route(bed, 3, SHARED).dest - 1, 3) >= 0.5);

	bed_set_carrier(bed, 3, false);
	bed_await(bed, 50 * ANT_MS, bed_delivers(bed, 3, SHARED));
	bed_await(bed, 2 * ANT_SECOND, route(bed, 3, SHARED).dest == 1);
}

static void origins_that_arrive_together_make_one_set(void **state)
{
	struct testbed *bed = *state;

	for (int i = 0; i < 4; i++) {
		bed_originate(bed, i, SHARED, 0);
		bed_run(bed, 100 * ANT_MS);
	}
	bed_await(bed, 2 * ANT_SECOND, !ant_dest_is_router(route(bed, 4, SHARED).dest));
	assert_int_equal(darr_len(bed->routers[0].engine->dests), 6);
}

static void the_lowest_metric_wins_and_a_link_subnet_gets_no_trail(void **state)
{
	struct testbed *bed = *state;
	struct prefix subnet = bed_prefix(51);

	bed_originate(bed, 1, SHARED, 5);
	bed_originate(bed, 4, SHARED, 4);
	for (int i = 3; i < 5; i++)
		ant_engine_originate(bed->routers[i].engine, &subnet,
				     &(struct ant_origination){ .link_subnet = true },
				     bed_clock(bed, i));
	bed_run(bed, 3 * ANT_SECOND);
	assert_int_equal(route(bed, 0, SHARED).dest, 5);
	assert_int_equal(route(bed, 0, subnet).dest, 4);
	assert_int_equal(darr_len(bed->routers[0].engine->dests), 5);
}

static void a_withdrawn_prefix_is_rejected_only_under_a_covering_route(void **state)
{
	struct testbed *bed = *state;

	bed_withdraw(bed, 3, bed_prefix(3));
	bed_await(bed, 50 * ANT_MS, !bed_route(bed, 1, bed_prefix(3)));

	bed_originate(bed, 0, parse("0.0.0.0/0"), 0);
	bed_run(bed, 50 * ANT_MS);
	bed_withdraw(bed, 4, bed_prefix(4));
	bed_run(bed, 50 * ANT_MS);
	for (int i = 1; i < 5; i++)
		assert_int_equal(route(bed, i, bed_prefix(4)).kind, ANT_ROUTE_REJECT);
	bed_await(bed, 3 * ANT_SECOND, !bed_route(bed, 1, bed_prefix(4)));
}

static void prefixes_refused_at_the_limit_come_once_it_is_raised(void **state)
{
	struct testbed *bed = *state;

	bed->routers[1].config.max_prefixes = 10;
	bed_configure(bed, 1);
	for (unsigned int i = 0; i < 20; i++)
		bed_originate(bed, 4, bed_prefix(100 + i), 0);
	bed_run(bed, 3 * ANT_SECOND);
	assert_int_equal(route_count(bed, 1), 10);
	assert_true(bed->routers[1].events[ANT_EVENT_LIMIT_REACHED]);

	bed->routers[1].config.max_prefixes = 100;
	bed_configure(bed, 1);
	bed_await(bed, 3 * ANT_SECOND, bed_converged(bed));
}

static void routers_refused_at_the_limit_come_once_it_is_raised(void **state)
{
	struct testbed *bed = *state;

	bed_crash(bed, 0);
	bed->routers[0].config.max_routers = 3;
	bed_start(bed, 0);
	bed_run(bed, 8 * ANT_SECOND);
	assert_int_equal(route_count(bed, 0), 2);

	bed->routers[0].config.max_routers = 100;
	bed_configure(bed, 0);
	bed_await(bed, 3 * ANT_SECOND, bed_converged(bed));
}

static void a_router_that_returns_at_any_time_has_its_prefixes_back(void **state)
{
	const int absences[] = { 59, 61, 179, 180, 181, 250 };
	struct testbed *bed = *state;

	for (size_t i = 0; i < array_size(absences); i++) {
		bed_set_carrier(bed, 3, false);
		bed_run(bed, absences[i] * ANT_SECOND + 500 * ANT_MS);
		bed_set_carrier(bed, 3, true);
		bed_await(bed, ANT_SECOND, bed_converged(bed));
	}
}

#define chain_test(test) cmocka_unit_test_setup_teardown(test, setup, teardown)

int main(void)
{
	const struct CMUnitTest tests[] = {
		chain_test(both_families_are_carried_and_matched_by_length),
		chain_test(a_prefix_that_may_not_be_claimed_is_not_sent),
		chain_test(a_large_table_survives_loss_and_leaves_no_trace),
		chain_test(a_restart_with_the_clock_set_back_replaces_the_old_prefixes),
		chain_test(several_origins_share_a_trail_and_fail_over),
		chain_test(origins_that_arrive_together_make_one_set),
		chain_test(the_lowest_metric_wins_and_a_link_subnet_gets_no_trail),
		chain_test(a_withdrawn_prefix_is_rejected_only_under_a_covering_route),
		chain_test(prefixes_refused_at_the_limit_come_once_it_is_raised),
		chain_test(routers_refused_at_the_limit_come_once_it_is_raised),
		chain_test(a_router_that_returns_at_any_time_has_its_prefixes_back),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
