// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Equals that share by their available rates: the ways to several origins, and those that are
 * sprayed over.
 */
#include "tests/testbed/testbed.h"

#include <math.h>

#define SHARED bed_prefix(50)
#define QUARTER (ANT_SECOND / 4)

static struct ant_dest *dest_of(const struct testbed *bed, int router, struct prefix prefix)
{
	return ant_dest_find(bed->routers[router].engine,
			     bed_route(bed, router, prefix)->route.dest);
}

static double share(const struct testbed *bed, int router, struct prefix prefix, int wire)
{
	return bed_share(bed, router, dest_of(bed, router, prefix)->id - 1, wire);
}

/* From router 0: one flow, which loads the wires that it is sprayed over. */
static void send_flow(struct testbed *bed, struct prefix prefix, double rate, ant_time_t duration)
{
	for (; duration > 0; duration -= QUARTER) {
		for (int i = 0; i < 50; i++)
			ant_engine_sample(bed->routers[0].engine, dest_of(bed, 0, prefix)->id, 7,
					  (uint64_t)(rate / 8 / 200));
		for (int wire = 0; bed->router_count == 2 && wire < bed->wire_count; wire++)
			bed->wires[wire].load[0] = rate / BED_RATE * share(bed, 0, prefix, wire);
		bed_run(bed, QUARTER);
	}
}

static void finish(struct testbed *bed)
{
	assert_int_equal(bed->loops, 0);
	bed_free(bed);
}

static struct testbed *with_gateways(const char *pairs, int first, int second, ant_time_t age)
{
	struct testbed *bed = bed_from_pairs(pairs);

	bed_originate(bed, first, SHARED, 0);
	bed_originate(bed, second, SHARED, 0);
	bed_run(bed, age);
	return bed;
}

/* Router 0 has a gateway next to it, and one at the end of a chain. */
static struct testbed *two_gateways(ant_time_t last_delay, uint64_t seed)
{
	struct testbed *bed = bed_new(6, seed);

	bed_connect(bed, 0, 1, ANT_MS);
	bed_connect(bed, 0, 2, ANT_MS);
	bed_connect(bed, 2, 3, ANT_MS);
	bed_connect(bed, 3, 4, ANT_MS);
	bed_connect(bed, 4, 5, last_delay);
	bed_start_all(bed);
	bed_originate(bed, 1, SHARED, 0);
	bed_originate(bed, 5, SHARED, 0);
	bed_run(bed, 20 * ANT_SECOND);
	return bed;
}

static void the_links_are_reversed_towards_a_farther_gateway_before_any_is_full(void **state)
{
	for (uint64_t seed = 1; seed <= 20; seed++) {
		struct testbed *bed = two_gateways(ANT_MS, seed);

		send_flow(bed, SHARED, 1e5, 10 * ANT_SECOND);
		assert_float_equal(share(bed, 0, SHARED, 1), 0.5, 0.1);
		finish(bed);
	}
}

static void a_gateway_that_is_far_away_gets_no_flow_while_it_is_calm(void **state)
{
	struct testbed *bed = two_gateways(40 * ANT_MS, 1);

	send_flow(bed, SHARED, 1e5, 20 * ANT_SECOND);
	assert_true(share(bed, 0, SHARED, 0) > 0.99);
	finish(bed);
}

/* Router 1 is router 0's way to gateway 2, and both have gateway 3 next to them. */
static void flows_that_a_neighbor_has_spread_are_not_spread_again(void **state)
{
	for (uint32_t in = 0; in <= 1; in++) {
		struct testbed *bed = with_gateways("01 12 03 13", 2, 3, 20 * ANT_SECOND);

		for (uint32_t i = 0; i < 200; i++)
			ant_engine_sample_passage(bed->routers[1].engine,
						  dest_of(bed, 1, SHARED)->id,
						  &(struct ant_passage){ in, 2 + i % 2 * 2, i });
		bed_run(bed, 5 * ANT_SECOND);
		assert_float_equal(share(bed, 1, SHARED, 1), in ? 0.9 : 0.5, 0.1);
		finish(bed);
	}
}

