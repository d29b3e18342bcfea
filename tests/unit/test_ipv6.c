// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * IPv6 beside a link that cannot carry it:
 *
 *     0 --- 1 ..... 2 --- 3        wire 1, from 1 to 2, has only IPv4
 *            \     /
 *             4 - 5
 */
#include "tests/testbed/testbed.h"

#define SHORTCUT 1
#define DETOUR 3

static int setup(void **state)
{
	const int ends[][2] = { { 0, 1 }, { 1, 2 }, { 2, 3 }, { 1, 4 }, { 4, 5 }, { 5, 2 } };
	struct testbed *bed = bed_new(6, 1);

	for (size_t i = 0; i < array_size(ends); i++)
		bed_connect(bed, ends[i][0], ends[i][1], ANT_MS);
	bed->wires[SHORTCUT].ipv4_only = true;
	*state = bed;
	return 0;
}

static int teardown(void **state)
{
	bed_free(*state);
	return 0;
}

static size_t twin_count(const struct testbed *bed)
{
	struct ant_dest **dest;
	size_t count = 0;

	darr_foreach_p (bed->routers[0].engine->dests, dest)
		count += ant_dest_is_ipv6((*dest)->id) && (*dest)->routed;
	return count;
}

static void ipv6_goes_round_and_ipv4_goes_straight(void **state)
{
	struct testbed *bed = *state;

	bed_originate(bed, 3, bed_prefix6(3), 0);
	bed_start_all(bed);
	bed_await(bed, 2 * ANT_SECOND, bed_converged(bed));
	bed_maintain(bed, 5 * ANT_SECOND, bed_delivers(bed, 0, bed_prefix6(3)));
	assert_true(bed_share(bed, 1, 3, SHORTCUT) > 0.99);
	assert_int_equal(twin_count(bed), 1);
}

static void a_prefix_with_several_origins_goes_round(void **state)
{
	struct testbed *bed = *state;

	bed_originate(bed, 2, bed_prefix6(9), 0);
	bed_originate(bed, 3, bed_prefix6(9), 0);
	bed_start_all(bed);
	bed_run(bed, 3 * ANT_SECOND);
	assert_true(bed_route(bed, 0, bed_prefix6(9))->route.dest > (ANT_IPV6_BIT | ANT_SET_BIT));
	assert_true(bed_delivers(bed, 0, bed_prefix6(9)));
}

static void a_sought_prefix_goes_round(void **state)
{
	struct testbed *bed = *state;

	bed->routers[3].on_demand = true;
	bed_originate(bed, 3, bed_prefix6(3), 0);
	bed_start_all(bed);
	bed_run(bed, 2 * ANT_SECOND);
	bed_seek(bed, 0, bed_prefix6(3));
	bed_await(bed, ANT_SECOND, bed_delivers(bed, 0, bed_prefix6(3)));
}

static void twins_go_once_the_link_has_ipv6(void **state)
{
	struct testbed *bed = *state;

	bed_originate(bed, 3, bed_prefix6(3), 0);
	bed_start_all(bed);
	bed_await(bed, 2 * ANT_SECOND, twin_count(bed));
	bed->wires[SHORTCUT].ipv4_only = false;
	bed_set_carrier(bed, SHORTCUT, true);
	bed_maintain(bed, 30 * ANT_SECOND, twin_count(bed));
	bed_await(bed, 40 * ANT_SECOND, !twin_count(bed));
	bed_set_carrier(bed, DETOUR, false);
	bed_await(bed, ANT_SECOND, bed_delivers(bed, 0, bed_prefix6(3)));
}

#define twin_test(test) cmocka_unit_test_setup_teardown(test, setup, teardown)

int main(void)
{
	const struct CMUnitTest tests[] = {
		twin_test(ipv6_goes_round_and_ipv4_goes_straight),
		twin_test(a_prefix_with_several_origins_goes_round),
		twin_test(a_sought_prefix_goes_round),
		twin_test(twins_go_once_the_link_has_ipv6),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
