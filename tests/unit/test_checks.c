// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Path checks. Router 0 reaches router 3 through router 1, over wire NEAR, or by a longer way
 * through router 2.
 */
#include "tests/unit/pair.h"

#include "antd/wire/codec.h"

#define NEAR 0
#define IDLE_BPS 2000

static int diamond(void **state)
{
	struct testbed *bed = bed_new(4, 1);

	bed_connect(bed, 0, 1, ANT_MS);
	bed_connect(bed, 1, 3, ANT_MS);
	bed_connect(bed, 0, 2, 20 * ANT_MS);
	bed_connect(bed, 2, 3, 20 * ANT_MS);
	bed_start_all(bed);
	bed_run(bed, 20 * ANT_SECOND);
	*state = bed;
	return 0;
}

#define diamond_test(test) cmocka_unit_test_setup_teardown(test, diamond, teardown)

static bool is_used(const struct testbed *bed)
{
	return bed_share(bed, 0, 3, NEAR) > 0.9;
}

static bool is_avoided(const struct testbed *bed)
{
	return bed_share(bed, 0, 3, NEAR) == 0 && bed_delivers(bed, 0, bed_prefix(3));
}

/* A tick of traffic from router 0 to router 3. Router 1 passes it on, or does not. */
static void carry(struct testbed *bed, bool passes)
{
	bool used = bed_share(bed, 0, 3, NEAR) > 0.5;

	bed->wires[NEAR].load[0] = used ? 0.1 : 0;
	bed->wires[2].load[0] = used ? 0 : 0.1;
	bed_sample(bed, 0, 3, 1e6);
	ant_engine_sample_passage(
		bed->routers[0].engine, 4,
		&(struct ant_passage){ .out = used ? NEAR + 1 : 3, .family = ANT_IPV4 });
	for (int step = 0; step < 5; step++) {
		bed->routers[used ? 1 : 2].forwarded[ANT_IPV4].packets += passes || !used;
		bed_run(bed, 50 * ANT_MS);
	}
}

static bool comes_true(struct testbed *bed, bool (*condition)(const struct testbed *), int seconds,
		       bool passes)
{
	for (int tick = 0; tick < 4 * seconds && !condition(bed); tick++)
		carry(bed, passes);
	return condition(bed);
}

static bool is_left(const struct testbed *bed)
{
	return !is_used(bed);
}

static bool is_blamed(const struct testbed *bed)
{
	const struct ant_neighbor *neighbor = peer(bed, 0);

	return neighbor && neighbor->link->id == NEAR + 1 && neighbor->checks->size.failed;
}

static void warm_up(struct testbed *bed)
{
	assert_false(comes_true(bed, is_left, 5, true));
}

static double idle_bps(struct testbed *bed)
{
	uint64_t *bytes = bed->wires[NEAR].control_bytes;

	bed->wires[NEAR].load[0] = bed->wires[2].load[0] = 0;
	bed_run(bed, 30 * ANT_SECOND);
	bytes[0] = bytes[1] = 0;
	bed_run(bed, 240 * ANT_SECOND);
	return 8.0 * (double)MAX(bytes[0], bytes[1]) / 240;
}

static void a_link_that_loses_large_packets_is_left_one_way_until_mended(void **state)
{
	struct testbed *bed = *state;

	for (int phase = 0; phase < 8; phase++) {
		warm_up(bed);
		bed->wires[NEAR].largest[0] = BED_MTU - 1;
		assert_true(comes_true(bed, is_avoided, 5, true));
		assert_true(bed_share(bed, 1, 0, NEAR) > 0.9);
		assert_false(comes_true(bed, is_used, 10, true));
		bed->wires[NEAR].largest[0] = BED_MTU;
		assert_true(comes_true(bed, is_used, 20, true));
	}
	assert_int_equal(bed->loops, 0);
}

static void a_new_mtu_at_either_end_is_checked_at_once(void **state)
{
	struct testbed *bed = *state;

	bed->wires[NEAR].largest[0] = bed->routers[1].mtu = 1300;
	bed_relink(bed, 1);
	bed_await(bed, 5 * ANT_SECOND, is_avoided(bed));
	assert_true(idle_bps(bed) < IDLE_BPS);
	bed->routers[0].mtu = 1300;
	bed_relink(bed, 0);
	bed_await(bed, 5 * ANT_SECOND, is_used(bed));
}