/* A burst of flows would otherwise all go to the other, and stay there. */
static void a_gateway_that_one_flow_fills_still_gets_new_ones(void **state)
{
	struct testbed *bed = with_gateways("01 02", 1, 2, 20 * ANT_SECOND);

	bed->wires[0].load[0] = 1;
	for (int tick = 0; tick < 40; tick++) {
		for (int i = 0; i < 10; i++)
			ant_engine_sample_passage(bed->routers[0].engine,
						  dest_of(bed, 0, SHARED)->id,
						  &(struct ant_passage){ .out = 1 });
		send_flow(bed, SHARED, BED_RATE, QUARTER);
	}
	assert_float_equal(share(bed, 0, SHARED, 0), 1.0 / 3, 0.05);
	finish(bed);
}

static void a_gateway_behind_another_is_reached_the_long_way(void **state)
{
	struct testbed *bed = with_gateways("01 12 03 34 42", 1, 2, 10 * ANT_SECOND);

	send_flow(bed, SHARED, 1e5, 10 * ANT_SECOND);
	assert_float_equal(share(bed, 0, SHARED, 2), 0.5, 0.1);
	finish(bed);
}

/* Routers 1 and 2 have no hosts, and 1 has gateway 4 next to it. A burst will not wait. */
static void the_way_to_a_gateway_is_ready_before_any_traffic(void **state)
{
	for (uint64_t seed = 1; seed <= 20; seed++) {
		struct testbed *bed = bed_from_pairs("01 12 23 04 14");

		bed->random.state = seed;
		bed->jitter = 100;
		for (int router = 1; router <= 2; router++)
			bed_withdraw(bed, router, bed_prefix(router));
		bed_run(bed, 10 * ANT_SECOND + bed_random_below(bed, ANT_SECOND));
		bed_originate(bed, 3, SHARED, 0);
		bed_run(bed, bed_random_below(bed, QUARTER));
		bed_originate(bed, 4, SHARED, 0);
		bed_run(bed, 4 * ANT_SECOND);
		assert_true(share(bed, 0, SHARED, 0) > 0.3 && share(bed, 1, SHARED, 1) > 0.3);
		finish(bed);
	}
}

static uint64_t installs_in(struct testbed *bed, ant_time_t duration)
{
	uint64_t installs = 0;

	for (int i = 0; i < bed->router_count; i++)
		ant_engine_clear_statistics(bed->routers[i].engine);
	bed_run(bed, duration);
	for (int i = 0; i < bed->router_count; i++)
		installs += bed->routers[i].engine->stats.installs;
	return installs;
}

static void idle_routers_do_not_pass_a_link_back_and_forth(void **state)
{
	struct testbed *bed = two_gateways(ANT_MS, 1);

	bed_run(bed, 60 * ANT_SECOND);
	assert_int_equal(installs_in(bed, 120 * ANT_SECOND), 0);
	for (int i = 0; i < bed->router_count; i++)
		assert_in_range(bed->routers[i].engine->stats.rank_requests, 0, 4);
	finish(bed);
}

/* As with_gateways(), where only router 0 has hosts. The gateways are digits. */
static struct testbed *with_transit(const char *pairs, const char *gateways, uint64_t seed)
{
	struct testbed *bed = bed_from_pairs(pairs);

	bed->random.state = seed;
	bed->jitter = 30;
	bed->install_delay = 20 * ANT_MS;
	for (int router = 1; router < bed->router_count; router++)
		bed_withdraw(bed, router, bed_prefix(router));
	bed_run(bed, 3 * ANT_SECOND + bed_random_below(bed, ANT_SECOND));
	for (; *gateways; gateways++) {
		bed_originate(bed, *gateways - '0', SHARED, 0);
		bed_run(bed, bed_random_below(bed, 2 * QUARTER));
	}
	return bed;
}

