// SPDX-License-Identifier: GPL-2.0-or-later
/* What the counts of data show of a link, and what gateways' uplinks add to a path. */
#include "tests/unit/pair.h"

#include <math.h>

#include "antd/engine/link/internal.h"

static const struct ant_gauge *gauge(const struct testbed *bed)
{
	return &peer(bed, 0)->gauge;
}

static struct bed_wire *counted_wire(struct testbed *bed, double load)
{
	bed->wires[0].counts_data = true;
	bed->wires[0].load[0] = load;
	bed_run(bed, 3 * ANT_SECOND);
	return &bed->wires[0];
}

static bool has_capacity(const struct testbed *bed, double share)
{
	return fabs(gauge(bed)->capacity / BED_RATE - share) < 0.03;
}

static void a_clean_link_keeps_its_given_rate(void **state)
{
	struct testbed *bed = *state;

	bed->jitter = 20 * ANT_MS;
	counted_wire(bed, 0.8);
	bed_maintain(bed, 30 * ANT_SECOND, gauge(bed)->capacity_source == ANT_SOURCE_GIVEN);
	assert_int_equal(gauge(bed)->loss_source, ANT_SOURCE_DATA);
	assert_true(gauge(bed)->loss < 0.001);
}

/* A tick of each delay, in milliseconds beyond the least. False once it passes for a capacity. */
static bool bears_delays(struct testbed *bed, const int *delays, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		bed->wires[0].delay = (1 + delays[i]) * ANT_MS;
		bed_run(bed, ANT_TICK);
		if (gauge(bed)->capacity_source != ANT_SOURCE_GIVEN)
			return false;
	}
	return true;
}

#define BEARS(bed, ...)                                                                            \
	bears_delays(bed, (int[]){ __VA_ARGS__ }, sizeof((int[]){ __VA_ARGS__ }) / sizeof(int))

static void a_queue_that_keeps_growing_is_a_capacity(void **state)
{
	struct testbed *bed = *state;

	counted_wire(bed, 0.5);
	assert_false(BEARS(bed, 15, 30, 45, 60, 75, 90, 105));
}

static void stalls_are_no_capacity(void **state)
{
	struct testbed *bed = *state;

	counted_wire(bed, 0.5);
	assert_true(BEARS(bed, 80, 0, 0));
	bed_run(bed, 5 * ANT_SECOND);
	assert_true(BEARS(bed, 15, 80, 0, 0));
}

/* As while another process holds the kernel's lock on devices. */
static void readings_that_block_show_no_queue_and_no_load(void **state)
{
	struct testbed *bed = *state;

	counted_wire(bed, 0.5);
	for (ant_time_t stall = 300 * ANT_MS; stall < ANT_SECOND; stall += 200 * ANT_MS) {
		bed->routers[0].blocked_for = stall;
		bed_await(bed, ANT_SECOND, !bed->routers[0].blocked_for);
		assert_float_equal(ant_gauge_utilization(gauge(bed)), 0.5, 0.05);
		assert_float_equal(gauge(bed)->delivery.load / BED_RATE, 0.5, 0.05);
	}
	bed_maintain(bed, 2 * ANT_SECOND, gauge(bed)->capacity_source == ANT_SOURCE_GIVEN);
}

static void a_path_that_has_grown_longer_is_no_queue(void **state)
{
	struct testbed *bed = *state;

	counted_wire(bed, 0.5);
	assert_true(BEARS(bed, 5, 10, 15, 20, 25, 30, 35, 40));
	for (int times = 0; times < 5; times++) {
		bed_run(bed, 10 * ANT_SECOND);
		assert_true(BEARS(bed, 51, 62, 51, 40));
	}
}

static void jitter_is_no_capacity_and_hides_none(void **state)
{
	struct testbed *bed = *state;

	counted_wire(bed, 0.5);
	assert_true(BEARS(bed, 50, 0, 0));
	for (int tick = 0; tick < 400; tick++)
		assert_true(BEARS(bed, bed_random_below(bed, 60)));
	assert_false(BEARS(bed, 100, 150, 200, 250, 300));
}