static void jumbo_frames_are_checked_under_the_cap(void **state)
{
	struct testbed *bed = *state;

	bed->routers[0].mtu = 65535;
	bed->wires[NEAR].largest[0] = BED_MTU;
	bed->wires[NEAR].control_bytes[0] = 0;
	bed_relink(bed, 0);
	bed_run(bed, 10 * ANT_SECOND);
	assert_true(is_blamed(bed));
	assert_true(8.0 * bed->wires[NEAR].control_bytes[0] / 10 < 0.01 * BED_RATE);
	assert_true(idle_bps(bed) < IDLE_BPS);
}

static bool loses_data_class(struct testbed *bed, int from, const struct ant_packet_out *out)
{
	return !out->priority && bed_random(bed) < 0.3;
}

/* A policer that data keeps nearly empty: it passes small packets, and never a full-size one. */
static bool is_policed(struct testbed *bed, int from, const struct ant_packet_out *out)
{
	static ant_time_t last;
	static double tokens;
	double size = (double)(out->length + out->padding + ANT_PACKET_OVERHEAD);

	if (out->priority || from)
		return false;
	if (bed->now != last)
		tokens = BED_MTU * bed_random(bed);
	last = bed->now;
	if (size > tokens)
		return true;
	tokens -= size;
	return false;
}

static void neither_random_loss_nor_congestion_is_blamed_on_size(void **state)
{
	struct testbed *bed = *state;

	bed->drops = loses_data_class;
	assert_false(comes_true(bed, is_left, 1000, true));
	bed->drops = is_policed;
	assert_false(comes_true(bed, is_left, 1000, true));
}

static struct ant_frame recorded;

static void record_whole_ant(struct testbed *bed, int from, const struct ant_packet_out *out)
{
	if (from || !out->padding)
		return;
	recorded.length = out->length;
	memcpy(recorded.data, out->data, out->length);
}

static void a_check_is_signed_and_answered_only_once(void **state)
{
	struct testbed *bed = *state;
	struct ant_keyring keys = {};
	struct ipaddr from = bed_address(0);

	ant_keyring_add(&keys, 1, "secret", 6, true, true);
	bed->routers[0].keys = bed->routers[1].keys = &keys;
	bed_set_carrier(bed, 0, true);
	bed->tap = record_whole_ant;
	bed_await(bed, 70 * ANT_SECOND, recorded.length);
	bed_run(bed, ANT_SECOND);
	assert_true(stats(bed, 1)->ants_arrived > 0);
	ant_engine_clear_statistics(bed->routers[1].engine);

	for (int copy = 0; copy < 2; copy++) {
		ant_engine_receive(bed->routers[1].engine, 1, &from, recorded.data, recorded.length,
				   bed_clock(bed, 1), bed_clock(bed, 1));
		assert_int_equal(stats(bed, 1)->ants_arrived, 0);
		assert_int_equal(stats(bed, 1)->packets_unauthentic, copy);
		recorded.data[ANT_WIRE_PREFIX + 4] ^= 1;
	}
}

static void set_forwarding(struct testbed *bed, enum ant_family family, bool on)
{
	bed->routers[1].forwarding_off[family] = !on;
	bed_relink(bed, 1);
}

static void a_router_with_forwarding_off_is_avoided_but_reached(void **state)
{
	struct testbed *bed = *state;

	set_forwarding(bed, ANT_IPV4, false);
	bed_await(bed, 2 * ANT_SECOND, is_avoided(bed));
	assert_true(bed_share(bed, 0, 1, NEAR) > 0.9);
	assert_true(idle_bps(bed) < IDLE_BPS);
	set_forwarding(bed, ANT_IPV4, true);
	bed_await(bed, 5 * ANT_SECOND, is_used(bed));
}

static void ipv6_forwarding_concerns_only_ipv6(void **state)
{
	struct testbed *bed = *state;
	ant_dest_id_t ipv6 = ANT_IPV6_BIT | 3;

	set_forwarding(bed, ANT_IPV6, false);
	bed_maintain(bed, 5 * ANT_SECOND, is_used(bed) && !peer(bed, 1)->transit);
	bed_originate(bed, 3, bed_prefix6(3), 0);
	bed_run(bed, 5 * ANT_SECOND);
	assert_true(is_used(bed));
	assert_int_equal(bed_route(bed, 0, bed_prefix6(3))->route.dest, ipv6 + 1);
	assert_true(bed_share(bed, 0, ipv6, 2) == 1);
}

static void set_rules(struct testbed *bed, bool stops_boomerangs, bool announced)
{
	bed->routers[1].stops_boomerangs[ANT_IPV4] = stops_boomerangs;
	bed->routers[1].forwarded[ANT_IPV4].rule_changes += announced;
}

