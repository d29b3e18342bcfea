// SPDX-License-Identifier: GPL-2.0-or-later
/* The simulator's small parts, against values worked out by hand. */
#include "tests/sim/support.h"

#include "antd/sim/network/fib.h"
#include "antd/sim/network/flows.h"
#include "antd/sim/network/interface.h"
#include "antd/sim/network/tally.h"
#include "antd/sim/solver/swarm.h"

#define TRIANGLE "a b 1e6 0\na c 1e6 0\nb c 1e6 0\nc d 1e6 0\n"

enum {
	A,
	B,
	C,
	D
};

struct alarm {
	struct sim_clock *clock;
	uint32_t timer;
	char *log;
};

static void ring(void *arg)
{
	struct alarm *alarm = arg;

	alarm->log[strlen(alarm->log)] = (char)('0' + alarm->timer);
	sim_timer_set(alarm->clock, alarm->timer, SIM_NEVER);
}

static void timers_fire_by_time_then_by_age(void **state)
{
	static const sim_time times[] = { 30, 10, 30, SIM_NEVER, 20, 40 };
	struct sim_clock clock;
	struct alarm alarms[6];
	char log[8] = "";

	sim_clock_init(&clock, 6);
	for (int i = 0; i < 6; i++) {
		alarms[i] = (struct alarm){ &clock, sim_timer_new(&clock, ring, &alarms[i]), log };
		sim_timer_set(&clock, alarms[i].timer, 5);
		sim_timer_set(&clock, alarms[i].timer, times[i]);
	}
	sim_clock_run(&clock, 40);
	assert_string_equal(log, "1402");
	sim_clock_fini(&clock);
}

static void priority_overtakes_the_queue_but_not_the_transmitter(void **state)
{
	/* 1,000 bytes take 1 ms. */
	struct sim_link link = {
		.rate = 8e6, .delay = 5 * SIM_MILLISECOND, .limit_bytes = 2000, .limit_packets = 9
	};
	static const int order[] = { 0, 4, 1, 2 };
	struct sim_packet *packets[5];

	for (int i = 0; i < 5; i++) {
		packets[i] = sim_alloc(1, sizeof(struct sim_packet));
		packets[i]->size = 1000;
		assert_int_equal(sim_link_send(&link, packets[i], i == 4, 0), i != 3);
	}
	for (int i = 0; i < 4; i++) {
		sim_time arrival = sim_link_next_arrival(&link);

		assert_near(sim_to_seconds(arrival), (6 + i) * 1e-3, 1e-8);
		assert_ptr_equal(sim_link_receive(&link, arrival), packets[order[i]]);
	}
	assert_int_equal(sim_link_next_arrival(&link), SIM_NEVER);
	assert_int_equal(link.counters.queue_drops, 1);
	for (int i = 0; i < 5; i++)
		sim_free(packets[i]);
}

static struct sim_interface read_after_burst(struct sim_network *network)
{
	struct sim_packet packet = { .size = 1000, .destination = 1 };

	for (int i = 0; i < 10; i++)
		sim_network_send(network, 0, &packet);
	return sim_interface_read(network, 0);
}

static void a_router_sees_nothing_of_a_bottleneck_beyond_it(void **state)
{
	struct sim_settings settings = { .packet_size = 1000,
					 .buffer_packets = 2,
					 .stated_rate = NAN };
	struct sim_routing routing = { 0 };
	struct sim_topology topology = edges(TEXT("a b 8e6 0"));
	struct sim_network *network;
	struct sim_interface seen;

	network = sim_network_new(&topology, &settings);
	network->routing = &routing;
	sim_fib_set(&network->fib, 0, 1, (uint32_t[]){ 1 });
	seen = read_after_burst(network);
	assert_near(seen.rate, 8e6, 0);
	assert_int_equal(seen.sent.bytes, 1000);
	assert_int_equal(seen.backlog_bytes, 2000);
	assert_int_equal(seen.drops, 7);

	sim_interface_set_bottleneck(network, 0, SIM_BOTTLENECK_FIFO);
	seen = read_after_burst(network);
	assert_near(seen.rate, 0, 0);
	assert_int_equal(seen.sent.bytes, 11000);
	assert_int_equal(seen.backlog_bytes, 0);
	assert_int_equal(seen.drops, 7);

	sim_clock_run(&network->clock, SIM_SECOND);
	assert_int_equal(network->ports[0].link.counters.offered.data.packets, 20);
	assert_int_equal(network->ports[0].link.counters.arrived.data.bytes, 3000);
	network->routing = NULL;
	sim_network_free(network);
	sim_topology_fini(&topology);
}

static void a_cycle_is_counted_when_it_closes(void **state)
{
	struct sim_topology topology = edges(TEXT(TRIANGLE));
	struct sim_fib fib;

	sim_fib_init(&fib, &topology, 1);
	sim_fib_set(&fib, A, D, (uint32_t[]){ 1, 1 });
	sim_fib_set(&fib, B, D, (uint32_t[]){ 0, 1 });
	sim_fib_set(&fib, C, D, (uint32_t[]){ 0, 0, 1 });
	assert_int_equal(fib.loops, 0);
	sim_fib_set(&fib, A, D, (uint32_t[]){ 1, 0 });
	sim_fib_set(&fib, C, D, (uint32_t[]){ 1, 0, 254 });
	assert_int_equal(fib.loops, 1);
	sim_fib_fini(&fib);
	sim_topology_fini(&topology);
}