static void a_bottleneck_that_hellos_pass_is_a_capacity(void **state)
{
	struct testbed *bed = *state;

	counted_wire(bed, 0.6)->hidden_limit[0] = 0.3;
	bed_await(bed, ANT_SECOND, has_capacity(bed, 0.3));
	assert_int_equal(gauge(bed)->capacity_source, ANT_SOURCE_DATA);
	bed_maintain(bed, 20 * ANT_SECOND, has_capacity(bed, 0.3) && gauge(bed)->loss < 0.01);
	assert_true(gauge(bed)->price > 1);
	assert_in_range(100 * ant_gauge_data_loss(gauge(bed)), 42, 50);
}

static void a_slight_overload_is_found_too(void **state)
{
	struct testbed *bed = *state;

	counted_wire(bed, 0.62)->hidden_limit[0] = 0.6;
	bed_await(bed, 2 * ANT_SECOND, has_capacity(bed, 0.6));
}

static void the_start_of_an_overload_is_not_the_links_own_loss(void **state)
{
	struct testbed *bed = *state;
	struct bed_wire *wire = counted_wire(bed, 0.63);

	wire->hidden_limit[0] = 0.6;
	bed_await(bed, 2 * ANT_SECOND, has_capacity(bed, 0.6));
	bed_maintain(bed, 2 * ANT_SECOND, gauge(bed)->loss < 0.001);
}

/* A count may be off by a packet or two, since a hello and its mark do not leave together. */
static void a_stray_packet_is_no_sure_loss(void **state)
{
	struct testbed *bed = *state;

	counted_wire(bed, 0.2)->data_sent[0] += 2;
	bed_await(bed, 2 * ANT_SECOND, gauge(bed)->loss > 0.001);
	assert_true(ant_gauge_sure_loss(gauge(bed)) == 0);
}

static void a_queue_that_overflowed_and_drained_is_no_capacity(void **state)
{
	struct testbed *bed = *state;
	struct bed_wire *wire = counted_wire(bed, 0.4);

	wire->backlog[0] = 30000;
	bed_run(bed, ANT_TICK);
	wire->backlog[0] = 0;
	wire->dropped[0] = 40;
	bed_maintain(bed, 2 * ANT_SECOND, gauge(bed)->capacity_source == ANT_SOURCE_GIVEN);
}

/* A tick in which the link sends `load`, and after which its queue holds `backlog` bytes. */
static void queue_up(struct testbed *bed, double load, uint32_t backlog, uint32_t dropped)
{
	struct bed_wire *wire = &bed->wires[0];
	ant_time_t read = gauge(bed)->link->meter.read;

	bed_carry(bed, wire, 0);
	wire->load[0] = load;
	wire->backlog[0] = backlog;
	wire->dropped[0] += dropped;
	while (gauge(bed)->link->meter.read == read)
		bed_run(bed, ANT_MS);
}

static void bursts_after_a_lull_overrule_no_given_rate(void **state)
{
	struct testbed *bed = *state;

	counted_wire(bed, 0.3);
	queue_up(bed, 0.3, 0, 0);
	queue_up(bed, 0.6, 50000, 0);
	queue_up(bed, 0.6, 25000, 25);
	assert_int_equal(gauge(bed)->capacity_source, ANT_SOURCE_GIVEN);
}

static void bursts_at_every_reading_overrule_no_rate_that_was_just_reached(void **state)
{
	struct testbed *bed = *state;

	counted_wire(bed, 0.4);
	for (int tick = 0; tick < 20; tick++) {
		queue_up(bed, tick % 3 ? 0.4 : 1, 30000, 0);
		assert_int_equal(gauge(bed)->capacity_source, ANT_SOURCE_GIVEN);
	}
}

