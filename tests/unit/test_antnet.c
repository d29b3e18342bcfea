// SPDX-License-Identifier: GPL-2.0-or-later
/* The equations of the Abira thesis, against values worked out apart from the engine. */
#include "tests/unit/star.h"

#include "antd/engine/algorithm/antnet.h"

static struct ant_trip_model *model_of(struct star *star, const struct ant_algorithm *algorithm)
{
	return ant_antnet_model(star_view(star, algorithm));
}

static void three_trips(const struct ant_config *config, struct ant_trip_model *model)
{
	ant_model_add(config, model, 0.010);
	ant_model_add(config, model, 0.020);
	ant_model_add(config, model, 0.014);
}

static void equation_1_picks_destinations_by_traffic(void **state)
{
	struct star *star = *state;
	int picks[6] = {};

	ant_engine_sample(star->engine, 2, 1, 3000);
	ant_engine_sample(star->engine, 5, 2, 1000);
	ant_tick(star->engine);
	for (int i = 0; i < 20000; i++)
		picks[ant_launch_pick(star->engine)->id]++;

	/* A fifth of the ants go evenly to the four; the rest, three to one. */
	assert_float_equal(picks[2] / 20000.0, 0.05 + 0.8 * 0.75, 0.015);
	assert_float_equal(picks[5] / 20000.0, 0.05 + 0.8 * 0.25, 0.015);
	assert_float_equal(picks[3] / 20000.0, 0.05, 0.015);
	assert_int_equal(picks[1], 0);
}

static void equations_2_and_3_favour_short_queues(void **state)
{
	struct star *star = *state;
	double attraction[3];

	star->bed->wires[0].backlog[0] = 3000;
	star->bed->wires[1].backlog[0] = 1000;
	ant_attract(star_running(star, &ant_antnet), star->dest, attraction);
	assert_near(attraction[star->via[0]->slot], 0.6125);
	assert_near(attraction[star->via[1]->slot], 0.6375);
	assert_near(attraction[star->via[2]->slot], 0.65);
}

static int ants_by_wire[3];

static void count_ants(struct testbed *bed, int from, const struct ant_packet_out *packet)
{
	ants_by_wire[packet->link_id - 1]++;
}

static void launch(struct star *star, const struct ant_algorithm *algorithm, double noise)
{
	star_running(star, algorithm);
	star->engine->config.noise = noise;
	star->engine->config.queue_weight = 0;
	star->engine->config.control_share = 100;
	star->bed->tap = count_ants;
	memset(ants_by_wire, 0, sizeof(ants_by_wire));
	for (int i = 0; i < 3000; i++) {
		star->engine->now += ANT_MS;
		ant_forward_start(star->engine, star->dest, ANT_KIND_TRIP);
	}
}

static void equation_4_is_abiras_noise(void **state)
{
	launch(*state, &ant_antnet_fa, 1);
	assert_in_range(ants_by_wire[0], 1400, 1600);
	assert_in_range(ants_by_wire[2], 500, 700);
	launch(*state, &ant_abira, 1);
	for (int i = 0; i < 3; i++)
		assert_in_range(ants_by_wire[i], 900, 1100);
}

static void options_make_ants_noisy_or_greedy(void **state)
{
	struct star *star = *state;

	star->engine->config.noisy_ants = true;
	launch(star, &ant_antnet_fa, 1);
	assert_in_range(ants_by_wire[0], 900, 1100);
	star->engine->config.greedy_ants = 0.5;
	launch(star, &ant_antnet_fa, 0);
	assert_in_range(ants_by_wire[0], 2150, 2350);
}

static void equations_5_6_9_and_10_model_the_trips(void **state)
{
	const struct ant_config *config = &((struct star *)*state)->engine->config;
	struct ant_trip_model model = {};

	three_trips(config, &model);
	assert_near(model.mean, 0.011875);
	assert_near(model.variance, 9.88921875e-06);
	assert_near(model.best, 0.010);
	assert_near(ant_model_upper_limit(config, &model), 0.0135854463);
	assert_near(ant_model_reinforcement(config, &model, 0.014), 0.66596345);
	assert_near(ant_model_reinforcement(config, &model, 0.010), 1);
}

static void equation_7_forgets_the_best_after_ten_trips(void **state)
{
	const struct ant_config *config = &((struct star *)*state)->engine->config;
	struct ant_trip_model model = {};

	ant_model_add(config, &model, 0.010);
	for (int i = 0; i < 9; i++)
		ant_model_add(config, &model, 0.020);
	assert_near(model.best, 0.010);
	ant_model_add(config, &model, 0.020);
	assert_near(model.best, 0.020 - 0.010 * 0.19687440); /* the mean: 0.85^10 is left */
}

static void no_ant_erases_the_table(void **state)
{
	struct ant_config *config = &((struct star *)*state)->engine->config;

	assert_near(ant_squash(config, 1, 3), 0.3);
	assert_near(ant_squash(config, 0.5, 3), 0.0110699);
	bed_set_param(config, "squash", 0);
	assert_near(ant_squash(config, 0.5, 3), 0.15);
}

