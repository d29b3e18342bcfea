// SPDX-License-Identifier: GPL-2.0-or-later
/* The default algorithm: its prices, its shift, and what it does on a network. */
#include "tests/unit/star.h"

static void send_flows(struct ant_engine *engine, ant_dest_id_t dest, uint32_t flows, double rate)
{
	for (uint32_t i = 0; i < 50; i++)
		ant_engine_sample(engine, dest, 1 + i % flows, (uint64_t)(rate / 8 / 4 / 50));
}

/* Sets the cost through each hop; all of it is delay, and none load price. */
static void set_costs(struct star *star, const double *costs, uint32_t flows)
{
	for (int i = 0; i < 3; i++) {
		star->ways[i]->cost = (float)(costs[i] - star->via[i]->gauge.price);
		star->hops[i]->advert.distance = star->ways[i]->cost;
		star->ways[i]->congestion = 0;
		star->ways[i]->headroom = 5e6F;
	}
	for (int tick = 0; tick < 4; tick++) {
		send_flows(star->engine, 5, flows, 8e6);
		ant_traffic_update(star->engine, star->dest, 0.25);
	}
}

/* The same, where all but 10 ms of each is due to load. */
static void set_loads(struct star *star, const double *costs)
{
	set_costs(star, costs, 50);
	for (int i = 0; i < 3; i++) {
		star->ways[i]->congestion = (float)(costs[i] - 0.010);
		star->hops[i]->advert.distance -= star->ways[i]->congestion;
	}
}

static void the_price_is_delay_plus_a_load_price_on_load(void **state)
{
	struct star *star = *state;

	star->via[0]->link->meter.load = 0.9 * BED_RATE;
	star->via[0]->link->meter.estimator.queue.delay = 0.004;
	star->via[0]->gauge.hello_loss = 0.035;
	ant_gauge_update(star->engine, &star->via[0]->gauge, &star->via[0]->address, 0.25);
	/* 1.85 ms at rest, 4 ms of queue, 200 ms * e^-1.6 of load price, and 2 s * 2% of loss. */
	assert_near(star->via[0]->gauge.price, 0.00185 + 0.004 + 0.0403793 + 0.040);
}

static void the_cost_is_the_mean_over_the_weights(void **state)
{
	struct star *star = *state;

	set_costs(star, (double[]){ 0.010, 0.020, 0.040 }, 50);
	star->hops[0]->weight = 200;
	star->hops[1]->weight = 0;
	star->hops[2]->weight = 100;
	ant_cost_update(star->engine, star->dest);
	assert_near(star->dest->colony->cost, 0.020);
	assert_near(ant_cost_offered(star->dest, star->via[1]), 0.020);
	assert_true(ant_cost_offered(star->dest, star->via[0]) == 0);
}

static void a_gain_in_delay_moves_traffic_at_the_pace_of_its_ratio(void **state)
{
	struct star *star = *state;
	/* The pace is 0.04 * (0.98 * 4)^2, and half of the traffic is still to go. */
	double step = -expm1(-0.04 * 3.92 * 3.92 * 0.25) * (1 + 0.05 / 0.5);

	set_costs(star, (double[]){ 0.040, 0.010, 0.010 }, 50);
	star->ways[1]->headroom = star->ways[2]->headroom = 1e9F;
	star->via[1]->gauge.headroom = star->via[2]->gauge.headroom = 1e9;
	star->ways[1]->pheromone = star->ways[2]->pheromone = 0.25F;
	star_tick(star, &ant_forager, 0.25);
	assert_pheromones(star, 0.5 * (1 - step), 0.25 * (1 + step), 0.25 * (1 + step));
}

/* What leaves the first hop in a tick, if load makes it so much dearer than the others. */
static double shed_for_load(struct star *star, double ratio)
{
	float share = star->ways[0]->pheromone;

	set_loads(star, (double[]){ 0.020 * ratio, 0.020, 0.020 });
	star_tick(star, &ant_forager, 0.25);
	return share - star->ways[0]->pheromone;
}

static void noise_in_load_moves_nothing_and_an_overload_is_left_at_once(void **state)
{
	assert_float_equal(shed_for_load(*state, 1.15), 0, 1e-6);
	assert_in_range(1000 * shed_for_load(*state, 2), 1, 6);
	assert_true(shed_for_load(*state, 2000) > 0.45);
}

static void traffic_that_keeps_coming_back_moves_ever_less(void **state)
{
	struct star *star = *state;
	double moved[12];

	for (size_t swing = 0; swing < array_size(moved); swing++) {
		float before = star->ways[0]->pheromone;

		set_loads(star, (double[]){ swing % 2 ? 0.010 : 5, swing % 2 ? 5 : 0.010, 5 });
		star_tick(star, &ant_forager, 0.25);
		moved[swing] = fabsf(star->ways[0]->pheromone - before);
	}
	assert_true(moved[10] < moved[0] / 4);
}

static void equal_paths_are_all_installed(void **state)
{
	struct star *star = *state;

	for (int wire = 0; wire < 3; wire++)
		assert_near(bed_share(star->bed, 0, 4, wire), 1 / 3.0);
}