static void what_overflows_a_full_link_is_not_its_own_loss(void **state)
{
	struct testbed *bed = *state;

	counted_wire(bed, 1);
	queue_up(bed, 1, 10000, 0);
	queue_up(bed, 1, 40000, 0);
	queue_up(bed, 1, 60000, 15);
	queue_up(bed, 1, 60000, 0);
	bed_maintain(bed, ANT_SECOND, ant_gauge_sure_loss(gauge(bed)) == 0);
}

static void a_given_rate_that_keeps_overflowing_is_soon_overruled(void **state)
{
	struct testbed *bed = *state;

	counted_wire(bed, 0.8);
	queue_up(bed, 0.8, 0, 0);
	queue_up(bed, 0.2, 60000, 120);
	queue_up(bed, 0.2, 60000, 180);
	assert_true(has_capacity(bed, 0.2));
}

static void a_capacity_follows_the_link_up_and_is_forgotten(void **state)
{
	struct testbed *bed = *state;
	struct bed_wire *wire = counted_wire(bed, 0.6);

	wire->hidden_limit[0] = 0.2;
	bed_await(bed, ANT_SECOND, has_capacity(bed, 0.2));
	wire->hidden_limit[0] = 0.4;
	bed_await(bed, ANT_SECOND, has_capacity(bed, 0.4));
	wire->load[0] = 0;
	bed_await(bed, 60 * ANT_SECOND, gauge(bed)->capacity_source == ANT_SOURCE_GIVEN);
}

/* The load follows what is allowed, as it does when every other way is full. */
static void a_link_that_has_recovered_is_soon_allowed_its_rate(void **state)
{
	struct testbed *bed = *state;
	struct bed_wire *wire = counted_wire(bed, 0.6);

	wire->hidden_limit[0] = 0.1;
	bed_await(bed, ANT_SECOND, has_capacity(bed, 0.1));
	wire->load[0] = 0.09;
	bed_run(bed, 2 * ANT_SECOND);
	wire->hidden_limit[0] = 0;
	for (int tick = 0; tick < 20 && gauge(bed)->beyond.allowed > 0; tick++) {
		wire->load[0] = 1.2 * gauge(bed)->beyond.allowed / BED_RATE;
		bed_run(bed, 250 * ANT_MS);
	}
	assert_int_equal(gauge(bed)->capacity_source, ANT_SOURCE_GIVEN);
}

/* Finds a capacity of 0.3 on a link that carried `before`, and leaves it well used. */
static struct bed_wire *found_wire(struct testbed *bed, double before)
{
	struct bed_wire *wire = counted_wire(bed, before);

	wire->hidden_limit[0] = 0.3;
	wire->load[0] = 0.6;
	bed_await(bed, 2 * ANT_SECOND, has_capacity(bed, 0.3));
	wire->load[0] = 0.24;
	bed_run(bed, 3 * ANT_SECOND);
	return wire;
}

static bool allows_more(const struct testbed *bed)
{
	return gauge(bed)->beyond.allowed > 1.1 * gauge(bed)->capacity;
}

static void a_capacity_that_suffices_is_seldom_tried(void **state)
{
	struct testbed *bed = *state;

	found_wire(bed, 0.1);
	bed_maintain(bed, 30 * ANT_SECOND, !allows_more(bed));
	bed_await(bed, 60 * ANT_SECOND, allows_more(bed));
}

static void a_capacity_that_has_faded_is_soon_tried(void **state)
{
	struct testbed *bed = *state;

	found_wire(bed, 0.6);
	bed_await(bed, 10 * ANT_SECOND, allows_more(bed));
}

static void a_short_queue_lowers_no_capacity(void **state)
{
	struct testbed *bed = *state;
	struct bed_wire *wire = found_wire(bed, 0.1);
	double found = gauge(bed)->capacity;

	wire->load[0] = 0.265;
	wire->delay = 16 * ANT_MS;
	bed_maintain(bed, 3 * ANT_SECOND, gauge(bed)->capacity >= found);
	assert_true(gauge(bed)->beyond.queue.standing);
}

