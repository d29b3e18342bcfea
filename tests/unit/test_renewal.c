// SPDX-License-Identifier: GPL-2.0-or-later
/* Router 5 hangs off a ring of five, sends it one packet with a number near the end, and dies. */
#include "tests/testbed/testbed.h"

#include "antd/engine/prefix/internal.h"

#define LIAR 5
#define VICTIM 3
#define SHARED bed_prefix(50)
#define HEALING_TIME (20 * ANT_SECOND)
#define LOW 1000

static int setup(void **state)
{
	struct testbed *bed = bed_from_pairs("01 12 23 34 40 51");

	bed->slow_routes = true;
	bed->install_delay = 20 * ANT_MS;
	for (int i = 0; i < bed->router_count; i++) {
		/* Each repair then needs a new seqno. */
		bed->routers[i].config.local_repair = false;
		bed_configure(bed, i);
	}
	bed_originate(bed, 0, (struct prefix){ .family = AF_INET }, 0);
	bed_originate(bed, VICTIM, SHARED, 10);
	bed_run(bed, 10 * ANT_SECOND);
	*state = bed;
	return 0;
}

static int teardown(void **state)
{
	unsigned int loops = ((struct testbed *)*state)->loops;

	bed_free(*state);
	return loops ? -1 : 0;
}

static struct ant_dest *victim_at(const struct testbed *bed, int router)
{
	return ant_dest_find(bed->routers[router].engine, VICTIM + 1);
}

static void lie(struct testbed *bed, ant_msg_update *update)
{
	struct ant_engine *engine = bed->routers[LIAR].engine;
	struct ant_neighbor *neighbor = ant_neighbor_from(engine, 0);

	ant_channel_push(&neighbor->channel, update, true);
	ant_channel_expect(engine, neighbor, true);
	ant_engine_run(engine, bed_clock(bed, LIAR));
	bed_crash(bed, LIAR);
	bed_run(bed, HEALING_TIME);
	assert_true(bed_converged(bed));
}

static void lie_about_seqno(struct testbed *bed, uint32_t seqno)
{
	ant_msg_request request = ANT__WIRE__REQUEST__INIT, *list = &request;
	ant_msg_update update = ANT__WIRE__UPDATE__INIT;

	request.dest = VICTIM + 1;
	request.seqno = seqno;
	request.rank = UINT32_MAX;
	update.requests = &list;
	update.n_requests = 1;
	lie(bed, &update);
}

/* An empty log of that epoch, or without one a stretch that is no news but for its clock. */
static void lie_about_log(struct testbed *bed, uint64_t epoch, uint32_t clock)
{
	ant_msg_prefix_log log = ANT__WIRE__PREFIX_LOG__INIT;
	ant_msg_update update = ANT__WIRE__UPDATE__INIT;

	log.origin = VICTIM + 1;
	log.epoch = epoch ?: victim_at(bed, LIAR)->prefixes->log.epoch;
	log.through = log.complete_at = 1;
	log.clock = clock;
	update.log = &log;
	lie(bed, &update);
}

static void repairs_still_work(struct testbed *bed)
{
	for (int round = 0; round < 4; round++) {
		int wire = 2 + round % 2;

		bed_set_carrier(bed, wire, false);
		bed_await(bed, HEALING_TIME, bed_converged(bed));
		bed_set_carrier(bed, wire, true);
		bed_run(bed, HEALING_TIME);
	}
	for (int i = 0; i < LIAR; i++)
		assert_in_range(victim_at(bed, i)->advert.label.seqno, 1, LOW);
}

static void announcements_still_work(struct testbed *bed)
{
	bed_crash(bed, VICTIM);
	bed_originate(bed, VICTIM, bed_prefix(60), 0);
	bed_start(bed, VICTIM);
	bed_run(bed, HEALING_TIME);
	assert_true(bed_converged(bed));
	for (int i = 0; i < LIAR; i++)
		assert_in_range(victim_at(bed, i)->prefixes->log.epoch >> 24, 1, 10 * LOW);
}

