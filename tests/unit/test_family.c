// SPDX-License-Identifier: GPL-2.0-or-later
/* The equations of AntNet's relatives and options, against values worked out independently. */
#include "tests/unit/star.h"

#include "antd/engine/algorithm/antnet.h"

static void trips(struct star *star, const struct ant_algorithm *algorithm, const double *times)
{
	for (int i = 0; i < 3; i++)
		star_trip(star, algorithm, i, times[i], true);
	star_tick(star, algorithm, 0.25);
}

/* An ant from router 4 that came through the second neighbour, in 1 and 3 ms. */
static ant_msg_ant visit(struct star *star, const struct ant_algorithm *algorithm, uint32_t mark)
{
	static uint32_t routers[] = { 5, 3, 1 }, times[] = { 0, 1000, 3000 };
	ant_msg_ant ant = ANT__WIRE__ANT__INIT;

	ant.kind = ANT_KIND_ONE_WAY;
	ant.n_routers = ant.n_times = 3;
	ant.routers = routers;
	ant.times = times;
	ant.hops = 2;
	ant.mark = mark;
	ant_host_notify(star_running(star, algorithm), NULL, star->via[1],
			&(struct ant_news){ ANT_NEWS_VISIT, .ant = &ant });
	return ant;
}

static void abc_lays_less_with_age_and_congestion(void **state)
{
	struct star *star = *state;

	/* 30% spare adds floor(80 e^-2.25) = 8; at an age of 16 the deposit is 0.01. */
	star->via[1]->link->meter.load = 0.7 * BED_RATE;
	assert_int_equal(visit(star, &ant_abc, 6).mark, 14);
	assert_pheromones(star, 0.5 / 1.01, 0.31 / 1.01, 0.2 / 1.01);
}

static void uniform_ants_lay_by_the_inverse_cost(void **state)
{
	visit(*state, &ant_uniform, 0);
	assert_pheromones(*state, 0.5 / 1.025, 0.325 / 1.025, 0.2 / 1.025);
}

/* Of the first hop, from its pheromone beside that of the second, which takes 20 ms. */
static double learned_delay(struct star *star)
{
	star_tick(star, &ant_asr, 0.25);
	return 0.020 * pow(star->ways[1]->pheromone / star->ways[0]->pheromone, 0.25);
}

static void asr_learns_with_momentum(void **state)
{
	struct star *star = *state;

	trips(star, &ant_asr, (double[]){ 0.010, 0.020, 0.020 });
	assert_pheromones(star, 16 / 18.0, 1 / 18.0, 1 / 18.0);
	star_trip(star, &ant_asr, 0, 0.020, true);
	assert_near(learned_delay(star), 0.0124);
	/* 12.4 + 0.3 * (0.8 * 7.6 + 0.2 * 2.4) */
	star_trip(star, &ant_asr, 0, 0.020, true);
	assert_near(learned_delay(star), 0.014368);
}

static void quality_shares_by_the_root_of_delivery_over_delay(void **state)
{
	struct star *star = *state;

	star->via[2]->gauge.loss = 0.2;
	star->hops[2]->advert.loss = 0.2F;
	trips(star, &ant_quality, (double[]){ 0.010, 0.040, 0.010 });
	assert_pheromones(star, 10 / 23.0, 5 / 23.0, 8 / 23.0);
}

static void beehive_weighs_queueing_against_propagation(void **state)
{
	struct star *star = *state;
	const double queued[] = { 0, 0.010, 0.100 };

	/*
	 * With the link's 1.85 ms, each way takes 10 ms at rest: goodness 100, 100 and 10.004086.
	 */
	for (int i = 0; i < 3; i++)
		star_report(star, &ant_beehive, i,
			    &(struct ant_report){ 5, 0.00815 + queued[i], queued[i], 1, 2, 5 });
	star_tick(star, &ant_beehive, 0.25);
	assert_pheromones(star, 0.476181, 0.476181, 0.047638);
	/* Only the first copy flew on, with one hop less to go. */
	assert_int_equal(darr_len(star->via[2]->colony->reports), 1);
	assert_int_equal(darr_len(star->via[0]->colony->reports), 0);
	assert_int_equal(star->via[2]->colony->reports[0].range, 1);
}

static void the_best_bee_recruits_and_the_worst_abandons(void **state)
{
	struct star *star = *state;

	star_trip(star, &ant_ant_bee, 0, 0.010, true);
	assert_pheromones(star, 0.65, 0.21, 0.14);
	assert_int_equal(darr_len(star->via[1]->colony->reports), 1);
	star_trip(star, &ant_ant_bee, 0, 1e6, false);
	assert_pheromones(star, 0.455, 0.3075, 0.2375);
}