static void hashing_follows_weights_and_moves_few_flows(void **state)
{
	struct sim_topology topology = edges(TEXT(TRIANGLE));
	enum {
		FLOWS = 20000
	};
	static uint32_t before[FLOWS];
	double first = 0, both_first = 0, moved = 0;
	struct sim_fib fib;

	sim_fib_init(&fib, &topology, 1);
	sim_fib_set(&fib, A, D, (uint32_t[]){ 30, 70 });
	sim_fib_set(&fib, C, D, (uint32_t[]){ 0, 50, 50 });
	for (uint32_t flow = 0; flow < FLOWS; flow++) {
		before[flow] = sim_fib_lookup(&fib, A, D, flow);
		first += before[flow] == 0;
		both_first += before[flow] == 0 && sim_fib_lookup(&fib, C, D, flow) == 5;
	}
	sim_fib_set(&fib, A, D, (uint32_t[]){ 35, 65 });
	for (uint32_t flow = 0; flow < FLOWS; flow++)
		moved += sim_fib_lookup(&fib, A, D, flow) != before[flow];
	assert_near(first / FLOWS, 0.30, 0.01);
	/* With one seed for both routers this would be 0.30. */
	assert_near(both_first / FLOWS, 0.15, 0.01);
	assert_near(moved / FLOWS, 0.05, 0.01);

	sim_fib_remove_arc(&fib, 0);
	for (uint32_t flow = 0; flow < 100; flow++)
		assert_int_equal(sim_fib_lookup(&fib, A, D, flow), 2);
	sim_fib_remove_arc(&fib, 2);
	assert_int_equal(sim_fib_lookup(&fib, A, D, 0), SIM_NONE);
	sim_fib_fini(&fib);
	sim_topology_fini(&topology);
}

static void a_hop_in_the_middle_makes_hashing_move_more_than_it_must(void **state)
{
	struct sim_topology topology = edges(TEXT(TRIANGLE));
	struct sim_fib fib;

	sim_fib_init(&fib, &topology, 1);
	sim_fib_set(&fib, C, D, (uint32_t[]){ 1, 1, 2 });
	sim_fib_set(&fib, C, D, (uint32_t[]){ 2, 1, 1 });
	assert_near(fib.moves.least, 0.25, 1e-9);
	assert_near(fib.moves.hashed, 0.5, 1e-9);
	sim_fib_fini(&fib);
	sim_topology_fini(&topology);
}

static void the_alias_table_holds_each_pairs_share(void **state)
{
	struct sim_topology topology = edges(TEXT(TRIANGLE "d e 1e6 0\ne f 1e6 0\n"));
	static const char *const models[] = { "uniform", "gravity", "gravity,seed=2", "hotspot:c" };

	for (int model = 0; model < 4; model++) {
		double shares[36] = { 0 };
		struct sim_demand demand;
		struct sim_flows flows;
		struct sim_error error;

		assert_true(sim_demand_load(&demand, &topology, models[model], &error));
		sim_flows_init(&flows, &demand, 1, 1);
		for (uint32_t i = 0; i < flows.cell_count; i++) {
			shares[flows.cells[i].pair] += flows.cells[i].keep / flows.cell_count;
			shares[flows.cells[i].other_pair] +=
				(1 - flows.cells[i].keep) / flows.cell_count;
		}
		for (int pair = 0; pair < 36; pair++)
			assert_near(shares[pair], demand.shares[pair], 1e-12);
		sim_flows_fini(&flows);
		sim_demand_fini(&demand);
	}
	sim_topology_fini(&topology);
}

static void percentiles_are_within_their_resolution(void **state)
{
	static struct sim_tally tally;

	assert_near(sim_tally_percentile_ms(&tally, 90), 0, 0);
	for (int ms = 1; ms <= 1000; ms++)
		sim_tally_deliver(&tally, ms * SIM_MILLISECOND, 1);
	tally.dropped[SIM_DROP_QUEUE] = 250;
	assert_near(sim_tally_percentile_ms(&tally, 90), 900, 1.8);
	assert_near(sim_tally_percentile_ms(&tally, 1), 10, 0.02);
	assert_near(sim_tally_mean_ms(&tally), 500.5, 1e-9);
	assert_near(sim_tally_loss_percent(&tally), 20, 1e-9);
}

static double bowl(void *arg, const double *at)
{
	return pow(at[0] - 0.2, 2) + pow(at[1] - 1.5, 2);
}

static void the_swarm_finds_a_minimum_on_the_edge(void **state)
{
	struct sim_swarm_problem problem = { 2, 10, 40, 1, bowl, NULL };
	double best[2] = { 0.9, 0.1 };

	assert_near(sim_swarm_search(&problem, best), 0.25, 1e-4);
	assert_near(best[0], 0.2, 0.01);
	assert_near(best[1], 1, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(timers_fire_by_time_then_by_age),
		cmocka_unit_test(a_router_sees_nothing_of_a_bottleneck_beyond_it),
		cmocka_unit_test(priority_overtakes_the_queue_but_not_the_transmitter),
		cmocka_unit_test(a_cycle_is_counted_when_it_closes),
		cmocka_unit_test(hashing_follows_weights_and_moves_few_flows),
		cmocka_unit_test(a_hop_in_the_middle_makes_hashing_move_more_than_it_must),
		cmocka_unit_test(the_alias_table_holds_each_pairs_share),
		cmocka_unit_test(percentiles_are_within_their_resolution),
		cmocka_unit_test(the_swarm_finds_a_minimum_on_the_edge),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
