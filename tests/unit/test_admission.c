// SPDX-License-Identifier: GPL-2.0-or-later
/* Which packets and routers are let in: keys, replays, limits and duplicate ids. */
#include "tests/unit/pair.h"

#include "antd/wire/codec.h"

static void use_keys(struct testbed *bed, int router, struct ant_keyring *keys)
{
	bed->routers[router].keys = keys;
	ant_engine_link_keys(bed->routers[router].engine, 1, keys);
}

static void only_the_right_key_makes_an_adjacency(void **state)
{
	struct testbed *bed = *state;
	struct ant_keyring right = {}, wrong = {};

	ant_keyring_add(&right, 1, "right", 5, true, true);
	ant_keyring_add(&wrong, 1, "wrong", 5, true, true);
	use_keys(bed, 0, &right);
	bed_await(bed, 4 * ANT_SECOND, !peer(bed, 0));
	use_keys(bed, 1, &wrong);
	bed_maintain(bed, 4 * ANT_SECOND, !peer(bed, 0));
	assert_string_equal(bed->routers[0].engine->links[0]->refusal, "wrong MAC");
	use_keys(bed, 1, &right);
	bed_await(bed, 2 * ANT_SECOND, bed_converged(bed));
}

static void a_key_rollover_loses_nothing(void **state)
{
	struct testbed *bed = *state;
	struct ant_keyring keys = {};

	ant_keyring_add(&keys, 1, "old", 3, true, true);
	ant_keyring_add(&keys, 2, "new", 3, false, true);
	for (int step = 0; step < 4; step++) {
		keys.keys[1].send = step >= 2;
		use_keys(bed, step % 2, &keys);
		bed_run(bed, step ? 2 * ANT_SECOND : 0);
		if (step == 1)
			ant_engine_clear_statistics(bed->routers[0].engine);
	}
	assert_int_equal(stats(bed, 0)->packets_unauthentic + stats(bed, 0)->neighbors_lost, 0);
	assert_true(stats(bed, 0)->packets_received > 2);
}

static struct ant_frame *recording;

static void record(struct testbed *bed, int from, const struct ant_packet_out *packet)
{
	struct ant_frame frame = { packet->length };

	memcpy(frame.data, packet->data, packet->length);
	if (from == 1)
		darr_push(recording, frame);
}

static void replay(struct testbed *bed)
{
	struct ipaddr from = bed_address(1);

	for (size_t i = 0; i < darr_len(recording); i++) {
		ant_engine_receive(bed->routers[0].engine, 1, &from, recording[i].data,
				   recording[i].length, bed_clock(bed, 0), bed_clock(bed, 0));
		bed_run(bed, 30 * ANT_MS);
	}
}

static void replayed_packets_change_nothing_even_after_a_restart(void **state)
{
	struct testbed *bed = *state;
	unsigned int changes;

	bed->tap = record;
	ant_engine_clear_neighbors(bed->routers[1].engine, bed_clock(bed, 1));
	bed_run(bed, 3 * ANT_SECOND);
	ant_engine_clear_neighbors(bed->routers[1].engine, bed_clock(bed, 1));
	bed_run(bed, 3 * ANT_SECOND);
	bed->tap = NULL;

	changes = bed->routers[0].route_changes;
	ant_engine_clear_statistics(bed->routers[0].engine);
	replay(bed);
	assert_true(stats(bed, 0)->packets_replayed > 10);
	/* The last packets are of the session that is still up. */
	assert_string_equal(bed->routers[0].engine->links[0]->refusal, "replayed");
	assert_int_equal(stats(bed, 0)->neighbors_lost, 0);
	assert_int_equal(bed->routers[0].route_changes, changes);

	bed_crash(bed, 1);
	bed_crash(bed, 0);
	bed_start(bed, 0);
	bed->routers[0].events[ANT_EVENT_NEIGHBOR_UP] = 0;
	replay(bed);
	assert_int_equal(bed->routers[0].events[ANT_EVENT_NEIGHBOR_UP], 0);
	darr_free(recording);
}

static void garbage_and_floods_are_counted_and_dropped(void **state)
{
	struct testbed *bed = *state;
	struct ipaddr from = bed_address(1);

	bed->routers[0].config.max_packet_rate = 100;
	bed_configure(bed, 0);
	for (int i = 0; i < 150; i++)
		ant_engine_receive(bed->routers[0].engine, 1, &from, (uint8_t[]){ 1, 0, 0xff }, 3,
				   bed_clock(bed, 0), bed_clock(bed, 0));
	assert_int_equal(stats(bed, 0)->packets_malformed, 100);
	assert_int_equal(stats(bed, 0)->packets_over_rate, 50);
	bed_maintain(bed, 5 * ANT_SECOND, bed_converged(bed));
}

static void the_limit_on_neighbours_keeps_those_it_has(void **state)
{
	struct testbed *bed = *state;

	bed->routers[0].config.max_neighbors = 1;
	bed_configure(bed, 0);
	bed_connect(bed, 0, 1, ANT_MS);
	bed_maintain(bed, 3 * ANT_SECOND, bed_share(bed, 0, 1, 0) == 1);
	assert_true(stats(bed, 0)->limits_reached);
	assert_int_equal(darr_len(bed->routers[0].engine->neighbors), 1);
}

static void a_duplicate_router_id_is_reported_near_or_far(void **state)
{
	for (int twin = 1; twin < 4; twin += 2) {
		struct testbed *bed = bed_new(4, 1);

		bed->routers[twin].router_id = 1;
		for (int i = 0; i < 3; i++)
			bed_connect(bed, i, i + 1, ANT_MS);
		bed_start_all(bed);
		bed_await(bed, 20 * ANT_SECOND,
			  bed->routers[0].events[ANT_EVENT_DUPLICATE_ID] &&
				  bed->routers[twin].events[ANT_EVENT_DUPLICATE_ID]);
		bed_free(bed);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		pair_test(only_the_right_key_makes_an_adjacency),
		pair_test(a_key_rollover_loses_nothing),
		pair_test(replayed_packets_change_nothing_even_after_a_restart),
		pair_test(garbage_and_floods_are_counted_and_dropped),
		pair_test(the_limit_on_neighbours_keeps_those_it_has),
		cmocka_unit_test(a_duplicate_router_id_is_reported_near_or_far),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