static void bees_of_middling_quality_sometimes_recruit_or_abandon(void **state)
{
	struct star *star = *state;
	int recruits = 0;

	for (int i = 0; i < 10000; i++) {
		*ant_antnet_model(star_view(star, &ant_ant_bee)) =
			(struct ant_trip_model){ 5, 5, 0.010, 0, 0.006 };
		star_trip(star, &ant_ant_bee, 0, 0.010, true);
		recruits += darr_len(star->via[1]->colony->reports);
		darr_reset(star->via[1]->colony->reports);
	}
	/* At a quality of 0.6, 21.6% recruit and 6.4% abandon. */
	assert_in_range(recruits, 2030, 2290);
	assert_in_range(star->engine->stats.penalties, 560, 720);
}

static void sweep_keeps_the_one_fastest_path(void **state)
{
	struct star *star = *state;

	star_running(star, &ant_sweep);
	star_trip(star, &ant_sweep, 2, 0.010, true);
	trips(star, &ant_sweep, (double[]){ 0.020, 0.030, 0.050 });
	ant_pheromone_apply(star->engine, star->dest);
	assert_int_equal(star->hops[2]->weight, 254);
	assert_int_equal(star->hops[0]->weight + star->hops[1]->weight, 0);
}

static void an_even_start_favours_a_destination_next_door(void **state)
{
	struct star *star = *state;
	struct ant_dest *next_door = ant_dest_find(star->engine, 2);

	bed_set_param(&star->engine->config, "even-start", true);
	star_tick(star, &ant_antnet, 0.25);
	assert_pheromones(star, 1 / 3.0, 1 / 3.0, 1 / 3.0);
	ant_host_tick(star->engine, next_door, 0.25);
	assert_near(next_door->colony->hops[star->via[0]->slot].pheromone, 2 / 3.0);
	assert_near(next_door->colony->hops[star->via[1]->slot].pheromone, 1 / 6.0);
}

static void a_lost_hop_is_shared_evenly_and_remembered(void **state)
{
	struct star *star = *state;

	bed_set_param(&star->engine->config, "failure-recovery", true);
	ant_host_notify(star_running(star, &ant_antnet), star->dest, star->via[0],
			&(struct ant_news){ ANT_NEWS_HOP_GOING });
	assert_pheromones(star, 0, 0.55, 0.45);
	/* Half of a third and half of its old half: 5/12. */
	star_tick(star, &ant_antnet, 0.25);
	assert_pheromones(star, 5 / 12.0, 0.55 * 7 / 12, 0.45 * 7 / 12);
}

static void a_run_of_slow_trips_is_penalized_and_resets_the_model(void **state)
{
	struct star *star = *state;
	const struct ant_view *view = star_view(star, &ant_antnet);

	bed_set_param(&star->engine->config, "occurrence-threshold", 1);
	*ant_antnet_model(view) = (struct ant_trip_model){ 5, 5, 0.010, 0, 0.010 };
	ant_options_watch(view, ant_host_hop(view, star->via[0]), 0.025);
	assert_pheromones(star, 0.5, 0.3, 0.2);
	/* 1 / (1 + 25 / sqrt(1000)) = 0.558482 */
	ant_options_watch(view, ant_host_hop(view, star->via[0]), 0.025);
	assert_pheromones(star, 0.306287, 0.416228, 0.277485);
	assert_int_equal(ant_antnet_model(view)->samples, 0);
}

static void pheromone_evaporates_and_ants_age(void **state)
{
	struct star *star = *state;

	bed_set_param(&star->engine->config, "ageing", M_LN2 / 0.010);
	star_trip(star, &ant_antnet, 0, 0.010, true);
	assert_pheromones(star, 0.575, 0.255, 0.17);
	bed_set_param(&star->engine->config, "evaporation", M_LN2);
	star_tick(star, &ant_antnet, 1);
	assert_pheromones(star, 0.454167, 0.294167, 0.251667);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		star_test(abc_lays_less_with_age_and_congestion),
		star_test(uniform_ants_lay_by_the_inverse_cost),
		star_test(asr_learns_with_momentum),
		star_test(quality_shares_by_the_root_of_delivery_over_delay),
		star_test(beehive_weighs_queueing_against_propagation),
		star_test(the_best_bee_recruits_and_the_worst_abandons),
		star_test(bees_of_middling_quality_sometimes_recruit_or_abandon),
		star_test(sweep_keeps_the_one_fastest_path),
		star_test(an_even_start_favours_a_destination_next_door),
		star_test(a_lost_hop_is_shared_evenly_and_remembered),
		star_test(a_run_of_slow_trips_is_penalized_and_resets_the_model),
		star_test(pheromone_evaporates_and_ants_age),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