static void origins_still_change_in_order(struct testbed *bed)
{
	for (int round = 0; round < 4; round++) {
		bed_originate(bed, 0, SHARED, round % 2 ? 20 : 1);
		bed_run(bed, HEALING_TIME);
		assert_true(bed_converged(bed));
		assert_int_equal(bed_route(bed, 2, SHARED)->route.dest, round % 2 ? VICTIM + 1 : 1);
	}
	for (int i = 0; i < LIAR; i++)
		assert_in_range(bed->routers[i].engine->prefixes->clock, 1, LOW);
}

static void the_largest_seqno_is_refused(void **state)
{
	lie_about_seqno(*state, UINT32_MAX);
	repairs_still_work(*state);
}

static void the_last_seqno_is_renewed(void **state)
{
	lie_about_seqno(*state, UINT32_MAX - 1);
	assert_int_equal(victim_at(*state, 0)->advert.label.seqno, UINT32_MAX - 1);
	repairs_still_work(*state);
}

static void the_largest_epoch_is_refused(void **state)
{
	lie_about_log(*state, INT64_MAX, 1);
	announcements_still_work(*state);
}

static void the_last_epoch_is_renewed(void **state)
{
	lie_about_log(*state, INT64_MAX - (1 << 24), 1);
	announcements_still_work(*state);
}

static void the_last_epoch_but_one_is_renewed_after_a_restart(void **state)
{
	lie_about_log(*state, INT64_MAX - (2 << 24), 1);
	announcements_still_work(*state);
}

static void the_largest_turn_is_refused(void **state)
{
	lie_about_log(*state, 0, UINT32_MAX);
	origins_still_change_in_order(*state);
}

static void the_last_turns_are_renewed(void **state)
{
	lie_about_log(*state, 0, UINT32_MAX - 2);
	/* A clock travels with logs, and router 1 has heard it. */
	bed_originate(*state, 1, bed_prefix(60), 0);
	origins_still_change_in_order(*state);
}

static void a_renewal_of_one_trail_leaves_the_others_alone(void **state)
{
	struct testbed *bed = *state;

	lie_about_seqno(bed, UINT32_MAX - 1);
	bed_set_carrier(bed, 2, false);
	bed_maintain(bed, 5 * ANT_SECOND, bed_delivers(bed, 0, bed_prefix(1)));
	assert_true(bed_converged(bed));
}

static void a_saved_state_with_the_largest_numbers_is_renewed(void **state)
{
	struct testbed *bed = *state;

	bed_crash(bed, LIAR);
	victim_at(bed, 2)->advert.label.seqno = UINT32_MAX;
	bed->routers[2].engine->prefixes->clock = UINT32_MAX;
	bed_suspend(bed, 2, 0);
	bed_start(bed, 2);
	bed_run(bed, HEALING_TIME);
	assert_true(bed_converged(bed));
	repairs_still_work(bed);
	origins_still_change_in_order(bed);
}

static void a_gap_that_no_version_closes_ends_with_a_new_epoch(void **state)
{
	struct testbed *bed = *state;
	struct ant_prefix_log *log = &victim_at(bed, 2)->prefixes->log;

	log->gaps_until = UINT32_MAX;
	bed_originate(bed, VICTIM, bed_prefix(60), 0);
	bed_run(bed, 90 * ANT_SECOND);
	assert_true(bed_converged(bed));
	assert_true(log->gaps_until <= log->version);
}

#define ring_test(test) cmocka_unit_test_setup_teardown(test, setup, teardown)

int main(void)
{
	const struct CMUnitTest tests[] = {
		ring_test(the_largest_seqno_is_refused),
		ring_test(the_last_seqno_is_renewed),
		ring_test(the_largest_epoch_is_refused),
		ring_test(the_last_epoch_is_renewed),
		ring_test(the_last_epoch_but_one_is_renewed_after_a_restart),
		ring_test(the_largest_turn_is_refused),
		ring_test(the_last_turns_are_renewed),
		ring_test(a_renewal_of_one_trail_leaves_the_others_alone),
		ring_test(a_saved_state_with_the_largest_numbers_is_renewed),
		ring_test(a_gap_that_no_version_closes_ends_with_a_new_epoch),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