/* Router 0 must reverse two links, while the requests of others lower its label. */
static void every_way_to_a_gateway_is_soon_open(void **state)
{
	for (uint64_t seed = 1; seed <= 30; seed++) {
		struct testbed *bed = with_transit("01 12 23 04 45 06 14 46", "356", seed);

		bed_run(bed, 3 * ANT_SECOND);
		assert_true(share(bed, 0, SHARED, 0) > 0.1 && share(bed, 0, SHARED, 3) > 0.1);
		finish(bed);
	}
}

static void nor_do_routers_that_only_pass_traffic_on(void **state)
{
	static const char *const meshes[][2] = {
		{ "01 12 03 34 45 15", "25" },
		{ "01 12 03 34 34 45 15", "25" },
		{ "01 12 23 04 35 06 57 78 59 13 48 65 46", "89" },
	};

	for (uint64_t seed = 0; seed < 10 * array_size(meshes); seed++) {
		const char *const *mesh = meshes[seed % array_size(meshes)];
		struct testbed *bed = with_transit(mesh[0], mesh[1], seed);

		bed_run(bed, 60 * ANT_SECOND);
		assert_int_equal(installs_in(bed, 120 * ANT_SECOND), 0);
		finish(bed);
	}
}

/* Three wires between two routers, of which the first sprays. */
static struct testbed *bonded(ant_time_t third_delay)
{
	struct testbed *bed = bed_new(2, 1);

	bed_connect(bed, 0, 1, 2 * ANT_MS);
	bed_connect(bed, 0, 1, 7 * ANT_MS);
	bed_connect(bed, 0, 1, third_delay);
	bed_start_all(bed);
	ant_engine_set_spraying(bed->routers[0].engine, true, bed_clock(bed, 0));
	bed_run(bed, 10 * ANT_SECOND);
	return bed;
}

static struct ant_bond bond_of(const struct testbed *bed)
{
	struct ant_bond bond;

	ant_spray_bond(bed->routers[0].engine, dest_of(bed, 0, bed_prefix(1)), &bond);
	return bond;
}

static void hops_of_unequal_delay_are_bonded_from_the_nearest(void **state)
{
	struct testbed *bed = bonded(40 * ANT_MS);
	struct ant_bond bond;

	send_flow(bed, bed_prefix(1), BED_RATE / 2, 3 * QUARTER);
	bond = bond_of(bed);
	assert_int_equal(bond.count, 3);
	assert_int_equal(bond.too_near, 0);
	assert_float_equal(bond.hops[1].delay - bond.hops[0].delay, 0.005, 0.0005);
	assert_float_equal(bond.hops[2].delay - bond.hops[0].delay, 0.038, 0.002);
	assert_float_equal(bond.hops[0].neighbor->gauge.pace.rate, BED_RATE, 1);
	finish(bed);
}

static void jitter_third_wire(struct testbed *bed, int from, const struct ant_packet_out *packet)
{
	bed->wires[2].delay = ANT_MS + bed_random_below(bed, 30 * ANT_MS);
}

static void assert_third_wire_is_farthest(const struct testbed *bed)
{
	assert_int_equal(bond_of(bed).hops[2].neighbor->link->id, 3);
	assert_true(bond_of(bed).hops[2].delay > 0.015);
}

static void jitter_counts_as_delay(void **state)
{
	struct testbed *bed = bonded(ANT_MS);

	assert_int_equal(bond_of(bed).hops[0].neighbor->link->id, 3);
	bed->tap = jitter_third_wire;
	bed_run(bed, 20 * ANT_SECOND);
	assert_third_wire_is_farthest(bed);
	finish(bed);
}

/* The third wire is the nearest, and its data is counted. */
static struct testbed *lightly_loaded_bond(void)
{
	struct testbed *bed = bonded(ANT_MS);

	bed->wires[2].counts_data = true;
	send_flow(bed, bed_prefix(1), BED_RATE / 4, ANT_SECOND);
	return bed;
}

