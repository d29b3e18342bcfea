// SPDX-License-Identifier: GPL-2.0-or-later
/* The shaper's rate, against a line that is a fluid queue. */
#include "tests/testbed/testbed.h"

#include "antd/engine/link/internal.h"

#define RATE 20e6
#define SPAN 0.06
#define PACKET_BITS 12e3

struct line {
	struct ant_engine engine;
	struct ant_shaper shaper;
	double capacity, demand, buffer, others;
	double extra_delay, jitter, loss, past_loss;
	double queue;
	struct ant_span in_flight; /* an answer comes one span late */
	double carried, longest_queue, least_rate;
};

static void step(struct line *line)
{
	double rate = line->shaper.rate > 0 ? fmin(line->shaper.rate, line->demand) : line->demand;
	double sent = rate * SPAN, before = line->queue, dropped;
	struct ant_span span = { line->engine.now, SPAN, sent,
				 .usual_loss = line->loss + line->past_loss };

	line->queue = fmax(before + (rate + line->others) * SPAN / line->capacity - SPAN, 0);
	dropped =
		fmax(line->queue - line->buffer, 0) * line->capacity * rate / (rate + line->others);
	line->queue = fmin(line->queue, line->buffer);
	span.delivered = (sent - dropped) * (1 - line->loss);
	span.packets = sent / PACKET_BITS;
	span.lost = (sent - span.delivered) / PACKET_BITS;
	span.wait = line->queue + line->extra_delay +
		    line->jitter * ant_random_unit(&line->engine.random);

	line->engine.now += (ant_time_t)(SPAN * ANT_SECOND);
	if (line->in_flight.sending > 0)
		ant_shaper_add(&line->engine, &line->shaper, &line->in_flight);
	line->in_flight = span;
	line->carried += sent - dropped;
	line->longest_queue = fmax(line->longest_queue, line->queue);
	line->least_rate = fmin(line->least_rate, line->shaper.rate);
}

/* Returns the share of the capacity that was used. */
static double run(struct line *line, double seconds)
{
	long steps = lround(seconds / SPAN);

	line->carried = line->longest_queue = 0;
	line->least_rate = INFINITY;
	for (long i = 0; i < steps; i++)
		step(line);
	return line->carried / line->capacity / ((double)steps * SPAN);
}

static struct line settled(void)
{
	struct line line = {
		.engine.now = ANT_SECOND, .capacity = RATE, .demand = 1.5 * RATE, .buffer = 0.3
	};

	run(&line, 5);
	return line;
}

static void it_finds_a_rate_and_keeps_the_queue_short(void **state)
{
	struct line line = settled();

	assert_true(run(&line, 60) > 0.96);
	assert_true(line.longest_queue < 0.012);
}

static void it_follows_a_fade_within_a_second_and_the_return_within_five(void **state)
{
	struct line line = settled();

	line.capacity = RATE / 5;
	run(&line, 1);
	assert_true(line.queue < 0.015);
	assert_true(run(&line, 10) > 0.9);
	line.capacity = RATE;
	run(&line, 5);
	assert_true(run(&line, 1) > 0.85);
}

/* Traffic leaves a line that has faded, and no span is measured until it comes back. */
static void a_queue_that_drains_during_a_pause_is_no_jitter(void **state)
{
	struct line line = settled();

	line.capacity = RATE / 5;
	run(&line, 0.3);
	assert_true(line.queue > 0.1);
	line.engine.now += ANT_SECOND / 2;
	line.queue = 0;
	run(&line, 10);
	assert_true(line.longest_queue < 0.03);
}

static void it_follows_a_slight_fade(void **state)
{
	struct line line = settled();

	line.capacity = 0.9 * RATE;
	run(&line, 2);
	assert_true(run(&line, 20) > 0.95);
	assert_true(line.longest_queue < 0.012);
}

static void a_path_that_grows_longer_does_not_starve_it(void **state)
{
	for (int ms = 5; ms <= 160; ms *= 2) {
		struct line line = settled();

		line.extra_delay = ms * 1e-3;
		run(&line, 4);
		assert_true(run(&line, 20) > 0.93);
	}
}

static void nor_does_jitter(void **state)
{
	for (int ms = 5; ms <= 80; ms *= 2) {
		struct line line = settled();

		line.jitter = ms * 1e-3;
		assert_true(run(&line, 120) > 0.88);
	}
}

static void nor_does_random_loss(void **state)
{
	struct line line = settled();

	line.loss = 0.05;
	assert_true(run(&line, 60) > 0.95);
}

static void jitter_under_a_light_load_lowers_no_rate(void **state)
{
	struct line line = settled();

	line.demand = 1e5;
	run(&line, 2);
	line.jitter = 0.06;
	run(&line, 300);
	assert_true(line.least_rate > 0.8 * RATE);
}

