// SPDX-License-Identifier: GPL-2.0-or-later
/* A silent failure is found quickly, and nothing else is taken for one. */
#include "tests/unit/pair.h"

#define QUICKLY (88 * ANT_MS)

static unsigned int suspicions(const struct testbed *bed)
{
	return stats(bed, 0)->neighbors_suspected + stats(bed, 1)->neighbors_suspected;
}

static bool thrifty;

static struct testbed *loaded(void **state)
{
	struct testbed *bed = *state;

	bed->thrifty = thrifty;
	bed->wires[0].load[0] = 0.1;
	bed_run(bed, 3 * ANT_SECOND);
	return bed;
}

static void a_break_in_either_direction_is_found_at_any_moment(void **state)
{
	struct testbed *bed = loaded(state);

	for (int round = 0; round < 60; round++) {
		bed->wires[0].loss[0] = round % 3 != 0;
		bed->wires[0].loss[1] = round % 3 != 1;
		bed_await(bed, QUICKLY, ant_neighbor_is_suspect(peer(bed, 0)));
		bed->wires[0].loss[0] = bed->wires[0].loss[1] = 0;
		bed_await(bed, 200 * ANT_MS, !ant_neighbor_is_suspect(peer(bed, 0)));
		bed_run(bed, 5 * ANT_SECOND);
	}
}

/* Traffic leaves the link, hellos become rare, and so the count of those lost comes late. */
static void an_outage_is_no_loss_however_late_it_is_reported(void **state)
{
	struct testbed *bed = *state;

	for (ant_time_t outage = ANT_SECOND; outage < 2500 * ANT_MS; outage += 20 * ANT_MS) {
		loaded(state)->wires[0].load[0] = 0;
		bed->wires[0].loss[0] = bed->wires[0].loss[1] = 1;
		bed_run(bed, outage);
		bed->wires[0].loss[0] = bed->wires[0].loss[1] = 0;
		bed_run(bed, 5 * ANT_SECOND);
		assert_true(peer(bed, 0)->gauge.loss == 0 && peer(bed, 1)->gauge.loss == 0);
	}
}

static void the_link_of_a_backup_hop_is_watched_too(void **state)
{
	struct testbed *bed = bed_from_pairs("01 02 21");

	bed_run(bed, 5 * ANT_SECOND);
	for (int tick = 0; tick < 24; tick++) {
		bed_sample(bed, 0, 1, 2e6);
		bed_run(bed, 250 * ANT_MS);
	}
	assert_true(bed_share(bed, 0, 1, 1) > 0 && bed_share(bed, 0, 1, 1) < 0.01);
	bed->wires[1].loss[0] = bed->wires[1].loss[1] = 1;
	bed_await(bed, QUICKLY + bed->install_delay, bed_share(bed, 0, 1, 1) == 0);
	bed_free(bed);
}

/* Router 0 samples so many small packets a second for router `to`. */
static void trickle(struct testbed *bed, int to, int per_second, int seconds)
{
	for (int i = 0; i < per_second * seconds; i++) {
		ant_engine_sample(bed->routers[0].engine, to + 1, 1, 80);
		bed_run(bed, ANT_SECOND / per_second);
	}
}

static struct testbed *triangle(void)
{
	struct testbed *bed = bed_from_pairs("01 02 21");

	bed->thrifty = thrifty;
	bed->wires[0].counts_all = true;
	bed_run(bed, 30 * ANT_SECOND);
	return bed;
}

static void break_costs_little(struct testbed *bed)
{
	bed->wires[0].loss[0] = bed->wires[0].loss[1] = 1;
	bed_await(bed, 2 * QUICKLY, bed_delivers(bed, 0, bed_prefix(1)));
	bed_free(bed);
}

static void a_thin_flow_fails_over_as_fast_as_a_thick_one(void **state)
{
	struct testbed *bed = triangle();

	trickle(bed, 1, 10, 3);
	break_costs_little(bed);
}

static void so_does_one_that_other_traffic_keeps_from_being_sampled(void **state)
{
	struct testbed *bed = triangle();

	bed->wires[0].small_packets[0] = 10;
	trickle(bed, 2, ANT_SAMPLES_PER_SECOND, 3);
	break_costs_little(bed);
}

static bool is_probed(const struct testbed *bed, uint32_t router_id)
{
	const struct ant_engine *engine = bed->routers[0].engine;

	ant_each_neighbor (engine, neighbor)
		if (neighbor->router_id == router_id)
			return engine->now < neighbor->probing_until;
	return false;
}

static void chatter_starts_no_probes_and_they_end_with_the_flow(void **state)
{
	struct testbed *bed = triangle();

	/* BFD, say, which is not routed and so not sampled, and a ping each second. */
	bed->wires[0].small_packets[0] = 20;
	for (int second = 0; second < 20; second++) {
		trickle(bed, 1, 1, 1);
		assert_false(is_probed(bed, 2));
	}
	bed->wires[0].small_packets[0] = 0;
	trickle(bed, 1, 10, 3);
	assert_true(is_probed(bed, 2));
	/* The probes themselves are no flow, even at a router that is busy elsewhere. */
	trickle(bed, 2, ANT_SAMPLES_PER_SECOND, 10);
	assert_false(is_probed(bed, 2));
	bed_free(bed);
}

static void a_daemon_that_is_slow_to_run_is_no_failure(void **state)
{
	struct testbed *bed = loaded(state);

	for (int round = 0; round < 100; round++) {
		bed->routers[round % 2].paused_until = bed->now + 130 * ANT_MS;
		bed_run(bed, ANT_SECOND);
	}
	assert_int_equal(suspicions(bed), 0);
}

