// SPDX-License-Identifier: GPL-2.0-or-later
/* Adjacencies: measurement and failure detection. */
#include "tests/unit/pair.h"

#include "antd/engine/link/internal.h"

static void delay_loss_and_load_are_measured(void **state)
{
	struct testbed *bed = *state;

	bed->wires[0].load[0] = 0.4;
	bed->wires[0].loss[0] = 0.2;
	bed_run(bed, 60 * ANT_SECOND);
	assert_float_equal(peer(bed, 0)->gauge.rtt, 0.002, 1e-5);
	assert_float_equal(peer(bed, 0)->gauge.delay, 0.001, 1e-5);
	assert_float_equal(peer(bed, 0)->gauge.loss, 0.2, 0.07);
	assert_float_equal(peer(bed, 1)->gauge.loss, 0, 1e-9);
	assert_float_equal(ant_gauge_utilization(&peer(bed, 0)->gauge), 0.4, 0.01);
}

static void a_link_that_drains_slower_than_its_rate_is_found_out(void **state)
{
	struct testbed *bed = *state;

	bed->wires[0].load[0] = 0.1;
	bed->wires[0].backlog[0] = 6000;
	bed_await(bed, 4 * ANT_SECOND, ant_gauge_utilization(&peer(bed, 0)->gauge) > 0.9);
	bed->wires[0].backlog[0] = 0;
	bed_await(bed, 130 * ANT_SECOND, peer(bed, 0)->gauge.capacity == BED_RATE);
}

static void a_one_way_link_makes_no_adjacency(void **state)
{
	struct testbed *bed = *state;

	bed->wires[0].loss[0] = 1;
	bed_await(bed, 7 * ANT_SECOND, !peer(bed, 0) && !peer(bed, 1));
	bed_maintain(bed, 10 * ANT_SECOND, !peer(bed, 0) && !peer(bed, 1));
	bed->wires[0].loss[0] = 0;
	bed_await(bed, 2 * ANT_SECOND, bed_converged(bed));
}

static void silence_in_either_direction_is_noticed_soon_under_traffic(void **state)
{
	struct testbed *bed = *state;

	bed->wires[0].load[0] = 0.1;
	for (int end = 0; end < 2; end++) {
		bed_maintain(bed, 3 * ANT_SECOND, !ant_neighbor_is_suspect(peer(bed, 0)));
		bed->wires[0].loss[end] = 1;
		bed_await(bed, 300 * ANT_MS, ant_neighbor_is_suspect(peer(bed, 0)));
		bed->wires[0].loss[end] = 0;
		bed_await(bed, 200 * ANT_MS, !ant_neighbor_is_suspect(peer(bed, 0)));
	}
	assert_int_equal(stats(bed, 0)->neighbors_lost, 0);
}

static void probes_do_not_wake_their_receiver(void **state)
{
	struct testbed *bed = bed_from_pairs("01 02 03 04");
	const struct bed_router *hub = &bed->routers[0];

	for (int wire = 0; wire < bed->wire_count; wire++)
		bed->wires[wire].load[0] = 0.1;
	bed_run(bed, 5 * ANT_SECOND);
	bed->routers[0].wakes = 0;
	ant_engine_clear_statistics(hub->engine);
	bed_run(bed, 20 * ANT_SECOND);
	assert_true(stats(bed, 0)->packets_received > 4 * 14 * 20);
	/* It wakes to send, and to see that they came, for several neighbours at a time. */
	assert_in_range(hub->wakes, 14 * 20, stats(bed, 0)->packets_received * 2 / 3);
	assert_int_equal(stats(bed, 0)->neighbors_suspected, 0);
	bed_free(bed);
}

static void hellos_that_wait_unread_start_no_probing(void **state)
{
	struct testbed *bed = bed_from_pairs("01 12 23 34");

	bed_run(bed, 20 * ANT_SECOND);
	/* Each ant leaves a router that has not read the next link since its last tick. */
	for (int round = 0; round < 30; round++) {
		ant_engine_scout(bed->routers[0].engine, 5, bed_clock(bed, 0));
		bed_run(bed, 3100 * ANT_MS);
	}
	for (int router = 0; router < bed->router_count; router++)
		ant_each_neighbor (bed->routers[router].engine, neighbor)
			assert_true(neighbor->probing_until <
				    bed_clock(bed, router) - 90 * ANT_SECOND);
	bed_free(bed);
}

static void silence_counts_from_the_arrival_and_not_from_the_reading(void **state)
{
	struct testbed *bed = *state;
	ant_time_t heard;

	bed_run(bed, 20 * ANT_SECOND);
	bed_await(bed, 2 * ANT_SECOND, !darr_len(bed->routers[0].unread));
	bed_await(bed, 2 * ANT_SECOND, darr_len(bed->routers[0].unread));
	heard = bed_clock(bed, 0);
	bed->loss = 1;
	bed_await(bed, 2 * ANT_SECOND, !darr_len(bed->routers[0].unread));
	assert_true(bed_clock(bed, 0) > heard + 10 * ANT_MS);
	assert_in_range(peer(bed, 0)->heard.packet, heard - ANT_MS, heard);
}

static void a_congested_link_is_not_a_dead_link(void **state)
{
	struct testbed *bed = *state;

	bed->wires[0].load[0] = bed->wires[0].load[1] = 1;
	bed->wires[0].backlog[0] = bed->wires[0].backlog[1] = 60000;
	bed->loss = 0.33;
	bed_maintain(bed, 300 * ANT_SECOND, bed_converged(bed));
	assert_int_equal(stats(bed, 0)->neighbors_lost, 0);
	assert_true(bed->wires[0].control_bytes[0] * 8.0 / 300 < BED_RATE / 100);
}

static void drop_large_packets(struct testbed *bed, int from, const struct ant_packet_out *packet)
{
	bed->loss = packet->length > 500;
}

static void a_neighbour_that_acknowledges_nothing_is_dropped(void **state)
{
	struct testbed *bed = *state;

	bed->tap = drop_large_packets;
	for (unsigned int i = 0; i < 100; i++)
		bed_originate(bed, 0, bed_prefix(100 + i), 0);
	bed_await(bed, 15 * ANT_SECOND, stats(bed, 0)->neighbors_lost);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		pair_test(delay_loss_and_load_are_measured),
		pair_test(a_link_that_drains_slower_than_its_rate_is_found_out),
		pair_test(a_one_way_link_makes_no_adjacency),
		pair_test(silence_in_either_direction_is_noticed_soon_under_traffic),
		cmocka_unit_test(probes_do_not_wake_their_receiver),
		cmocka_unit_test(hellos_that_wait_unread_start_no_probing),
		pair_test(silence_counts_from_the_arrival_and_not_from_the_reading),
		pair_test(a_congested_link_is_not_a_dead_link),
		pair_test(a_neighbour_that_acknowledges_nothing_is_dropped),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
