// SPDX-License-Identifier: GPL-2.0-or-later
/* Spare and backup hops, on a triangle: router 0 sends to router 1, and could go through 2. */
#include "tests/testbed/testbed.h"

#include "antd/engine/colony/internal.h"
#include "antd/engine/neighbor/internal.h"

#define BUSY 2e6
#define BACKUP_SHARE (1.0 / (ANT_MAX_WEIGHT + 1))

enum {
	DIRECT,
	ASIDE,
	ONWARD
};

static int setup(void **state)
{
	struct testbed *bed = bed_from_pairs("01 02 21");

	bed_run(bed, 5 * ANT_SECOND);
	*state = bed;
	return 0;
}

static int teardown(void **state)
{
	unsigned int loops = ((struct testbed *)*state)->loops;

	bed_free(*state);
	return (int)loops;
}

/* Traffic for router 1 leaves from the first `senders` of routers 0 and 2. */
static void send_to_1(struct testbed *bed, int senders, int seconds)
{
	for (uint32_t flow = 0; flow < 10U * seconds; flow++) {
		for (size_t i = 0; i < (size_t)senders; i++)
			ant_engine_sample(bed->routers[2 * i].engine, 2, flow, 100);
		bed_run(bed, 100 * ANT_MS);
	}
}

static void a_backup_is_made_feasible_before_it_is_needed(void **state)
{
	struct testbed *bed = *state;

	send_to_1(bed, 1, 2);
	assert_true(bed_share(bed, 0, 1, 0) == 1);
	bed->loss = 1;
	bed_set_carrier(bed, 0, false);
	bed_await(bed, bed->install_delay, bed_share(bed, 0, 1, 1) == 1);
}

static void two_busy_routers_do_not_fight_over_a_backup(void **state)
{
	struct testbed *bed = *state;
	const struct ant_engine *engine = bed->routers[0].engine;

	send_to_1(bed, 2, 120);
	assert_int_equal(ant_dest_find(engine, 2)->advert.label.rank, 256);
	assert_in_range(engine->stats.rank_requests, 1, 12);
}

/* Returns the share that then goes aside. */
static double send_for(struct testbed *bed, double rate, int seconds)
{
	for (int tick = 0; tick < 4 * seconds; tick++) {
		bed_sample(bed, 0, 1, rate);
		bed_run(bed, 250 * ANT_MS);
	}
	return bed_share(bed, 0, 1, ASIDE);
}

static void a_busy_hop_has_a_backup_while_it_is_busy(void **state)
{
	struct testbed *bed = *state;

	assert_true(send_for(bed, BUSY / 10, 5) == 0);
	assert_true(send_for(bed, BUSY, 3) == BACKUP_SHARE);
	bed_await(bed, 6 * ANT_SECOND, bed_share(bed, 0, 1, ASIDE) == 0);
}

static void a_backup_has_the_least_share_whatever_the_split_was(void **state)
{
	struct testbed *bed = *state;
	struct ant_engine *engine = bed->routers[0].engine;

	ant_dest_find(engine, 2)->hops[ant_neighbor_find(engine, DIRECT + 1, 2)->slot].weight = 9;
	assert_true(send_for(bed, BUSY, 3) == BACKUP_SHARE);
}

static void a_sliver_of_a_router_s_traffic_gets_no_backup(void **state)
{
	struct testbed *bed = *state;

	for (int second = 0; second < 5; second++) {
		bed_sample(bed, 0, 2, 4 * 200 * BUSY);
		assert_true(send_for(bed, BUSY, 1) == 0);
	}
}

static void settings_that_ask_for_one_path_get_one(void **state)
{
	struct testbed *bed = *state;
	struct ant_config *config = &bed->routers[0].config, defaults = *config;

	for (int setting = 0; setting < 3; setting++) {
		*config = defaults;
		bed_configure(bed, 0);
		assert_true(send_for(bed, BUSY, 4) == BACKUP_SHARE);
		config->local_repair = setting != 0;
		config->maximum_paths = setting == 1 ? 1 : defaults.maximum_paths;
		config->algorithm = setting == 2 ? ant_algorithm_find("sweep") : defaults.algorithm;
		bed_configure(bed, 0);
		assert_true(send_for(bed, BUSY, 2) == 0);
	}
}

static void a_link_with_a_cost_is_left_alone(void **state)
{
	struct testbed *bed = *state;
	struct ant_engine *engine = bed->routers[0].engine;
	struct ant_link_config link = ant_link_find(engine, ASIDE + 1)->config;

	assert_true(send_for(bed, BUSY, 4) == BACKUP_SHARE);
	link.cost_us = 1;
	ant_engine_link_set(engine, ASIDE + 1, &link, bed_clock(bed, 0));
	for (int second = 0; second < 40; second++)
		assert_true(send_for(bed, BUSY, 1) == 0);
}

static void a_path_without_headroom_for_the_traffic_is_no_backup(void **state)
{
	assert_true(send_for(*state, 10 * BED_RATE, 5) == 0);
}

static void a_backup_that_becomes_dear_is_dismissed_for_a_while(void **state)
{
	struct testbed *bed = *state;

	assert_true(send_for(bed, BUSY, 4) == BACKUP_SHARE);
	bed->wires[ASIDE].load[0] = 0.9;
	assert_true(send_for(bed, BUSY, 4) == 0);
	bed->wires[ASIDE].load[0] = 0;
	assert_true(send_for(bed, BUSY, 20) == 0);
	assert_true(send_for(bed, BUSY, 15) == BACKUP_SHARE);
}

static void a_backup_gives_way_when_its_neighbour_needs_the_link(void **state)
{
	struct testbed *bed = *state;
	const struct ant_engine *engine = bed->routers[0].engine;

	assert_true(send_for(bed, BUSY, 4) == BACKUP_SHARE);
	assert_true(ant_cost_offered(ant_dest_find(engine, 2),
				     ant_neighbor_find(engine, ASIDE + 1, 3)) > 0);
	/* Slow enough for router 2 to prefer router 0, and not so slow as to be dismissed. */
	bed->wires[ONWARD].delay = 6 * ANT_MS;
	ant_neighbor_find(bed->routers[2].engine, ONWARD + 1, 2)->gauge.least_rtt.rotated = 0;
	send_for(bed, BUSY, 8);
	assert_true(bed_share(bed, 2, 1, ASIDE) == 1);
	assert_int_equal(ant_dest_find(engine, 2)->colony->backup_dismissed, 0);
}

#define triangle_test(test) cmocka_unit_test_setup_teardown(test, setup, teardown)

int main(void)
{
	const struct CMUnitTest tests[] = {
		triangle_test(a_backup_is_made_feasible_before_it_is_needed),
		triangle_test(two_busy_routers_do_not_fight_over_a_backup),
		triangle_test(a_busy_hop_has_a_backup_while_it_is_busy),
		triangle_test(a_backup_has_the_least_share_whatever_the_split_was),
		triangle_test(a_sliver_of_a_router_s_traffic_gets_no_backup),
		triangle_test(settings_that_ask_for_one_path_get_one),
		triangle_test(a_link_with_a_cost_is_left_alone),
		triangle_test(a_path_without_headroom_for_the_traffic_is_no_backup),
		triangle_test(a_backup_that_becomes_dear_is_dismissed_for_a_while),
		triangle_test(a_backup_gives_way_when_its_neighbour_needs_the_link),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