static void jitter_is_learnt_under_light_traffic(void **state)
{
	struct testbed *bed = lightly_loaded_bond();

	bed->tap = jitter_third_wire;
	send_flow(bed, bed_prefix(1), BED_RATE / 4, 5 * ANT_SECOND);
	assert_third_wire_is_farthest(bed);
	finish(bed);
}

static void a_queue_is_not_taken_for_jitter(void **state)
{
	struct testbed *bed = lightly_loaded_bond();

	bed->wires[2].delay += 50 * ANT_MS;
	send_flow(bed, bed_prefix(1), 2.9 * BED_RATE, 5 * ANT_SECOND);
	assert_int_equal(bond_of(bed).hops[0].neighbor->link->id, 3);
	assert_true(bond_of(bed).hops[0].neighbor->gauge.wait > 0.04);
	assert_true(bond_of(bed).hops[0].delay < 0.002);
	finish(bed);
}

static void a_hop_that_is_very_far_is_not(void **state)
{
	struct testbed *bed = bonded(300 * ANT_MS);

	send_flow(bed, bed_prefix(1), 1.8 * BED_RATE, 10 * ANT_SECOND);
	assert_int_equal(bond_of(bed).count, 2);
	assert_float_equal(share(bed, 0, bed_prefix(1), 2), 0, 1e-9);
	finish(bed);
}

/* A sender that goes by its least round trip would never get past them. */
static void narrow_hops_far_ahead_of_the_widest_are_left_to_thin_flows(void **state)
{
	struct testbed *bed = bonded(40 * ANT_MS);

	for (int wire = 0; wire < 2; wire++) {
		bed->wires[wire].counts_data = true;
		bed->wires[wire].hidden_limit[0] = 0.2;
	}
	send_flow(bed, bed_prefix(1), 1.2 * BED_RATE, 5 * ANT_SECOND);
	assert_int_equal(bond_of(bed).count, 3);
	assert_int_equal(bond_of(bed).too_near, 2);
	finish(bed);
}

/* Router 1 would keep the link, and router 0 would have lost a way for a moment's doubt. */
static void no_link_is_reversed_towards_where_the_traffic_comes_from(void **state)
{
	struct testbed *bed = bed_from_pairs("01 12 03 32 02");
	struct ant_engine *engine = bed->routers[1].engine;

	ant_engine_set_spraying(engine, true, bed_clock(bed, 1));
	bed_run(bed, 10 * ANT_SECOND);
	for (int i = 0; i < 40; i++) {
		bed_sample(bed, 1, 2, 1e6);
		ant_engine_sample_passage(engine, 3, &(struct ant_passage){ 1, 2 });
		bed_run(bed, QUARTER);
		assert_true(share(bed, 1, bed_prefix(2), 0) < 0.01);
	}
	finish(bed);
}

/* From router 0 through router 1 to the gateway beyond. */
static void pass_flow_on(struct testbed *bed, ant_time_t duration)
{
	for (; duration > 0; duration -= QUARTER) {
		ant_dest_id_t set = dest_of(bed, 1, SHARED)->id;

		ant_engine_sample(bed->routers[1].engine, set, 7, 10000);
		ant_engine_sample_passage(bed->routers[1].engine, set,
					  &(struct ant_passage){ 1, 2 });
		send_flow(bed, SHARED, 1e5, QUARTER);
	}
}

static void nor_is_it_towards_another_gateway(void **state)
{
	struct testbed *bed = with_gateways("01 12 03", 2, 3, 10 * ANT_SECOND);

	send_flow(bed, SHARED, 1e5, 10 * ANT_SECOND);
	for (int i = 0; i < 40; i++) {
		ant_dest_id_t set = dest_of(bed, 1, SHARED)->id;

		ant_engine_sample(bed->routers[1].engine, set, 7, 10000);
		ant_engine_sample_passage(bed->routers[1].engine, set,
					  &(struct ant_passage){ 1, 2 });
		bed_run(bed, QUARTER);
		assert_true(share(bed, 0, SHARED, 0) > 0.3);
	}
	finish(bed);
}

