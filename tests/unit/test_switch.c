// SPDX-License-Identifier: GPL-2.0-or-later
/* Many routers on one segment. */
#include "tests/unit/pair.h"

#include "antd/engine/trail/internal.h"

#define FEW 8
#define CALM_RATE 5e3

static struct ant_keyring keys;

static struct testbed *settled(int routers, bool with_keys)
{
	struct testbed *bed = bed_on_switch(routers);

	keys = (struct ant_keyring){};
	ant_keyring_add(&keys, 1, "secret", 6, true, true);
	for (int i = 0; i < routers; i++) {
		bed->routers[i].keys = with_keys ? &keys : NULL;
		bed->routers[i].mtu = 1500;
	}
	bed_start_all(bed);
	bed_run(bed, 2 * ANT_SECOND);
	assert_true(bed_converged(bed));
	bed_run(bed, 8 * ANT_SECOND);
	return bed;
}

static void finish(struct testbed *bed)
{
	assert_true(bed_converged(bed));
	assert_int_equal(bed->loops, 0);
	bed_free(bed);
}

static const struct ant_neighbor *session(const struct testbed *bed, int router, int with)
{
	const struct ant_neighbor *neighbor =
		ant_neighbor_find(bed->routers[router].engine, 1, with + 1);

	return neighbor && ant_neighbor_is_up(neighbor) ? neighbor : NULL;
}

/* In bit/s, by the busiest router. */
static double most_sent(struct testbed *bed, int seconds)
{
	uint64_t most = 0;

	for (int i = 0; i < bed->router_count; i++)
		bed->routers[i].bytes_sent = 0;
	bed_run(bed, seconds * ANT_SECOND);
	for (int i = 0; i < bed->router_count; i++)
		most = MAX(most, bed->routers[i].bytes_sent);
	return 8.0 * (double)most / seconds;
}

static void stall(struct testbed *bed, int routers)
{
	for (int i = 0; i < routers; i++)
		bed->routers[i].paused_until = bed->now + 10 * ANT_SECOND + i * 10 * ANT_MS;
}

static void a_crowd_is_calm_and_stays_so_after_stalls(void **state)
{
	struct testbed *bed = settled(BED_CROWD, true);

	assert_true(most_sent(bed, 10) < CALM_RATE);
	assert_true(most_sent(bed, 10) < CALM_RATE);
	bed->routers[0].wakes = 0;
	assert_true(most_sent(bed, 10) < CALM_RATE);
	assert_in_range(bed->routers[0].wakes, 10, 60);

	stall(bed, BED_CROWD);
	assert_true(most_sent(bed, 20) < CALM_RATE);
	assert_int_equal(stats(bed, 0)->neighbors_lost, 0);

	/* These sessions do end, and must begin again. */
	stall(bed, BED_CROWD / 2);
	assert_true(most_sent(bed, 20) < 20 * CALM_RATE);
	assert_true(most_sent(bed, 10) < CALM_RATE);
	finish(bed);
}

static void the_first_to_wake_from_a_stall_starts_no_storm(void **state)
{
	struct testbed *bed = settled(2 * FEW, false);

	stall(bed, 2 * FEW);
	bed->routers[0].paused_until -= ANT_SECOND;
	bed->now = bed->routers[0].paused_until;
	/* Any packet brings the destinations up to date, before a timer has run. */
	ant_engine_configure(bed->routers[0].engine, &bed->routers[0].config, bed_clock(bed, 0));
	assert_true(most_sent(bed, 10) < 10 * CALM_RATE);
	assert_false(ant_dest_find(bed->routers[0].engine, 3)->hops[session(bed, 0, 1)->slot].told);
	finish(bed);
}

