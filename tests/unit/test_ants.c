// SPDX-License-Identifier: GPL-2.0-or-later
/* How ants travel. */
#include "tests/unit/star.h"

#include "antd/engine/colony/internal.h"

static struct ant_arena arena;
static ant_msg_packet *last_ant;
static uint32_t last_link;
static bool last_had_priority;

static void catch_ant(struct testbed *bed, int from, const struct ant_packet_out *out)
{
	assert_null(ant_wire_decode(&arena, out->data, out->length, &last_ant));
	last_had_priority = out->priority;
	last_link = out->link_id;
}

/* Hands router 0 a forward ant that has just crossed from router 1 in a millisecond. */
static const ant_msg_ant *arrive(struct star *star, size_t length, uint32_t *routers,
				 uint32_t *times, uint32_t age)
{
	uint32_t entries[ANT_MAX_PATH] = { 0, star->via[1]->slot };
	ant_msg_packet packet = ANT__WIRE__PACKET__INIT;
	ant_msg_ant ant = ANT__WIRE__ANT__INIT;

	ant.dest = 5;
	ant.age = age;
	ant.timed = true;
	ant.n_routers = ant.n_entries = ant.n_times = length;
	ant.routers = routers;
	ant.entries = entries;
	ant.times = times;
	packet.ant = &ant;
	packet.stamp = (uint32_t)(bed_clock(star->bed, 1) - ANT_MS);
	last_ant = NULL;
	star->bed->tap = catch_ant;
	ant_forward_receive(star->engine, star->via[0], &packet, bed_clock(star->bed, 0));
	return last_ant ? last_ant->ant : NULL;
}

static void a_hop_is_timed_without_a_common_clock(void **state)
{
	const ant_msg_ant *ant = arrive(*state, 1, (uint32_t[]){ 2 }, (uint32_t[]){ 0 }, 0);

	assert_int_equal(ant->n_routers, 2);
	assert_int_equal(ant->times[1], 1000);
	assert_false(last_had_priority);
}

static void a_short_cycle_is_cut_out(void **state)
{
	const ant_msg_ant *ant = arrive(*state, 4, (uint32_t[]){ 9, 1, 8, 2 },
					(uint32_t[]){ 0, 9000, 1000, 1000 }, 11000);

	assert_int_equal(ant->n_routers, 2);
	assert_int_equal(ant->times[1], 9000);
	assert_int_equal(ant->age, 12000);
}

static void a_cycle_of_over_half_the_trip_kills(void **state)
{
	assert_null(arrive(*state, 4, (uint32_t[]){ 9, 1, 8, 2 },
			   (uint32_t[]){ 0, 2900, 1000, 1000 }, 0));
}

static void options_forbid_a_cycle_or_send_the_ant_home(void **state)
{
	struct star *star = *state;
	uint32_t routers[] = { 3, 1, 8, 2 }, times[] = { 0, 9000, 1000, 1000 };
	const ant_msg_ant *ant;

	star->engine->config.loop_free_degree = 3;
	assert_null(arrive(star, 4, routers, times, 0));
	star->engine->config.loop_free_degree = 4;
	assert_false(arrive(star, 4, routers, times, 0)->backward);

	star->engine->config.cycle_returns = true;
	ant = arrive(star, 4, routers, times, 0);
	assert_true(ant->backward);
	assert_int_equal(ant->dest, 1);
}

static void an_ant_dies_of_age_and_of_length(void **state)
{
	struct star *star = *state;

	assert_non_null(arrive(star, 2, (uint32_t[]){ 9, 2 }, (uint32_t[]){ 0, 1 }, 14998000));
	assert_null(arrive(star, 2, (uint32_t[]){ 9, 2 }, (uint32_t[]){ 0, 1 }, 14999500));
	star->engine->config.max_ant_hops = 2;
	assert_null(arrive(star, 2, (uint32_t[]){ 9, 2 }, (uint32_t[]){ 0, 1 }, 0));
	assert_int_equal(star->engine->stats.ants_expired, 2);
}

static void an_ant_prefers_routers_that_it_has_not_seen(void **state)
{
	struct star *star = *state;

	for (int i = 0; i < 10; i++) {
		arrive(star, 2, (uint32_t[]){ 3, 2 }, (uint32_t[]){ 0, 1 }, 0);
		assert_int_equal(last_link, star->via[2]->link->id);
	}
}

static void scouts_bring_back_paths(void **state)
{
	struct ant_trip_times times;
	struct testbed *bed = bed_from_pairs("01 12 23");
	struct ant_engine *engine = bed->routers[0].engine;
	const struct ant_dest *dest;

	bed->routers[0].config.algorithm = &ant_antnet_fa;
	bed->routers[0].config.backward_ants = false;
	bed_configure(bed, 0);
	bed_await(bed, ANT_SECOND, bed_converged(bed));
	dest = ant_dest_find(engine, 4);
	ant_engine_scout(engine, 4, bed_clock(bed, 0));
	bed_await(bed, ANT_SECOND, darr_len(dest->colony->trips) == ANT_TRIPS_KEPT);

	assert(dest->colony->trips && dest->colony->trips[0].steps);
	assert_int_equal(darr_len(dest->colony->trips[0].steps), 3);
	assert_int_equal(dest->colony->trips[0].steps[1].router_id, 3);
	assert_near(dest->colony->trips[0].steps[1].delay, 0.00185);
	/* The routers on the way were timed too. */
	assert_true(ant_dest_trip_times(engine, ant_dest_find(engine, 3), &times));
	assert_near(times.mean, 0.0037);
	bed_free(bed);
}

static void ants_stay_under_the_cap_and_the_population_limit(void **state)
{
	struct testbed *bed = bed_from_pairs("01 12");

	bed->routers[0].config.algorithm = &ant_abira;
	bed->routers[0].config.ant_interval = 1;
	bed_configure(bed, 0);
	bed_run(bed, 20 * ANT_SECOND);
	assert_in_range(bed->wires[0].control_bytes[0] * 8 / 20, 0.008 * BED_RATE, 0.01 * BED_RATE);

	bed->routers[0].config.max_ants = 1;
	bed_configure(bed, 0);
	bed_await(bed, ANT_SECOND, bed->routers[0].events[ANT_EVENT_LIMIT_REACHED]);
	bed_free(bed);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		star_test(a_hop_is_timed_without_a_common_clock),
		star_test(a_short_cycle_is_cut_out),
		star_test(a_cycle_of_over_half_the_trip_kills),
		star_test(options_forbid_a_cycle_or_send_the_ant_home),
		star_test(an_ant_dies_of_age_and_of_length),
		star_test(an_ant_prefers_routers_that_it_has_not_seen),
		cmocka_unit_test(scouts_bring_back_paths),
		cmocka_unit_test(ants_stay_under_the_cap_and_the_population_limit),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