/* The repair reverses the link between routers 0 and 1, and the flows that 0 holds keep 1 busy. */
static void a_link_is_given_back_to_where_the_traffic_comes_from(void **state)
{
	for (ant_time_t outage = 100 * ANT_MS; outage < 2 * ANT_SECOND; outage += 70 * ANT_MS) {
		struct testbed *bed = with_gateways("01 12 03", 2, 3, 10 * ANT_SECOND);

		bed->install_delay = 2 * QUARTER;
		pass_flow_on(bed, 5 * ANT_SECOND);
		bed->wires[1].loss[0] = bed->wires[1].loss[1] = 1;
		pass_flow_on(bed, outage / QUARTER * QUARTER);
		bed_run(bed, outage % QUARTER);
		bed->wires[1].loss[0] = bed->wires[1].loss[1] = 0;
		pass_flow_on(bed, 10 * ANT_SECOND);
		assert_true(share(bed, 0, SHARED, 0) > 0.3);
		finish(bed);
	}
}

static void flows_stay_with_a_neighbor_while_its_kernel_answers(void **state)
{
	struct testbed *bed = with_gateways("01 02", 1, 2, 10 * ANT_SECOND);
	struct ant_next_hop hops[ANT_MAX_HOPS];

	send_flow(bed, SHARED, 1e5, 5 * ANT_SECOND);
	bed->routers[1].paused_until = bed->now + 10 * QUARTER;
	bed_maintain(bed, 3 * ANT_SECOND, ant_held_hops(bed->routers[0].engine, 2, ANT_IPV4, hops));
	send_flow(bed, SHARED, 1e5, 5 * ANT_SECOND);
	bed->wires[0].loss[0] = bed->wires[0].loss[1] = 1;
	bed_await(bed, 5 * QUARTER, !ant_held_hops(bed->routers[0].engine, 2, ANT_IPV4, hops));
	finish(bed);
}

static void each_family_is_held_on_a_neighbor_that_forwards_it(void **state)
{
	ant_each_family (off) {
		struct testbed *bed = with_gateways("01 02", 1, 2, 10 * ANT_SECOND);
		const struct ant_engine *engine = bed->routers[0].engine;
		struct ant_next_hop hops[ANT_MAX_HOPS];

		bed_originate(bed, 1, bed_prefix6(50), 0);
		bed->routers[1].forwarding_off[off] = true;
		bed_relink(bed, 1);
		bed_await(bed, 3 * ANT_SECOND, !ant_held_hops(engine, 2, off, hops));
		assert_int_equal(ant_held_hops(engine, 2, !off, hops), 1);
		finish(bed);
	}
}

static void load_moves_no_weight_where_flows_cannot_be_held(void **state)
{
	struct testbed *bed = bed_from_pairs("01 02 03 34");

	ant_engine_set_holding(bed->routers[0].engine, false);
	bed_originate(bed, 1, SHARED, 0);
	bed_originate(bed, 2, SHARED, 0);
	bed_originate(bed, 4, SHARED, 0);
	bed_run(bed, 10 * ANT_SECOND);
	bed->wires[0].load[0] = 0.98;
	for (int second = 0; second < 20; second++) {
		send_flow(bed, SHARED, BED_RATE, ANT_SECOND);
		assert_float_equal(share(bed, 0, SHARED, 0), 0.5, 1e-6);
		assert_float_equal(share(bed, 0, SHARED, 1), 0.5, 1e-6);
	}
	bed->wires[0].loss[0] = bed->wires[0].loss[1] = 1;
	bed_run(bed, 5 * ANT_SECOND);
	assert_float_equal(share(bed, 0, SHARED, 1), 1, 1e-6);
	finish(bed);
}

static void a_link_that_an_idle_neighbor_sprayed_over_is_taken_back(void **state)
{
	struct testbed *bed = bed_from_pairs("01 12 02");

	for (int router = 0; router < 2; router++) {
		ant_engine_set_spraying(bed->routers[router].engine, true, bed_clock(bed, router));
		bed_originate(bed, router, bed_prefix(20 + router), 0);
	}
	bed_run(bed, 10 * ANT_SECOND);
	for (int router = 1; router >= 0; router--) {
		for (int i = 0; i < 60; i++) {
			bed_sample(bed, router, 2, 1e6);
			bed_run(bed, QUARTER);
		}
		assert_float_equal(share(bed, router, bed_prefix(2), 0), 0.5, 0.1);
	}
	finish(bed);
}

