// SPDX-License-Identifier: GPL-2.0-or-later
/* What the algorithms do on a network. */
#include "tests/testbed/testbed.h"

#include "antd/engine/wiring.h"

static struct testbed *running(const struct ant_algorithm *algorithm, const char *pairs)
{
	struct testbed *bed = bed_from_pairs(pairs);

	for (int i = 0; i < bed->router_count; i++) {
		bed->routers[i].config.algorithm = algorithm;
		bed_configure(bed, i);
	}
	return bed;
}

static const struct ant_engine *engine(const struct testbed *bed, int router)
{
	return bed->routers[router].engine;
}

static void every_algorithm_leaves_a_congested_path_and_returns(void **state)
{
	for (size_t i = 0; ant_algorithm_at(i); i++) {
		struct testbed *bed = running(ant_algorithm_at(i), "01 13 02 24 43");

		print_message("%s\n", ant_algorithm_at(i)->name);
		bed_run(bed, 10 * ANT_SECOND);
		/* A 100 ms queue on the second hop, which timed ants wait in too. */
		bed->wires[1].load[0] = 1;
		bed->wires[1].backlog[0] = 125000;
		bed_await(bed, 300 * ANT_SECOND, bed_share(bed, 0, 3, 0) < 0.35);
		bed->wires[1].load[0] = 0;
		bed->wires[1].backlog[0] = 0;
		bed_await(bed, 300 * ANT_SECOND, bed_share(bed, 0, 3, 0) > 0.5);
		assert_int_equal(bed->loops, 0);
		bed_free(bed);
	}
}

static void a_network_is_switched_one_router_at_a_time(void **state)
{
	struct testbed *bed = bed_from_pairs("01 12 23 30 02 34 41");

	bed_run(bed, 3 * ANT_SECOND);
	for (size_t i = 1; ant_algorithm_at(i); i++) {
		for (int router = 0; router < bed->router_count; router++) {
			bed->routers[router].config.algorithm = ant_algorithm_at(i);
			bed_configure(bed, router);
			bed_maintain(bed, 600 * ANT_MS, bed_converged(bed));
		}
	}
	assert_int_equal(bed->loops, 0);
	bed_free(bed);
}

/* Over three intervals, once the others have had time to give way. */
static void assert_sole_root(struct testbed *bed, int root, ant_time_t patience)
{
	bed_run(bed, patience);
	for (int i = 0; i < bed->router_count; i++)
		if (engine(bed, i))
			ant_engine_clear_statistics(bed->routers[i].engine);
	bed_run(bed, 15 * ANT_SECOND);
	for (int i = 0; i < bed->router_count; i++)
		if (engine(bed, i))
			assert_int_equal(engine(bed, i)->stats.sweeps > 0, i == root);
}

static void a_root_is_elected_or_configured_and_replaced(void **state)
{
	struct testbed *bed = running(&ant_sweep, "01 12 23 30");

	assert_sole_root(bed, 0, 6 * ANT_SECOND);
	bed->routers[2].config.sweep_root = true;
	bed_configure(bed, 2);
	assert_sole_root(bed, 2, 6 * ANT_SECOND);
	bed_crash(bed, 2);
	assert_sole_root(bed, 0, 12 * ANT_SECOND);
	bed_free(bed);
}

static void a_sweep_is_bounded_and_comes_early_after_a_loss(void **state)
{
	struct testbed *bed = running(&ant_sweep, "01 02 03 04 05 12 13 14 15 23 24 25 34 35 45");
	uint64_t sweeps, echoes;

	bed_run(bed, 11 * ANT_SECOND);
	sweeps = engine(bed, 0)->stats.sweeps;
	echoes = engine(bed, 0)->stats.ants_returned;
	bed_set_carrier(bed, 14, false);
	bed_await(bed, ANT_SECOND, engine(bed, 0)->stats.sweeps > sweeps);
	bed_run(bed, 100 * ANT_MS);
	/* Two from each router, of the 325 loop-free paths. */
	assert_int_equal(engine(bed, 0)->stats.ants_returned - echoes, 10);
	bed_free(bed);
}

/* The last that each router was sent of each other. */
static ant_msg_report reports[BED_ROUTERS][BED_ROUTERS];

static void note_reports(struct testbed *bed, int from, const struct ant_packet_out *out)
{
	const int *ends = bed->wires[out->link_id - 1].ends;
	static struct ant_arena arena;
	ant_msg_packet *packet;

	assert_null(ant_wire_decode(&arena, out->data, out->length, &packet));
	for (size_t i = 0; i < packet->n_reports; i++)
		reports[ends[ends[0] == from]][packet->reports[i]->dest - 1] = *packet->reports[i];
}

static void a_leaf_takes_its_neighbours_table(void **state)
{
	struct testbed *bed = running(&ant_sweep, "01 12 13");

	bed_run(bed, 11 * ANT_SECOND);
	bed->tap = note_reports;
	bed_run(bed, 5 * ANT_SECOND);
	/* No sweep passes between the two leaves, so the neighbour tells each of the other. */
	assert_int_equal(reports[2][3].time, 1850);
	bed_free(bed);
}

static void bees_form_regions_and_stay_in_their_zone(void **state)
{
	struct testbed *bed = running(&ant_beehive, "01 12 23 34 45 56 67 78");
	const uint32_t expected[] = { 1, 1, 1, 1, 5, 5, 5, 5, 9 };
	int fresh = 0;

	bed->tap = note_reports;
	bed_run(bed, 30 * ANT_SECOND);
	for (int i = 1; i < 9; i++)
		assert_int_equal(reports[0][i].representative, expected[i]);
	for (int second = 0; second < 32; second++) {
		bed_run(bed, ANT_SECOND);
		assert_true(ant_within(engine(bed, 0),
				       ant_dest_find(engine(bed, 0), 5)->colony->flown,
				       2 * ANT_SECOND));
		fresh += ant_within(engine(bed, 0), ant_dest_find(engine(bed, 0), 7)->colony->flown,
				    ANT_SECOND);
	}
	assert_in_range(fresh, 1, 4);
	bed_free(bed);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_algorithm_leaves_a_congested_path_and_returns),
		cmocka_unit_test(a_network_is_switched_one_router_at_a_time),
		cmocka_unit_test(a_root_is_elected_or_configured_and_replaced),
		cmocka_unit_test(a_sweep_is_bounded_and_comes_early_after_a_loss),
		cmocka_unit_test(a_leaf_takes_its_neighbours_table),
		cmocka_unit_test(bees_form_regions_and_stay_in_their_zone),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