static void a_stall_of_a_machine_is_soon_forgotten(void **state)
{
	struct line line = settled();

	line.extra_delay = 0.1;
	step(&line);
	line.extra_delay = 0;
	run(&line, 0.3);
	assert_true(run(&line, 2) > 0.93);
}

static void it_stays_under_a_policer(void **state)
{
	struct line line = settled();

	line.buffer = 0;
	line.capacity = RATE / 2;
	run(&line, 2);
	assert_true(run(&line, 30) > 0.95);
	assert_true(line.shaper.rate < 0.55 * RATE);
}

static void it_finds_a_line_whose_buffer_is_already_overflowing(void **state)
{
	struct line line = { .engine.now = ANT_SECOND,
			     .capacity = RATE,
			     .demand = 1.5 * RATE,
			     .buffer = 0.05,
			     .queue = 0.05,
			     .past_loss = 0.33 };

	run(&line, 2);
	assert_true(run(&line, 10) > 0.95);
	assert_true(line.longest_queue < 0.015);
}

static void it_keeps_its_share_of_a_line_that_others_overload(void **state)
{
	for (int ms = 0; ms <= 300; ms += 50) {
		struct line line = settled();

		line.buffer = ms * 1e-3;
		line.others = 1.2 * RATE;
		run(&line, 3);
		assert_true(run(&line, 30) > 0.3);
		line.others = 0;
		run(&line, 35);
		assert_true(run(&line, 10) > 0.9);
		assert_true(line.longest_queue < 0.015);
	}
}

/* A busy machine delays some hellos and miscounts some packets, while data comes in bursts. */
static void noise_between_bursts_does_not_pass_for_a_slow_line(void **state)
{
	struct line line = settled();

	for (int burst = 0; burst < 200; burst++) {
		line.demand = RATE;
		step(&line);
		line.demand = 0.02 * RATE;
		line.extra_delay = burst % 20 ? 0 : 0.008;
		step(&line);
		line.in_flight.lost = burst % 7 ? 0 : 50;
		step(&line);
		line.extra_delay = 0;
		step(&line);
		assert_true(line.shaper.rate > 0.8 * RATE);
	}
}

static void it_does_not_grow_while_it_is_not_used(void **state)
{
	struct line line = settled();

	line.demand = RATE / 2;
	run(&line, 60);
	assert_true(line.shaper.rate < 1.05 * RATE);
}

/* Downloads arrive at RATE, and pings wait for 25 ms. Returns the capacity that is found. */
static double capacity_behind_a_short_wait(bool level)
{
	struct ant_engine engine = { .now = ANT_SECOND };
	struct ant_shaper shaper = {};

	while (engine.now < 3 * ANT_SECOND && shaper.capacity <= 0) {
		struct ant_span span = { engine.now,
					 SPAN,
					 RATE * SPAN,
					 RATE * SPAN,
					 RATE * SPAN / PACKET_BITS,
					 .wait = 0.025,
					 .pinged = true,
					 .after_line = true,
					 .level = level };

		engine.now += (ant_time_t)(SPAN * ANT_SECOND);
		ant_shaper_add(&engine, &shaper, &span);
	}
	return shaper.capacity;
}

static void an_uplink_with_a_short_buffer_is_full_if_its_downloads_are_even(void **state)
{
	assert_in_range(capacity_behind_a_short_wait(true), 0.95 * RATE, 1.05 * RATE);
	assert_int_equal(capacity_behind_a_short_wait(false), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(it_finds_a_rate_and_keeps_the_queue_short),
		cmocka_unit_test(it_follows_a_fade_within_a_second_and_the_return_within_five),
		cmocka_unit_test(a_queue_that_drains_during_a_pause_is_no_jitter),
		cmocka_unit_test(it_follows_a_slight_fade),
		cmocka_unit_test(a_path_that_grows_longer_does_not_starve_it),
		cmocka_unit_test(nor_does_jitter),
		cmocka_unit_test(nor_does_random_loss),
		cmocka_unit_test(jitter_under_a_light_load_lowers_no_rate),
		cmocka_unit_test(a_stall_of_a_machine_is_soon_forgotten),
		cmocka_unit_test(it_stays_under_a_policer),
		cmocka_unit_test(it_finds_a_line_whose_buffer_is_already_overflowing),
		cmocka_unit_test(it_keeps_its_share_of_a_line_that_others_overload),
		cmocka_unit_test(noise_between_bursts_does_not_pass_for_a_slow_line),
		cmocka_unit_test(it_does_not_grow_while_it_is_not_used),
		cmocka_unit_test(an_uplink_with_a_short_buffer_is_full_if_its_downloads_are_even),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