/* Traffic that does not back off would lose far more without it. */
static void a_lossy_hop_is_left_only_if_the_rest_can_carry_the_flow(void **state)
{
	struct testbed *bed = bonded(300 * ANT_MS);

	bed->wires[1].counts_data = true;
	send_flow(bed, bed_prefix(1), 1.6 * BED_RATE, 4 * ANT_SECOND);
	bed->wires[1].data_loss[0] = 0.003;
	for (int second = 0; second < 20; second++) {
		send_flow(bed, bed_prefix(1), (second % 2 ? 1.6 : 1.3) * BED_RATE, ANT_SECOND);
		assert_int_equal(bond_of(bed).count, 2);
	}
	send_flow(bed, bed_prefix(1), 0.8 * BED_RATE, 3 * ANT_SECOND / 2);
	assert_true(share(bed, 0, bed_prefix(1), 1) < 0.01);
	finish(bed);
}

static void nothing_is_sprayed_towards_several_origins(void **state)
{
	struct testbed *bed = two_gateways(ANT_MS, 1);

	ant_engine_set_spraying(bed->routers[0].engine, true, bed_clock(bed, 0));
	send_flow(bed, SHARED, 1.8 * BED_RATE, 20 * ANT_SECOND);
	assert_true(share(bed, 0, SHARED, 1) > 0.1 && share(bed, 0, SHARED, 0) > 0.1);
	assert_false(dest_of(bed, 0, SHARED)->colony->spray.bonded);
	finish(bed);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(
			the_links_are_reversed_towards_a_farther_gateway_before_any_is_full),
		cmocka_unit_test(a_gateway_that_is_far_away_gets_no_flow_while_it_is_calm),
		cmocka_unit_test(flows_that_a_neighbor_has_spread_are_not_spread_again),
		cmocka_unit_test(a_gateway_that_one_flow_fills_still_gets_new_ones),
		cmocka_unit_test(a_gateway_behind_another_is_reached_the_long_way),
		cmocka_unit_test(the_way_to_a_gateway_is_ready_before_any_traffic),
		cmocka_unit_test(idle_routers_do_not_pass_a_link_back_and_forth),
		cmocka_unit_test(nor_do_routers_that_only_pass_traffic_on),
		cmocka_unit_test(every_way_to_a_gateway_is_soon_open),
		cmocka_unit_test(hops_of_unequal_delay_are_bonded_from_the_nearest),
		cmocka_unit_test(jitter_counts_as_delay),
		cmocka_unit_test(jitter_is_learnt_under_light_traffic),
		cmocka_unit_test(a_queue_is_not_taken_for_jitter),
		cmocka_unit_test(a_hop_that_is_very_far_is_not),
		cmocka_unit_test(narrow_hops_far_ahead_of_the_widest_are_left_to_thin_flows),
		cmocka_unit_test(no_link_is_reversed_towards_where_the_traffic_comes_from),
		cmocka_unit_test(nor_is_it_towards_another_gateway),
		cmocka_unit_test(a_link_is_given_back_to_where_the_traffic_comes_from),
		cmocka_unit_test(flows_stay_with_a_neighbor_while_its_kernel_answers),
		cmocka_unit_test(each_family_is_held_on_a_neighbor_that_forwards_it),
		cmocka_unit_test(load_moves_no_weight_where_flows_cannot_be_held),
		cmocka_unit_test(a_link_that_an_idle_neighbor_sprayed_over_is_taken_back),
		cmocka_unit_test(a_lossy_hop_is_left_only_if_the_rest_can_carry_the_flow),
		cmocka_unit_test(nothing_is_sprayed_towards_several_origins),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