static void what_a_train_displaces_lowers_no_capacity(void **state)
{
	struct testbed *bed = *state;
	struct bed_wire *wire = found_wire(bed, 0.1);

	bed_run(bed, ANT_TICK / 2);
	ant_gauge_note_train(bed->routers[0].engine, (struct ant_gauge *)gauge(bed),
			     32 * 8 * BED_PACKET_BYTES);
	wire->data_passed[0] -= 32;
	bed_maintain(bed, 2 * ANT_SECOND, has_capacity(bed, 0.3));
}

static void loss_that_stays_at_a_lower_rate_is_the_links_own(void **state)
{
	struct testbed *bed = *state;
	struct bed_wire *wire = counted_wire(bed, 0.8);

	wire->data_loss[0] = 0.04;
	bed_run(bed, 2 * ANT_SECOND);
	wire->load[0] = 0.4;
	bed_await(bed, 30 * ANT_SECOND, fabs(gauge(bed)->loss - 0.04) < 0.005);
	bed_await(bed, 30 * ANT_SECOND, gauge(bed)->capacity_source == ANT_SOURCE_GIVEN);
	wire->load[0] = 0.8;
	bed_maintain(bed, 20 * ANT_SECOND, gauge(bed)->capacity_source == ANT_SOURCE_GIVEN);
}

/* Each packet takes its own chance, so that a short sample may lose several times its share. */
static void lose_at_random(struct testbed *bed, double load, double loss, ant_time_t duration)
{
	ant_time_t gap = (ant_time_t)(8 * BED_PACKET_BYTES / (load * BED_RATE) * ANT_SECOND);

	bed->wires[0].load[0] = load;
	for (ant_time_t end = bed->now + duration; bed->now < end;) {
		bed_run(bed, gap);
		bed->wires[0].data_passed[0] -= bed_random(bed) < loss;
	}
}

/* About one run in a thousand is unlucky enough all the same. */
static void a_run_of_random_loss_lowers_no_capacity(void **state)
{
	unsigned int lowered = 0;

	for (uint64_t seed = 1; seed <= 200; seed++) {
		struct testbed *bed = bed_new(2, seed);

		bed_connect(bed, 0, 1, ANT_MS);
		bed_start_all(bed);
		counted_wire(bed, 0.4);
		lose_at_random(bed, 0.4, 0.04, 2 * ANT_SECOND);
		lose_at_random(bed, 0.2, 0.04, 15 * ANT_SECOND);
		if (gauge(bed)->capacity > 0.25 * BED_RATE)
			assert_in_range(1000 * gauge(bed)->loss, 20, 60);
		else
			lowered++;
		bed_free(bed);
	}
	assert_in_range(lowered, 0, 1);
}

/* The last packets of a burst overflow a buffer, though the mean load is low. */
static void loss_behind_a_queue_is_not_the_links_own(void **state)
{
	struct testbed *bed = *state;
	struct bed_wire *wire = counted_wire(bed, 0.5);

	for (int burst = 0; burst < 20; burst++) {
		wire->load[0] = 0.6;
		wire->delay = 21 * ANT_MS;
		wire->data_passed[0] -= 2;
		bed_run(bed, 2 * ANT_TICK);
		wire->load[0] = 0.2;
		wire->delay = ANT_MS;
		bed_run(bed, 4 * ANT_TICK);
	}
	assert_true(ant_gauge_sure_loss(gauge(bed)) < 0.001);
	assert_false(ant_estimator_is_lossy(bed->routers[0].engine, &gauge(bed)->beyond));
}

static void only_loss_that_goes_on_is_certain(void **state)
{
	struct testbed *bed = *state;
	struct bed_wire *wire = counted_wire(bed, 0.5);
	const struct ant_engine *engine = bed->routers[0].engine;

	wire->data_passed[0] -= 10;
	bed_maintain(bed, 5 * ANT_SECOND, !ant_estimator_is_lossy(engine, &gauge(bed)->beyond));
	wire->data_loss[0] = 0.005;
	bed_await(bed, 10 * ANT_SECOND, ant_estimator_is_lossy(engine, &gauge(bed)->beyond));
}