static void a_firewall_that_drops_everything_is_avoided_until_mended(void **state)
{
	struct testbed *bed = *state;

	for (int phase = 0; phase < 8; phase++) {
		warm_up(bed);
		bed_run(bed, 30 * ANT_MS);
		set_rules(bed, true, phase % 2);
		assert_true(comes_true(bed, is_avoided, 2, false));
		assert_false(comes_true(bed, is_used, 60, false));
		set_rules(bed, false, phase % 2);
		assert_true(comes_true(bed, is_used, 20, true));
	}
}

/* As TCP's retransmissions come. */
static void a_firewall_is_found_by_traffic_that_backs_off(void **state)
{
	struct testbed *bed = *state;

	for (ant_time_t gap = 500 * ANT_MS; gap <= 8 * ANT_SECOND; gap *= 4) {
		warm_up(bed);
		set_rules(bed, true, false);
		for (int retry = 1; retry <= 2; retry++) {
			bed_run(bed, retry * gap);
			carry(bed, false);
		}
		bed_await(bed, ANT_SECOND, is_avoided(bed));
		set_rules(bed, false, false);
		assert_true(comes_true(bed, is_used, 20, true));
	}
}

static void a_firewall_from_before_the_start_is_found_by_the_first_data(void **state)
{
	struct testbed *bed = *state;

	set_rules(bed, true, false);
	bed_maintain(bed, 5 * ANT_SECOND, is_used(bed));
	assert_true(comes_true(bed, is_avoided, 2, false));
	assert_true(idle_bps(bed) < IDLE_BPS);
	/* It is mended by a rule for the data alone. */
	set_rules(bed, true, true);
	assert_true(comes_true(bed, is_used, 20, true));
	assert_false(comes_true(bed, is_left, 30, true));
}

static void a_filter_that_drops_some_traffic_moves_nothing(void **state)
{
	struct testbed *bed = *state;

	/* By a rule, which all of the present traffic meets. */
	assert_false(comes_true(bed, is_left, 30, false));
	/* By its policy, after it has passed other traffic. */
	set_rules(bed, true, true);
	assert_false(comes_true(bed, is_left, 5, true));
	assert_false(comes_true(bed, is_left, 30, false));
}

/* It has told of data long gone, and is not there to send the boomerang ants that would show it. */
static void a_neighbor_that_stands_still_closes_no_firewall(void **state)
{
	struct testbed *bed = *state;

	for (int phase = 0; phase < 4; phase++) {
		warm_up(bed);
		bed_run(bed, ANT_SECOND + phase * 60 * ANT_MS);
		for (int offers = 0; offers < 2; offers++) {
			ant_engine_sample_passage(
				bed->routers[0].engine, 4,
				&(struct ant_passage){ .out = NEAR + 1, .family = ANT_IPV4 });
			bed_await(bed, ANT_SECOND, !peer(bed, 0)->transit);
		}
		bed->routers[0].paused_until = bed->now + ANT_SECOND;
		bed_maintain(bed, 3 * ANT_SECOND,
			     bed->routers[1].engine->checks->firewalls[ANT_IPV4].state !=
				     ANT_FIREWALL_CLOSED);
	}
}

static void without_the_ants_neither_fault_is_found(void **state)
{
	struct testbed *bed = *state;

	for (int i = 0; i < 2; i++) {
		bed->routers[i].config.backward_ants = false;
		bed_configure(bed, i);
	}
	bed->wires[NEAR].largest[0] = 1300;
	set_rules(bed, true, true);
	assert_false(comes_true(bed, is_left, 30, false));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		diamond_test(a_link_that_loses_large_packets_is_left_one_way_until_mended),
		diamond_test(a_new_mtu_at_either_end_is_checked_at_once),
		diamond_test(jumbo_frames_are_checked_under_the_cap),
		diamond_test(neither_random_loss_nor_congestion_is_blamed_on_size),
		pair_test(a_check_is_signed_and_answered_only_once),
		diamond_test(a_router_with_forwarding_off_is_avoided_but_reached),
		diamond_test(ipv6_forwarding_concerns_only_ipv6),
		diamond_test(a_firewall_that_drops_everything_is_avoided_until_mended),
		diamond_test(a_firewall_is_found_by_traffic_that_backs_off),
		diamond_test(a_firewall_from_before_the_start_is_found_by_the_first_data),
		diamond_test(a_filter_that_drops_some_traffic_moves_nothing),
		diamond_test(a_neighbor_that_stands_still_closes_no_firewall),
		diamond_test(without_the_ants_neither_fault_is_found),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