static void an_equal_path_that_returns_is_installed_again(void **state)
{
	for (int wire = 0; wire < 6; wire++) {
		struct testbed *bed = bed_from_pairs("01 12 23 34 45 50");

		bed_run(bed, 5 * ANT_SECOND);
		bed_set_carrier(bed, wire, false);
		bed_run(bed, 5 * ANT_SECOND);
		bed_set_carrier(bed, wire, true);
		bed_await(bed, 10 * ANT_SECOND, fabs(bed_share(bed, 0, 3, 0) - 0.5) < 0.01);
		bed_free(bed);
	}
}

static void an_unmeasured_path_is_not_taken_for_a_fast_one(void **state)
{
	struct star *star = *state;

	set_costs(star, (double[]){ 0.040, 0.0407, 0.010 }, 50);
	star->ways[2]->cost_heard = 0;
	star_tick(star, &ant_forager, 0.25);
	assert_pheromones(star, 0.5, 0.3, 0.2);
}

static void one_flow_moves_only_to_a_path_that_can_hold_it(void **state)
{
	struct star *star = *state;

	set_costs(star, (double[]){ 0.040, 0.040, 0.010 }, 1);
	star_tick(star, &ant_forager, 0.25);
	assert_pheromones(star, 0.5, 0.3, 0.2);
	star->ways[2]->headroom = 20e6F;
	star->via[2]->gauge.headroom = 20e6;
	star_tick(star, &ant_forager, 0.25);
	assert_true(star->ways[2]->pheromone > 0.205);
}

/* Moving the flow that has a path to itself would only leave another path empty. */
static void of_three_flows_on_two_paths_one_of_the_pair_moves(void **state)
{
	struct star *star = *state;

	set_costs(star, (double[]){ 0.040, 0.040, 0.010 }, 3);
	star->dest->traffic.rate = 10e6;
	star->hops[0]->installed = star->hops[1]->installed = 1;
	for (uint32_t i = 0; i < 200; i++) {
		uint32_t flow = i % 2 ? 1 : i % 4;

		ant_engine_sample(star->engine, 5, flow, 1000);
		ant_engine_sample_passage(star->engine, 5,
					  &(struct ant_passage){ .out = 1 + i % 2, .flow = flow });
	}
	star_tick(star, &ant_forager, 0.25);
	assert_true(star->ways[0]->pheromone < 0.49);
	assert_float_equal(star->ways[1]->pheromone, 0.3, 1e-5);
}

static void a_destination_whose_installs_are_dear_changes_less_often(void **state)
{
	struct star *star = *state;
	uint64_t before = star->engine->stats.installs;

	ant_engine_set_install_cost(star->engine, 5, 30 * ANT_MS);
	for (int tick = 0; tick < 80; tick++) {
		for (int i = 0; i < 3; i++)
			star->ways[i]->pheromone = i == tick % 3 ? 0.8F : 0.1F;
		send_flows(star->engine, 5, 50, 8e6);
		bed_run(star->bed, ANT_TICK);
	}
	assert_in_range(star->engine->stats.installs - before, 8, 20);
}

/* Offers `load` links' worth from router 0 to router 1, over the direct wire 0 or the detour. */
static void offer(struct testbed *bed, double load, int seconds)
{
	for (int tick = 0; tick < 4 * seconds; tick++) {
		double direct = bed_share(bed, 0, 1, 0);

		bed->wires[0].load[0] = load * direct;
		for (int wire = 1; wire < bed->wire_count; wire++)
			bed->wires[wire].load[0] = load * (1 - direct);
		send_flows(bed->routers[0].engine, 2, 50, load * BED_RATE);
		bed_run(bed, ANT_TICK);
	}
}

static void load_reverses_links_to_use_a_long_detour_and_comes_back(void **state)
{
	struct testbed *bed = bed_from_pairs("01 02 23 34 45 56 61");

	bed_run(bed, 5 * ANT_SECOND);
	assert_true(bed_share(bed, 2, 1, 1) == 1 && bed_share(bed, 3, 1, 2) == 1);

	offer(bed, 1.6, 30);
	assert_float_equal(bed_share(bed, 0, 1, 0), 0.53, 0.05);
	assert_true(bed_share(bed, 2, 1, 2) == 1 && bed_share(bed, 3, 1, 3) == 1);

	offer(bed, 0.2, 30);
	assert_true(bed_share(bed, 0, 1, 0) == 1);
	assert_int_equal(bed->loops, 0);
	bed_free(bed);
}