/* A cap that is spent on empty packets would never recover. */
static void costs_that_cannot_be_afforded_send_no_packet(void **state)
{
	struct testbed *bed = bed_on_switch(FEW);

	bed->wires[0].delay = 3 * ANT_MS; /* so that nothing is withheld */
	for (int i = 0; i < FEW; i++)
		bed->routers[i].config.control_share = 0.01;
	bed_start_all(bed);
	bed->wires[0].load[0] = 0.01;
	for (int tick = 0; tick < 40; tick++) {
		for (int i = 1; i < FEW; i++)
			bed_sample(bed, i, 0, 1e5);
		bed_run(bed, 250 * ANT_MS);
	}
	bed->wires[0].load[0] = 0;
	bed_run(bed, 10 * ANT_SECOND);
	assert_true(most_sent(bed, 10) < CALM_RATE);
	finish(bed);
}

/* Such as neighbour discovery for the whole crowd. */
static void stray_packets_make_no_router_ask_for_costs(void **state)
{
	struct testbed *bed = settled(FEW, false);

	bed->wires[0].load[0] = 0.01;
	bed_maintain(bed, 2 * ANT_SECOND, !ant_neighbor_says(session(bed, 1, 0), ANT_FLAG_COSTS));
	finish(bed);
}

/* The bytes that a bystander receives in 20 s. */
static double beside_a_flow(struct testbed *bed, double rate)
{
	bed->routers[FEW - 1].bytes_received = 0;
	for (int tick = 0; tick < 80; tick++) {
		if (rate > 0)
			bed_sample(bed, 0, 1, rate);
		bed_run(bed, 250 * ANT_MS);
	}
	return (double)bed->routers[FEW - 1].bytes_received;
}

static void a_flow_is_watched_and_bothers_no_bystander(void **state)
{
	struct testbed *bed = settled(2 * FEW, false);
	double idle;

	bed_run(bed, 10 * ANT_SECOND);
	idle = beside_a_flow(bed, 0);
	bed->wires[0].ends[1] = 0; /* so that the load is router 0's alone */
	bed->wires[0].load[1] = 0.5;
	assert_true(beside_a_flow(bed, 0.5 * BED_RATE) < 1.1 * idle);
	bed->routers[1].deaf_to = 1 << 0;
	bed_await(bed, 90 * ANT_MS, ant_neighbor_is_suspect(session(bed, 0, 1)));
	bed_await(bed, 2 * ANT_SECOND, bed_delivers(bed, 0, bed_prefix(1)));
	bed->routers[1].deaf_to = 0;
	finish(bed);
}

static void a_one_way_pair_is_found_out_and_routed_around(void **state)
{
	struct testbed *bed = settled(FEW, false);

	bed->routers[1].deaf_to = 1 << 0;
	bed_await(bed, 7 * ANT_SECOND, !session(bed, 0, 1) && !session(bed, 1, 0));
	bed_await(bed, 3 * ANT_SECOND, bed_converged(bed));
	bed_originate(bed, 1, bed_prefix(100), 0);
	bed_await(bed, ANT_SECOND, bed_converged(bed));
	bed_maintain(bed, 5 * ANT_SECOND, !session(bed, 0, 1) && !session(bed, 1, 0));
	bed->routers[1].deaf_to = 0;
	bed_await(bed, 3 * ANT_SECOND, session(bed, 0, 1) && session(bed, 1, 0));
	bed_run(bed, ANT_SECOND);
	finish(bed);
}

static void clients_that_hear_only_their_access_point_route_through_it(void **state)
{
	struct testbed *bed = bed_on_switch(FEW);

	for (int i = 1; i < FEW; i++)
		bed->routers[i].deaf_to = ~1ULL;
	bed_start_all(bed);
	bed_await(bed, ANT_SECOND, bed_converged(bed));
	bed_run(bed, 20 * ANT_SECOND);
	assert_true(most_sent(bed, 10) < CALM_RATE);
	assert_int_equal(stats(bed, 0)->neighbors_lost, 0);
	finish(bed);
}

