// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Gateways come, go and restart, and no router reports an assignment as followed while it still
 * routes by an earlier one. Few such reports close a loop, so this finds in a thousand runs what
 * test_faults may need a hundred thousand for.
 */
#include "tests/property/faults.h"

#include "antd/engine/prefix/internal.h"

#define GATEWAYS 3
#define FAULTS 80
#define LOOK_GAP (10 * ANT_MS)

struct assignment {
	struct prefix prefix;
	ant_dest_id_t dest;
	struct ant_turn turn;
	struct ant_place place;
};

static struct seeds seeds;

static bool is_known(const struct assignment *made, const struct assignment *seen)
{
	const struct assignment *old;

	darr_foreach_p (made, old)
		if (old->place.epoch == seen->place.epoch && old->turn.time == seen->turn.time &&
		    prefix_same(&old->prefix, &seen->prefix))
			return true;
	return false;
}

static void note_assignments(const struct ant_engine *engine, struct assignment **made)
{
	struct ant_prefix_log *log = &engine->self->prefixes->log;
	struct ant_claim *claim;

	frr_each (ant_claim_log, &log->claims, claim) {
		struct assignment seen = { claim->prefix->prefix,
					   claim->assignment.dest,
					   { claim->assignment.turn, engine->options.router_id },
					   { log->epoch,
					     (uint32_t)(claim->position - log->base) } };

		if (seen.turn.time && claim->prefix->claims->next && !is_known(*made, &seen))
			darr_push(*made, seen);
	}
}

static bool is_misreported(const struct ant_engine *engine, const struct assignment *made)
{
	const struct ant_dest *origin = ant_dest_find(engine, made->turn.origin);
	const struct ant_dest *dest = ant_dest_find(engine, made->dest);
	const struct ant_prefix *prefix;

	if (!origin || origin->prefixes->log.epoch != made->place.epoch || !dest ||
	    dest->advert.reach == ANT_UNREACHABLE ||
	    dest->prefixes->followed.epoch != made->place.epoch ||
	    dest->prefixes->followed.version < made->place.version)
		return false;
	prefix = ant_prefix_find(engine, &made->prefix);
	return prefix && prefix->route.kind == ANT_ROUTE_VIA && prefix->route.dest != dest->id &&
	       ant_turn_before(prefix->turn, made->turn);
}

/* Returns how many false reports it saw. */
static unsigned int watch(struct testbed *bed, ant_time_t duration, struct assignment **made)
{
	unsigned int wrong = 0;

	for (ant_time_t end = bed->now + duration; bed->now < end;) {
		bed_run(bed, MIN(LOOK_GAP, end - bed->now));
		for (int i = 0; i < bed->router_count; i++) {
			const struct ant_engine *engine = bed->routers[i].engine;

			if (!engine)
				continue;
			note_assignments(engine, made);
			for (size_t j = 0; j < darr_len(*made); j++)
				wrong += is_misreported(engine, &(*made)[j]);
		}
	}
	return wrong;
}

static void disturb_gateway(struct testbed *bed)
{
	int index = bed_random_below(bed, GATEWAYS), fault = bed_random_below(bed, 6);
	struct prefix shared = shared_prefix(bed_random_below(bed, SHARED_PREFIXES));

	if (!bed->routers[index].engine)
		bed_start(bed, index);
	else if (fault < 2)
		restart_router(bed, index);
	else if (fault < 5)
		bed_originate(bed, index, shared, bed_random(bed) < 0.2);
	else
		bed_withdraw(bed, index, shared);
}

static void no_router_reports_more_than_it_has_followed(void **state)
{
	static void (*const faults[])(struct testbed *) = { disturb_wire, disturb_wire,
							    disturb_router, disturb_gateway,
							    disturb_gateway };
	unsigned long failures = 0, assignments = 0;

	for (unsigned long seed = seeds.first; seed < seeds.first + seeds.runs; seed++) {
		struct testbed *bed = random_network(seed, 4 + (int)(seed % 5), DISJOINT);
		struct assignment *made = NULL;
		unsigned int wrong = 0;

		for (int fault = 0; fault < FAULTS; fault++) {
			wrong += watch(bed, time_to_next_fault(bed), &made);
			faults[bed_random_below(bed, array_size(faults))](bed);
		}
		if (wrong || bed->loops)
			print_error("seed %lu: %u false reports, %u loops\n", seed, wrong,
				    bed->loops);
		failures += wrong || bed->loops;
		assignments += darr_len(made);
		darr_free(made);
		bed_free(bed);
	}
	print_message("%lu runs, %lu with a false report or a loop\n", seeds.runs, failures);
	assert_int_equal(failures, 0);
	assert_true(seeds.runs < 10 || assignments > seeds.runs);
}

int main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(no_router_reports_more_than_it_has_followed),
	};

	seeds = read_seeds(argc, argv, 20);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