/* The buffer of the link in use is full within a fifth of a tick. */
static void a_surge_is_spread_before_the_next_tick_is_due(void **state)
{
	struct testbed *bed = bed_from_pairs("01 02 21 01");
	struct ant_engine *engine = bed->routers[0].engine;

	bed->wires[3].delay = 3 * ANT_MS;
	bed_run(bed, 90 * ANT_SECOND);
	bed_await(bed, ANT_SECOND, engine->next_tick > engine->now + 3 * ANT_TICK);
	bed_run(bed, 2 * ANT_SHORTEST_TICK);
	assert_true(bed_share(bed, 0, 1, 0) == 1);
	bed_carry(bed, &bed->wires[0], 0);
	bed->wires[0].load[0] = 1.5;
	send_flows(engine, 2, 50, 0.15 * BED_RATE);
	ant_engine_surge(engine, bed_clock(bed, 0));
	bed_await(bed, 2 * ANT_SHORTEST_TICK, bed_share(bed, 0, 1, 0) < 0.67);
	bed_free(bed);
}

static void a_false_alarm_leaves_the_split_as_it_was(void **state)
{
	struct testbed *bed = bed_from_pairs("01 02 21");
	double share;

	bed_run(bed, 5 * ANT_SECOND);
	offer(bed, 1.6, 30);
	share = bed_share(bed, 0, 1, 0);
	bed->wires[0].loss[1] = 1;
	bed_await(bed, 400 * ANT_MS, bed_share(bed, 0, 1, 0) == 0);
	bed_run(bed, 300 * ANT_MS);
	bed->wires[0].loss[1] = 0;
	bed_await(bed, 700 * ANT_MS, fabs(bed_share(bed, 0, 1, 0) - share) < 0.03);
	bed_free(bed);
}

static void a_lossy_link_is_left(void **state)
{
	struct testbed *bed = bed_from_pairs("01 02 21");

	bed_await(bed, ANT_SECOND, bed_converged(bed));
	bed->wires[0].loss[0] = 0.15;
	offer(bed, 0.1, 40);
	assert_true(bed_share(bed, 0, 1, 0) < 0.2);
	bed_free(bed);
}

static uint64_t installs(const struct testbed *bed)
{
	uint64_t count = 0;

	for (int i = 0; i < bed->router_count; i++)
		count += bed->routers[i].engine->stats.installs;
	return count;
}

static void an_idle_network_is_still_and_keeps_probing(void **state)
{
	struct testbed *bed = bed_from_pairs("01 12 23 30 02 34 45 51");
	uint64_t before, bytes;

	bed->jitter = 200;
	bed_run(bed, 30 * ANT_SECOND);
	before = installs(bed);
	bytes = bed->wires[0].control_bytes[0];
	bed_run(bed, 300 * ANT_SECOND);
	assert_int_equal(installs(bed), before);
	assert_in_range((bed->wires[0].control_bytes[0] - bytes) * 8 / 300, 500, 3000);

	/* A link that is not in use becomes the best. */
	assert_true(bed_share(bed, 0, 2, 4) == 1);
	bed->wires[4].delay = 20 * ANT_MS;
	bed_await(bed, 70 * ANT_SECOND, bed_share(bed, 0, 2, 4) == 0);
	bed->wires[4].delay = ANT_MS;
	bed_await(bed, 5 * ANT_SECOND, bed_share(bed, 0, 2, 4) == 1);
	bed_free(bed);
}

static void a_resting_router_ticks_seldom_until_something_happens(void **state)
{
	struct testbed *bed = bed_from_pairs("01 12 20");
	const struct ant_engine *engine = bed->routers[0].engine;

	bed_await(bed, 20 * ANT_SECOND, engine->next_tick > engine->now + ANT_TICK);
	bed_set_carrier(bed, 0, false);
	bed_maintain(bed, 5 * ANT_SECOND, engine->next_tick <= engine->now + ANT_TICK);
	bed_await(bed, 20 * ANT_SECOND, engine->next_tick > engine->now + ANT_TICK);

	bed->wires[2].load[1] = 0.1;
	bed_run(bed, 2 * ANT_SECOND);
	bed_maintain(bed, 20 * ANT_SECOND, engine->next_tick <= engine->now + ANT_TICK);
	bed_free(bed);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		star_test(the_price_is_delay_plus_a_load_price_on_load),
		star_test(the_cost_is_the_mean_over_the_weights),
		star_test(a_gain_in_delay_moves_traffic_at_the_pace_of_its_ratio),
		star_test(noise_in_load_moves_nothing_and_an_overload_is_left_at_once),
		star_test(traffic_that_keeps_coming_back_moves_ever_less),
		star_test(equal_paths_are_all_installed),
		star_test(an_unmeasured_path_is_not_taken_for_a_fast_one),
		star_test(one_flow_moves_only_to_a_path_that_can_hold_it),
		star_test(a_destination_whose_installs_are_dear_changes_less_often),
		star_test(of_three_flows_on_two_paths_one_of_the_pair_moves),
		cmocka_unit_test(an_equal_path_that_returns_is_installed_again),
		cmocka_unit_test(load_reverses_links_to_use_a_long_detour_and_comes_back),
		cmocka_unit_test(a_surge_is_spread_before_the_next_tick_is_due),
		cmocka_unit_test(a_false_alarm_leaves_the_split_as_it_was),
		cmocka_unit_test(a_resting_router_ticks_seldom_until_something_happens),
		cmocka_unit_test(a_lossy_link_is_left),
		cmocka_unit_test(an_idle_network_is_still_and_keeps_probing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