static void hellos_return_when_beacons_are_lost(void **state)
{
	struct testbed *bed = settled(FEW, false);

	for (int round = 0; round < 10; round++) {
		bed->routers[0].deaf_to_multicast = round % 2 ? 0 : UINT64_MAX;
		bed_run(bed, 10100 * ANT_MS);
	}
	for (int i = 0; i < FEW; i++)
		assert_int_equal(stats(bed, i)->neighbors_lost, 0);
	assert_true(most_sent(bed, 10) < CALM_RATE);
	finish(bed);
}

static void delay_is_still_measured(void **state)
{
	struct testbed *bed = settled(FEW, false);

	assert_float_equal(session(bed, 0, 1)->gauge.delay, 100e-6, 1e-6);
	bed->wires[0].delay = ANT_MS;
	bed_run(bed, 200 * ANT_SECOND);
	assert_float_equal(session(bed, 0, 1)->gauge.delay, 1e-3, 1e-6);
	finish(bed);
}

static struct ant_frame recorded;

static void record_beacon(struct testbed *bed, int from, const struct ant_packet_out *packet)
{
	if (from != 1 || packet->to)
		return;
	recorded.length = packet->length;
	memcpy(recorded.data, packet->data, packet->length);
}

static void a_replayed_beacon_keeps_no_dead_router_alive(void **state)
{
	struct testbed *bed = settled(FEW, true);
	struct ipaddr from = bed_address(1);

	bed->tap = record_beacon;
	bed_run(bed, 2 * ANT_SECOND);
	assert_true(recorded.length);
	bed_crash(bed, 1);
	for (int replay = 0; replay < 35; replay++) {
		bed_run(bed, 100 * ANT_MS);
		ant_engine_receive(bed->routers[0].engine, 1, &from, recorded.data, recorded.length,
				   bed_clock(bed, 0), bed_clock(bed, 0));
	}
	assert_null(session(bed, 0, 1));
	bed_await(bed, 2 * ANT_SECOND, bed_converged(bed));
	bed_start(bed, 1);
	bed_await(bed, 6 * ANT_SECOND, bed_converged(bed));
	finish(bed);
}

/* Pairs come and go, and routers with them. */
static void any_pattern_of_hearing_converges_without_a_loop(void **state)
{
	struct testbed *bed = settled(FEW + 2, false);

	for (int round = 0; round < 30; round++) {
		int restarted = bed_random_below(bed, bed->router_count);

		/* A ring always holds. */
		for (int i = 0; i < bed->router_count; i++) {
			int next = (i + 1) % bed->router_count;
			int last = (i + bed->router_count - 1) % bed->router_count;
			uint64_t deaf_to = ant_random_next(&bed->random);

			for (int thinning = round % 4; thinning; thinning--)
				deaf_to &= ant_random_next(&bed->random);
			bed->routers[i].deaf_to = deaf_to & ~(1ULL << next | 1ULL << last);
		}
		if (round % 2)
			bed_crash(bed, restarted);
		else
			bed_suspend(bed, restarted, 10 * ANT_SECOND);
		bed_start(bed, restarted);
		bed_originate(bed, bed_random_below(bed, bed->router_count),
			      bed_prefix(100 + round), 0);
		bed_run(bed, 20 * ANT_SECOND);
		assert_true(bed_converged(bed));
	}
	finish(bed);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_crowd_is_calm_and_stays_so_after_stalls),
		cmocka_unit_test(the_first_to_wake_from_a_stall_starts_no_storm),
		cmocka_unit_test(costs_that_cannot_be_afforded_send_no_packet),
		cmocka_unit_test(stray_packets_make_no_router_ask_for_costs),
		cmocka_unit_test(a_flow_is_watched_and_bothers_no_bystander),
		cmocka_unit_test(a_one_way_pair_is_found_out_and_routed_around),
		cmocka_unit_test(clients_that_hear_only_their_access_point_route_through_it),
		cmocka_unit_test(hellos_return_when_beacons_are_lost),
		cmocka_unit_test(delay_is_still_measured),
		cmocka_unit_test(a_replayed_beacon_keeps_no_dead_router_alive),
		cmocka_unit_test(any_pattern_of_hearing_converges_without_a_loop),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
