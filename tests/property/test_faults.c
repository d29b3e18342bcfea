// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Random networks under random faults: the kernels' next hops never form a cycle, for a destination
 * or a prefix, and once the faults stop, every prefix that can be reached is.
 */
#include "tests/property/faults.h"

#include "antd/engine/trail/internal.h"

#define FAULTS 40
#define RECOVERY_LIMIT (30 * ANT_SECOND)
/* For the answer to an announcement, and then a grace period. */
#define RESTART_LIMIT (60 * ANT_SECOND)

static struct seeds seeds;

/* Changing loads keep the weights moving and the links reversing. */
static void shuffle_loads(struct testbed *bed)
{
	for (struct bed_wire *wire = bed->wires; wire < bed->wires + bed->wire_count; wire++) {
		int end = bed_random_below(bed, 2);

		if (bed_random(bed) < 0.7)
			continue;
		wire->load[end] = bed_random(bed) < 0.5 ? 0 : 1.2 * bed_random(bed);
		wire->backlog[end] = wire->load[end] > 0.8 ? bed_random_below(bed, 100000) : 0;
	}
}

/* As packets would: where there is a route it is sampled, and where there is none it is sought. */
static void use_routes(struct testbed *bed, double share)
{
	for (int from = 0; from < bed->router_count; from++) {
		struct bed_router *router = &bed->routers[from];

		for (int to = 0;
		     router->engine && router->on_demand && to < BED_ROUTERS + SHARED_PREFIXES;
		     to++) {
			const struct bed_route *route = bed_route(bed, from, bed_prefix(to));

			if (bed_random(bed) >= share)
				continue;
			if (route)
				ant_engine_sample(router->engine, route->route.dest, to, 100);
			else if (bed_is_originated(bed, bed_prefix(to)) && to != from &&
				 bed_random(bed) < 0.3)
				bed_seek(bed, from, bed_prefix(to));
		}
	}
}

/* Enough for backup hops. Returns how many there are. */
static unsigned int send_traffic(struct testbed *bed)
{
	unsigned int backups = 0;

	for (int from = 0; from < bed->router_count; from++) {
		const struct ant_engine *engine = bed->routers[from].engine;

		for (size_t i = 0; engine && i < darr_len(engine->dests); i++)
			backups += engine->dests[i]->backup != NULL;
		for (int to = 0; engine && to < bed->router_count / 2; to++)
			bed_sample(bed, from, to, 4e6);
	}
	return backups;
}

/* A neighbour that misses a router's return forwards to it for the whole grace period. */
static bool has_restart_under_way(const struct testbed *bed)
{
	for (int i = 0; i < bed->router_count; i++) {
		const struct ant_engine *engine = bed->routers[i].engine;

		if (bed->routers[i].grace)
			return true;
		if (!engine)
			continue;
		/* It has lost such a neighbour, and keeps its reject routes for as long. */
		if (engine->trails->notices.unheard_until > engine->now + ant_reliance_time(engine))
			return true;
		ant_each_neighbor (engine, neighbor)
			if (ant_neighbor_is_restarting(neighbor))
				return true;
	}
	return false;
}

static bool recovers(struct testbed *bed)
{
	ant_time_t last_fault = bed->now, restarts_over = bed->now + RESTART_LIMIT;
	int steady = 0;

	bed->loss = bed->install_failure = 0;
	for (int i = 0; i < bed->router_count; i++) {
		bed->routers[i].absence = MAX(bed->routers[i].absence, 1);
		if (bed->routers[i].kept_state)
			bed_start(bed, i);
	}
	/* Holding for longer than any timer shows that it is no passing state. */
	while (steady ? steady < 10 : bed->now < last_fault + RECOVERY_LIMIT) {
		if (bed->now < restarts_over && has_restart_under_way(bed))
			last_fault = bed->now;
		use_routes(bed, 1);
		bed_run(bed, 500 * ANT_MS);
		steady = bed_converged(bed) ? steady + 1 : 0;
	}
	return steady == 10;
}

static void no_loop_and_no_lasting_black_hole(void **state)
{
	unsigned long runs = seeds.runs, failures = 0;
	uint64_t repairs = 0, requests = 0, backups = 0;

	for (unsigned long seed = seeds.first; seed < seeds.first + runs; seed++) {
		struct testbed *bed = random_network(seed, 3 + (int)(seed % 10),
						     seed % 7 ? WITH_COVERS : ON_DEMAND);
		bool recovered;

		for (int fault = 0; fault < FAULTS; fault++) {
			bed_run(bed, time_to_next_fault(bed));
			(bed_random(bed) < 0.6 ? disturb_wire : disturb_router)(bed);
			if (seed % 8 < 2 && fault % 10 == 3)
				spend_numbers(bed);
			shuffle_loads(bed);
			use_routes(bed, 0.3);
			backups += seed % 2 ? send_traffic(bed) : 0;
		}
		recovered = recovers(bed);
		if (bed->loops || !recovered)
			print_error("seed %lu: %u loops, %u of them of prefixes, %s\n", seed,
				    bed->loops, bed->prefix_loops,
				    recovered ? "recovered" : "a lasting black hole");
		failures += bed->loops || !recovered;
		if (bed->routers[0].engine) {
			repairs += bed->routers[0].engine->stats.repairs;
			requests += bed->routers[0].engine->stats.rank_requests;
		}
		bed_free(bed);
	}
	print_message("%lu runs, %lu with a loop or a lasting black hole\n", runs, failures);
	assert_int_equal(failures, 0);
	/* The runs must have reached the rules that they are meant to try. */
	assert_true(runs < 10 || (repairs > runs && requests > runs));
	assert_true(runs < 60 || backups > 0);
}

int main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = { cmocka_unit_test(no_loop_and_no_lasting_black_hole) };

	seeds = read_seeds(argc, argv, 60);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