static void a_lossy_link_that_fades_is_a_capacity(void **state)
{
	struct testbed *bed = *state;
	struct bed_wire *wire = counted_wire(bed, 0.4);

	lose_at_random(bed, 0.4, 0.04, 2 * ANT_SECOND);
	lose_at_random(bed, 0.2, 0.04, 5 * ANT_SECOND);
	wire->hidden_limit[0] = 0.1;
	bed_await(bed, ANT_SECOND, has_capacity(bed, 0.1));
}

static void an_outage_is_neither_loss_nor_a_capacity(void **state)
{
	struct testbed *bed = *state;
	struct bed_wire *wire = counted_wire(bed, 0.5);

	wire->loss[0] = wire->loss[1] = 1;
	bed_run(bed, ANT_SECOND);
	wire->loss[0] = wire->loss[1] = 0;
	bed_maintain(bed, 5 * ANT_SECOND, has_capacity(bed, 1) && gauge(bed)->loss < 0.01);
}

static void data_that_a_hello_overtakes_is_not_lost(void **state)
{
	struct testbed *bed = *state;
	struct bed_wire *wire = counted_wire(bed, 0.5);
	uint32_t answered = gauge(bed)->delivery.answered.number;

	wire->data_passed[0] -= 6;
	bed_await(bed, ANT_SECOND,
		  gauge(bed)->delivery.answered.number != answered &&
			  gauge(bed)->beyond.excess > 0);
	wire->data_passed[0] += 6;
	bed_maintain(bed, 3 * ANT_SECOND, gauge(bed)->loss < 0.001 && has_capacity(bed, 1));
}

static void a_link_whose_counts_stop_is_judged_by_its_hellos(void **state)
{
	struct testbed *bed = *state;
	struct bed_wire *wire = counted_wire(bed, 0.6);

	wire->counts_data = false;
	wire->hidden_limit[0] = 0.3;
	wire->delay = 50 * ANT_MS;
	bed_await(bed, 6 * ANT_SECOND, has_capacity(bed, 0.3));
	assert_int_equal(gauge(bed)->capacity_source, ANT_SOURCE_HELLOS);
}

static void counts_that_restart_show_nothing(void **state)
{
	struct testbed *bed = *state;
	struct bed_wire *wire = counted_wire(bed, 0.5);

	wire->data_passed[0] = 0;
	bed_maintain(bed, 3 * ANT_SECOND, has_capacity(bed, 1) && gauge(bed)->loss < 0.001);
	wire->data_sent[0] = 0;
	bed_maintain(bed, 3 * ANT_SECOND, has_capacity(bed, 1) && gauge(bed)->loss < 0.001);
}

static void a_lossy_path_repels_large_flows_and_not_small_ones(void **state)
{
	for (uint32_t flows = 2; flows <= 202; flows += 200) {
		struct testbed *bed = bed_new(2, 1);

		bed_connect(bed, 0, 1, 10 * ANT_MS);
		bed_connect(bed, 0, 1, 40 * ANT_MS);
		bed_start_all(bed);
		counted_wire(bed, 0.5)->data_loss[0] = 0.004;
		for (uint32_t sample = 0; sample < 12000; sample++) {
			if (sample % 50 == 0) {
				bed->wires[0].load[0] = 0.5 * bed_share(bed, 0, 1, 0);
				bed_run(bed, 250 * ANT_MS);
			}
			ant_engine_sample(bed->routers[0].engine, 2,
					  1 + bed_random_below(bed, flows), 6250);
		}
		assert_int_equal(bed_share(bed, 0, 1, 0) > 0.5, flows > 2);
		bed_free(bed);
	}
}