static void nor_is_a_firewall_that_drops_echoes(void **state)
{
	struct testbed *bed = *state;

	bed->drops_echoes = true;
	a_daemon_that_is_slow_to_run_is_no_failure(state);
	bed->loss = 1;
	bed_await(bed, 250 * ANT_MS, ant_neighbor_is_suspect(peer(bed, 0)));
}

static void nor_is_jitter(void **state)
{
	struct testbed *bed = *state;

	bed->jitter = 20 * ANT_MS;
	bed_maintain(loaded(state), 300 * ANT_SECOND, bed_converged(bed));
	assert_int_equal(suspicions(bed), 0);
}

static void nor_is_stray_loss_and_the_cap_holds(void **state)
{
	struct testbed *bed = *state;

	bed->loss = 0.02;
	bed_run(loaded(state), 300 * ANT_SECOND);
	assert_int_equal(suspicions(bed), 0);
	assert_true(bed->wires[0].control_bytes[0] * 8.0 / 300 < 4e6 / 100);
}

static void nor_is_a_queue_that_fills_at_once(void **state)
{
	struct testbed *bed = loaded(state);

	for (int round = 0; round < 20; round++) {
		bed->wires[0].load[0] = 1;
		bed->wires[0].backlog[0] = 60000;
		bed->wires[0].delay = 50 * ANT_MS;
		bed_run(bed, 100 * ANT_MS);
		bed->wires[0].delay = ANT_MS;
		bed_run(bed, 50 * ANT_MS);
		bed->wires[0].load[0] = 0.1;
		bed->wires[0].backlog[0] = 0;
		bed_run(bed, 60 * ANT_SECOND);
	}
	assert_int_equal(suspicions(bed), 0);
}

/* Hellos and echoes alike are dropped, and this router is told no rate. */
static void nor_is_a_bottleneck_that_passes_data(void **state)
{
	struct testbed *bed = loaded(state);

	bed->wires[0].counts_data = true;
	bed->wires[0].load[0] = 0.5;
	for (int round = 0; round < 20; round++) {
		bed->wires[0].loss[0] = 0.7;
		bed_run(bed, 2 * ANT_SECOND);
		bed->wires[0].loss[0] = 0;
		bed_run(bed, 30 * ANT_SECOND);
	}
	assert_int_equal(suspicions(bed), 0);
	bed_run(bed, 60 * ANT_SECOND);
	bed->wires[0].loss[0] = 1;
	bed_await(bed, QUICKLY, suspicions(bed));
}

static void only_a_late_hello_wakes_a_router_with_a_watchdog(void **state)
{
	struct testbed *bed = bed_from_pairs("01 12");
	struct bed_router *middle = &bed->routers[1];

	bed->thrifty = true;
	bed->wires[0].load[0] = bed->wires[1].load[0] = 0.1;
	bed_run(bed, 5 * ANT_SECOND);
	middle->wakes = 0;
	bed_run(bed, 60 * ANT_SECOND);
	/* 17 a second to send probes, and a few for discovery. */
	assert_in_range(middle->wakes, 16 * 60, 19 * 60);

	assert_int_equal(darr_len(middle->watches), 2);
	bed_set_carrier(bed, 0, false);
	assert_int_equal(darr_len(middle->watches), 1);
	bed->wires[1].load[0] = 0;
	bed_await(bed, 10 * ANT_SECOND, !darr_len(middle->watches));
	bed_free(bed);
}

static void a_break_is_found_as_soon_after_the_pace_changes(void **state)
{
	struct testbed *bed = loaded(state);

	for (ant_time_t after = 0; after < 500 * ANT_MS; after += 7 * ANT_MS) {
		bed->routers[1].config.probe_interval = 200;
		bed_configure(bed, 1);
		bed_run(bed, 10 * ANT_SECOND);
		bed->routers[1].config.probe_interval = bed->routers[0].config.probe_interval;
		bed_configure(bed, 1);
		bed_run(bed, 20 * ANT_MS + after);
		bed->loss = 1;
		bed_await(bed, QUICKLY, ant_neighbor_is_suspect(peer(bed, 0)));
		bed->loss = 0;
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		pair_test(a_break_in_either_direction_is_found_at_any_moment),
		pair_test(an_outage_is_no_loss_however_late_it_is_reported),
		cmocka_unit_test(the_link_of_a_backup_hop_is_watched_too),
		cmocka_unit_test(a_thin_flow_fails_over_as_fast_as_a_thick_one),
		cmocka_unit_test(so_does_one_that_other_traffic_keeps_from_being_sampled),
		cmocka_unit_test(chatter_starts_no_probes_and_they_end_with_the_flow),
		pair_test(a_daemon_that_is_slow_to_run_is_no_failure),
		pair_test(nor_is_a_firewall_that_drops_echoes),
		pair_test(nor_is_jitter),
		pair_test(nor_is_stray_loss_and_the_cap_holds),
		pair_test(nor_is_a_queue_that_fills_at_once),
		pair_test(nor_is_a_bottleneck_that_passes_data),
		cmocka_unit_test(only_a_late_hello_wakes_a_router_with_a_watchdog),
		pair_test(a_break_is_found_as_soon_after_the_pace_changes),
	};
	int failed = cmocka_run_group_tests_name("on its own timers", tests, NULL, NULL);

	thrifty = true;
	return failed + cmocka_run_group_tests_name("with a watchdog", tests, NULL, NULL);
}