static void equation_8_reinforces_the_hop_taken(void **state)
{
	struct star *star = *state;
	const struct ant_view *view = star_view(star, &ant_antnet);

	ant_pheromone_reinforce(view, ant_host_hop(view, star->via[1]), 0.25);
	assert_pheromones(star, 0.375, 0.475, 0.15);
}

static void a_slow_subpath_is_filtered_and_a_slow_own_trip_is_not(void **state)
{
	struct star *star = *state;
	const struct ant_config *config = &star->engine->config;

	ant_model_add(config, model_of(star, &ant_antnet), 0.010);
	ant_model_add(config, model_of(star, &ant_antnet), 0.020);
	star_trip(star, &ant_antnet, 2, 0.014, false);
	assert_pheromones(star, 0.5, 0.3, 0.2);
	star_trip(star, &ant_antnet, 2, 0.014, true);
	assert_pheromones(star, 0.471007, 0.282604, 0.246389); /* r = 0.0579864 */
}

static void equation_11_raises_pheromones_to_the_data_exponent(void **state)
{
	struct star *star = *state;

	star->ways[0]->pheromone = 0.75F;
	star->ways[1]->pheromone = 0.25F;
	star->ways[2]->pheromone = 0;
	star_running(star, &ant_antnet);
	ant_pheromone_apply(star->engine, star->dest);
	assert_int_equal(star->hops[0]->weight, 254);
	assert_int_equal(star->hops[1]->weight, 68); /* 254 / 3^1.2 */
	assert_int_equal(star->hops[2]->weight, 0);
}

static void equation_12_estimates_a_crossing(void **state)
{
	struct star *star = *state;

	/* 1 ms of wire, 0.05 ms for any hop, and 12,500 + 1,000 bytes at 10 Mbit/s. */
	star->bed->wires[0].backlog[0] = 12500;
	assert_near(ant_gauge_estimate(star->engine, &star->via[0]->gauge), 0.01185);
}

static void equation_13_tells_the_other_neighbours_of_a_record(void **state)
{
	struct star *star = *state;

	star_trip(star, &ant_abira, 0, 0.010, true);
	star_trip(star, &ant_abira, 0, 0.011, true);
	star_trip(star, &ant_abira, 0, 0.009, true);
	assert_int_equal(darr_len(star->via[0]->colony->reports), 0);
	assert_int_equal(darr_len(star->via[1]->colony->reports), 2);
	assert_near(star->via[1]->colony->reports[1].time, 0.009);

	/* The best of the model's window, but no record. */
	model_of(star, &ant_abira)->best = 0.012;
	star_trip(star, &ant_abira, 0, 0.0095, true);
	assert_int_equal(darr_len(star->via[1]->colony->reports), 2);
}

static void a_communicator_counts_only_if_it_beats_the_best(void **state)
{
	struct star *star = *state;

	three_trips(&star->engine->config, model_of(star, &ant_abira));
	/* The link adds 1.85 ms. */
	star_report(star, &ant_abira, 2, &(struct ant_report){ 5, 0.009 });
	assert_pheromones(star, 0.5, 0.3, 0.2);
	star_report(star, &ant_abira, 2, &(struct ant_report){ 5, 0.008 });
	assert_pheromones(star, 0.35, 0.21, 0.44);
}

static void equations_14_to_16_penalize_and_conserve(void **state)
{
	struct star *star = *state;

	bed_set_param(&star->engine->config, "penalty", true);
	*model_of(star, &ant_abira) = (struct ant_trip_model){ 5, 5, 0.010, 0, 0.010 };
	/* Excesses of 0.5 and 0.7 go on record, at no cost. */
	star->engine->config.penalty_limit = 0;
	star_trip(star, &ant_abira, 0, 0.010 / 0.5, false);
	star_trip(star, &ant_abira, 0, 0.010 / 0.3, false);
	star->engine->config.penalty_limit = 1;

	/* The limit is 0.6 - 1.5 * 0.1; this trip's excess is 0.375. */
	star_trip(star, &ant_abira, 0, 0.016, false);
	assert_pheromones(star, 0.5, 0.3, 0.2);
	/* An excess of 0.8, cubed, takes 0.256. */
	star_trip(star, &ant_abira, 0, 0.050, false);
	assert_pheromones(star, 0.244, 0.428, 0.328);
	star->engine->config.penalty_limit = 0.1;
	star_trip(star, &ant_abira, 0, 0.050, false);
	assert_pheromones(star, 0.2196, 0.4402, 0.3402);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		star_test(equation_1_picks_destinations_by_traffic),
		star_test(equations_2_and_3_favour_short_queues),
		star_test(equation_4_is_abiras_noise),
		star_test(options_make_ants_noisy_or_greedy),
		star_test(equations_5_6_9_and_10_model_the_trips),
		star_test(equation_7_forgets_the_best_after_ten_trips),
		star_test(no_ant_erases_the_table),
		star_test(equation_8_reinforces_the_hop_taken),
		star_test(a_slow_subpath_is_filtered_and_a_slow_own_trip_is_not),
		star_test(equation_11_raises_pheromones_to_the_data_exponent),
		star_test(equation_12_estimates_a_crossing),
		star_test(equation_13_tells_the_other_neighbours_of_a_record),
		star_test(a_communicator_counts_only_if_it_beats_the_best),
		star_test(equations_14_to_16_penalize_and_conserve),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