static void a_gateway_with_a_full_uplink_is_left(void **state)
{
	/* The wires to routers 3 and 4, which never start, are the uplinks of 1 and 2. */
	struct testbed *bed = bed_new(5, 1);
	struct prefix outside = bed_prefix(99);
	ant_dest_id_t set;

	bed_connect(bed, 0, 1, ANT_MS);
	bed_connect(bed, 0, 2, 25 * ANT_MS);
	for (int i = 0; i < 3; i++)
		bed_start(bed, i);
	for (int gateway = 1; gateway <= 2; gateway++) {
		struct ant_engine *engine = bed->routers[gateway].engine;
		uint32_t uplink = bed->wire_count + gateway;

		bed->wires[uplink - 1] = (struct bed_wire){ .ends = { gateway, gateway + 2 } };
		ant_engine_uplink_set(engine, uplink, NULL, bed_clock(bed, gateway));
		ant_engine_originate(engine, &outside,
				     &(struct ant_origination){ .uplink = uplink },
				     bed_clock(bed, gateway));
	}
	bed_run(bed, 10 * ANT_SECOND);
	set = bed_route(bed, 0, outside)->route.dest - 1;
	assert_true(bed_share(bed, 0, set, 0) == 1);
	bed->wires[2].load[0] = 1;
	bed_await(bed, 5 * ANT_SECOND, bed_share(bed, 0, set, 1) == 1);
	/* The gateway's own prefixes lie before its uplink. */
	assert_true(bed_share(bed, 0, 1, 0) == 1);
	bed->wires[2].load[0] = 0;
	bed_await(bed, 20 * ANT_SECOND, bed_share(bed, 0, set, 0) == 1);
	bed_free(bed);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		pair_test(a_clean_link_keeps_its_given_rate),
		pair_test(a_queue_that_keeps_growing_is_a_capacity),
		pair_test(stalls_are_no_capacity),
		pair_test(readings_that_block_show_no_queue_and_no_load),
		pair_test(a_path_that_has_grown_longer_is_no_queue),
		pair_test(jitter_is_no_capacity_and_hides_none),
		pair_test(a_bottleneck_that_hellos_pass_is_a_capacity),
		pair_test(a_slight_overload_is_found_too),
		pair_test(the_start_of_an_overload_is_not_the_links_own_loss),
		pair_test(a_stray_packet_is_no_sure_loss),
		pair_test(a_queue_that_overflowed_and_drained_is_no_capacity),
		pair_test(bursts_after_a_lull_overrule_no_given_rate),
		pair_test(bursts_at_every_reading_overrule_no_rate_that_was_just_reached),
		pair_test(what_overflows_a_full_link_is_not_its_own_loss),
		pair_test(a_given_rate_that_keeps_overflowing_is_soon_overruled),
		pair_test(a_capacity_follows_the_link_up_and_is_forgotten),
		pair_test(a_link_that_has_recovered_is_soon_allowed_its_rate),
		pair_test(a_capacity_that_suffices_is_seldom_tried),
		pair_test(a_capacity_that_has_faded_is_soon_tried),
		pair_test(a_short_queue_lowers_no_capacity),
		pair_test(what_a_train_displaces_lowers_no_capacity),
		pair_test(loss_that_stays_at_a_lower_rate_is_the_links_own),
		cmocka_unit_test(a_run_of_random_loss_lowers_no_capacity),
		pair_test(loss_behind_a_queue_is_not_the_links_own),
		pair_test(only_loss_that_goes_on_is_certain),
		pair_test(a_lossy_link_that_fades_is_a_capacity),
		pair_test(an_outage_is_neither_loss_nor_a_capacity),
		pair_test(data_that_a_hello_overtakes_is_not_lost),
		pair_test(a_link_whose_counts_stop_is_judged_by_its_hellos),
		pair_test(counts_that_restart_show_nothing),
		cmocka_unit_test(a_lossy_path_repels_large_flows_and_not_small_ones),
		cmocka_unit_test(a_gateway_with_a_full_uplink_is_left),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
