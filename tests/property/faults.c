// SPDX-License-Identifier: GPL-2.0-or-later
#include "tests/property/faults.h"

#include "antd/engine/prefix/internal.h"

#define GRACE (20 * ANT_SECOND)

struct seeds read_seeds(int argc, char **argv, unsigned long runs)
{
	return (struct seeds){ .runs = argc > 1 ? strtoul(argv[1], NULL, 10) : runs,
			       .first = argc > 2 ? strtoul(argv[2], NULL, 10) : 1 };
}

struct prefix shared_prefix(int number)
{
	return bed_prefix(BED_ROUTERS + number);
}

/* The default route, and within it one prefix around the routers' own. */
static struct prefix covering_prefix(int number)
{
	struct prefix prefix = bed_prefix(0);

	prefix.prefixlen = number ? 20 : 0;
	apply_mask(&prefix);
	return prefix;
}

ant_time_t time_to_next_fault(struct testbed *bed)
{
	return bed_random_below(bed, bed_random(bed) < 0.5 ? 20000 : 1500000);
}

static const struct ant_algorithm *any_algorithm(struct testbed *bed)
{
	int count = 0;

	while (ant_algorithm_at(count))
		count++;
	return ant_algorithm_at(bed_random_below(bed, count));
}

static void connect_randomly(struct testbed *bed)
{
	int routers = bed->router_count;

	for (int i = 1; i < routers; i++) {
		/* Compilers draw a call's arguments in different orders. */
		int parent = bed_random_below(bed, i);

		bed_connect(bed, i, parent, 100 + bed_random_below(bed, 20000));
	}
	for (int extra = bed_random_below(bed, 2 * routers); extra > 0; extra--) {
		int a = bed_random_below(bed, routers), b = bed_random_below(bed, routers);

		if (a != b)
			bed_connect(bed, a, b, 100 + bed_random_below(bed, 20000));
	}
}

static void mix_families(struct testbed *bed)
{
	for (int i = 0; i < bed->wire_count; i++)
		bed->wires[i].ipv4_only = bed_random(bed) < 0.3;
	for (int i = 0; i < bed->router_count; i++)
		bed_originate(bed, i, bed_prefix6(i), 0);
	if (bed->covers)
		bed_originate(bed, 0, (struct prefix){ .family = AF_INET6 }, 0);
}

struct testbed *random_network(unsigned long seed, int routers, enum prefix_mix mix)
{
	struct testbed *bed = bed_new(routers, seed);
	const struct ant_algorithm *common = any_algorithm(bed);
	bool mixed = bed_random(bed) < 0.3, on_demand = mix == ON_DEMAND;

	bed->covers = mix == WITH_COVERS;
	for (int i = 0; i < bed->router_count; i++) {
		bed->routers[i].config.algorithm = mixed ? any_algorithm(bed) : common;
		bed->routers[i].config.local_repair = bed_random(bed) < 0.9;
		bed->routers[i].config.ant_interval = 100;
		bed_set_param(&bed->routers[i].config, "shift-rate", 2);
		bed_set_param(&bed->routers[i].config, "sweep-interval", 1000);
		bed->routers[i].config.idle_time = 4;
		bed->routers[i].unsure = true;
		bed->routers[i].on_demand = on_demand;
		bed->routers[i].config.small = on_demand && bed_random(bed) < 0.4;
	}
	connect_randomly(bed);
	if (!on_demand && seed % 3 == 0)
		mix_families(bed);
	if (bed->covers && seed % 5)
		bed_originate(bed, bed_random_below(bed, routers), covering_prefix(0), 0);
	bed->loss = 0.3 * bed_random(bed);
	bed->duplication = 0.05;
	bed->thrifty = seed % 2;
	bed->jitter = bed_random_below(bed, 100 * ANT_MS);
	bed->install_delay = bed_random_below(bed, 200 * ANT_MS);
	bed->install_failure = 0.05;
	bed->slow_routes = true;
	bed_start_all(bed);
	return bed;
}

void disturb_wire(struct testbed *bed)
{
	int index = bed_random_below(bed, bed->wire_count);
	struct bed_wire *wire = &bed->wires[index];

	switch (bed_random_below(bed, 7)) {
	case 0:
	case 1:
		bed_set_carrier(bed, index, !wire->carrier);
		break;
	case 2:
		wire->loss[0] = wire->loss[1] = wire->loss[0] < 1;
		break;
	case 3:
		wire->loss[bed_random_below(bed, 2)] = 1;
		break;
	case 4:
		bed_set_draining(bed, index, !wire->draining);
		break;
	case 5:
		wire->largest[bed_random_below(bed, 2)] = 1300;
		break;
	default:
		wire->largest[0] = wire->largest[1] = 0;
		wire->loss[0] = wire->loss[1] = 0;
		bed_set_carrier(bed, index, true);
	}
}

void restart_router(struct testbed *bed, int index)
{
	int kind = bed_random_below(bed, 5);
	ant_time_t absence = bed_random(bed) < 0.7 ? 1 + bed_random_below(bed, 300 * ANT_MS) : 0;

	/* The wall clock may have stood still or gone back. */
	bed->routers[index].epoch += bed_random_below(bed, 5) - 2;
	if (kind > 2) {
		bed_announce(bed, index, GRACE, absence);
		return;
	}
	if (kind < 2)
		bed_crash(bed, index);
	else
		bed_suspend(bed, index, 0);
	if (absence) {
		bed_run(bed, absence);
		bed_start(bed, index);
	}
}

void disturb_router(struct testbed *bed)
{
	int index = bed_random_below(bed, bed->router_count);
	struct bed_router *router = &bed->routers[index];
	struct prefix shared = shared_prefix(bed_random_below(bed, SHARED_PREFIXES));
	int fault = bed_random_below(bed, 9);

	if (bed->covers && bed_random(bed) < 0.3)
		shared = covering_prefix(bed_random_below(bed, 2));
	if (!router->engine) {
		bed_start(bed, index);
	} else if (fault < 2) {
		restart_router(bed, index);
	} else if (fault < 5) {
		bed_originate(bed, index, shared, bed_random(bed) < 0.2);
	} else if (fault == 5) {
		bed_withdraw(bed, index, shared);
	} else if (fault == 8) {
		router->forwarding_off[bed_random_below(bed, ANT_FAMILIES)] ^= true;
		bed_relink(bed, index);
	} else {
		router->config.draining = fault == 6 && !router->config.draining;
		router->config.algorithm = any_algorithm(bed);
		router->config.maximum_paths = 1 + bed_random_below(bed, 4);
		bed_configure(bed, index);
	}
}

void spend_numbers(struct testbed *bed)
{
	struct ant_engine *engine = bed->routers[bed_random_below(bed, bed->router_count)].engine;
	int kind = bed_random_below(bed, 3), left = bed_random_below(bed, 3);

	if (!engine)
		return;
	if (kind == 0)
		ant_trail_learn_seqno(engine, engine->self, ANT_LAST_SEQNO - left);
	else if (kind == 1)
		ant_order_hear_clock(engine, ANT_LAST_TURN - left);
	else
		ant_originate_check_rival(engine, ANT_LAST_EPOCH - (left << ANT_EPOCH_RANDOM_BITS),
					  1);
}
