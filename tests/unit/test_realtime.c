// SPDX-License-Identifier: GPL-2.0-or-later
/* The hop for real-time packets. */
#include "tests/testbed/testbed.h"

#include "antd/engine/base/booking.h"

#define QUARTER (ANT_SECOND / 4)
#define CALL_RATE 86e3

static struct ant_dest *dest_of(const struct testbed *bed)
{
	return ant_dest_find(bed->routers[0].engine, 2);
}

/* The wire on which router 0 sends them to router 1, or -1. */
static int wire_of(const struct testbed *bed)
{
	const struct ant_neighbor *hop = dest_of(bed)->realtime;

	return hop ? (int)hop->link->id - 1 : -1;
}

static void talk(struct testbed *bed, double rate, ant_time_t duration)
{
	for (; duration > 0; duration -= QUARTER) {
		ant_engine_realtime(bed->routers[0].engine, 2, (uint64_t)(rate / 32));
		bed_sample(bed, 0, 1, rate);
		bed_run(bed, QUARTER);
	}
}

static struct testbed *two_lines(ant_time_t second_delay)
{
	struct testbed *bed = bed_new(2, 1);

	bed_connect(bed, 0, 1, 5 * ANT_MS);
	bed_connect(bed, 0, 1, second_delay);
	bed_start_all(bed);
	bed_run(bed, 10 * ANT_SECOND);
	talk(bed, CALL_RATE, ANT_SECOND);
	assert_int_equal(wire_of(bed), 0);
	return bed;
}

static void finish(struct testbed *bed)
{
	assert_int_equal(bed->loops, 0);
	bed_free(bed);
}

static void the_marks_are_those_of_voice_and_video_calls(void **state)
{
	uint64_t marks = 0;

	for (unsigned int dscp = 0; dscp < 64; dscp++)
		marks |= (uint64_t)ant_dscp_is_realtime(dscp) << dscp;
	assert_int_equal(marks, 1ULL << 46 | 1ULL << 44 | 1ULL << 40 | 1ULL << 32 | 1ULL << 34 |
					1ULL << 36 | 1ULL << 38);
}

static void they_leave_a_hop_with_a_queue_for_one_that_then_joins_the_route(void **state)
{
	struct testbed *bed = two_lines(30 * ANT_MS);

	bed->wires[0].load[0] = 1;
	bed->wires[0].backlog[0] = BED_RATE / 8 * 0.2;
	talk(bed, CALL_RATE, ANT_SECOND);
	assert_int_equal(wire_of(bed), 1);
	assert_true(bed_share(bed, 0, 1, 1) > 0);
	finish(bed);
}

static void they_leave_a_hop_that_loses_packets(void **state)
{
	struct testbed *bed = two_lines(15 * ANT_MS);

	bed->wires[0].loss[0] = 0.08;
	talk(bed, CALL_RATE, 30 * ANT_SECOND);
	assert_int_equal(wire_of(bed), 1);
	finish(bed);
}

static void they_stay_while_their_hop_is_nearly_the_best(void **state)
{
	struct testbed *bed = two_lines(6 * ANT_MS);

	bed->wires[1].delay = 2 * ANT_MS;
	talk(bed, CALL_RATE, 20 * ANT_SECOND);
	assert_int_equal(wire_of(bed), 0);
	finish(bed);
}

static void a_hop_that_fails_is_replaced_at_once(void **state)
{
	struct testbed *bed = two_lines(30 * ANT_MS);

	bed_set_carrier(bed, 0, false);
	assert_int_not_equal(wire_of(bed), 0);
	talk(bed, CALL_RATE, QUARTER);
	assert_int_equal(wire_of(bed), 1);
	finish(bed);
}

static void marked_traffic_that_would_fill_a_hop_is_shared_like_any_other(void **state)
{
	struct testbed *bed = two_lines(6 * ANT_MS);

	talk(bed, 0.9 * BED_RATE, 3 * ANT_SECOND);
	assert_int_equal(wire_of(bed), -1);
	finish(bed);
}

static void the_hop_is_given_up_when_the_calls_have_ended(void **state)
{
	struct testbed *bed = two_lines(30 * ANT_MS);

	bed_run(bed, 40 * ANT_SECOND);
	assert_int_equal(wire_of(bed), -1);
	finish(bed);
}

/* Every router calls every other, while links come and go and queues move about. */
static void calls_make_no_loop(void **state)
{
	for (uint64_t seed = 1; seed <= 10; seed++) {
		struct testbed *bed = bed_from_pairs("01 12 23 34 40 02 13 24");
		unsigned int steered = 0;

		bed->random.state = seed;
		bed->install_delay = 20 * ANT_MS;
		for (int step = 0; step < 200; step++) {
			int wire = (int)bed_random_below(bed, bed->wire_count);

			if (step % 5 == 0)
				bed_set_carrier(bed, wire, bed_random_below(bed, 3));
			bed->wires[wire].load[step % 2] = bed_random_below(bed, 2) ? 1 : 0;
			for (int pair = 0; pair < 25; pair++) {
				struct ant_engine *engine = bed->routers[pair / 5].engine;
				const struct ant_dest *dest = ant_dest_find(engine, 1 + pair % 5);

				ant_engine_realtime(engine, 1 + pair % 5, 1000);
				steered += dest && dest->realtime &&
					   !dest->hops[dest->realtime->slot].weight;
			}
			bed_run(bed, QUARTER);
		}
		assert_true(steered > 0);
		finish(bed);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_marks_are_those_of_voice_and_video_calls),
		cmocka_unit_test(they_leave_a_hop_with_a_queue_for_one_that_then_joins_the_route),
		cmocka_unit_test(they_leave_a_hop_that_loses_packets),
		cmocka_unit_test(they_stay_while_their_hop_is_nearly_the_best),
		cmocka_unit_test(a_hop_that_fails_is_replaced_at_once),
		cmocka_unit_test(marked_traffic_that_would_fill_a_hop_is_shared_like_any_other),
		cmocka_unit_test(the_hop_is_given_up_when_the_calls_have_ended),
		cmocka_unit_test(calls_make_no_loop),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
