// SPDX-License-Identifier: GPL-2.0-or-later
/* A fixture for trying the colony's rules by hand: router 0 reaches router 4 by 1, 2 and 3. */
#ifndef ANT_TEST_STAR_H
#define ANT_TEST_STAR_H

#include "tests/testbed/testbed.h"

#include "antd/engine/algorithm/algorithm.h"
#include "antd/engine/neighbor/internal.h"

#define assert_near(value, expected) assert_float_equal((value) / (expected), 1.0, 1e-4)

struct star {
	struct testbed *bed;
	struct ant_engine *engine;
	struct ant_dest *dest;
	struct ant_neighbor *via[3];
	struct ant_hop *hops[3];
};

/* Pheromones of 0.5, 0.3 and 0.2, no floor under them, and nothing learned. */
static inline int star_setup(void **state)
{
	struct star *star = XCALLOC(MTYPE_TMP, sizeof(*star));
	const float pheromones[] = { 0.5F, 0.3F, 0.2F };

	star->bed = bed_from_pairs("01 02 03 14 24 34");
	bed_run(star->bed, 4 * ANT_SECOND);
	star->engine = star->bed->routers[0].engine;
	star->engine->config.minimum_pheromone = 0;
	star->dest = ant_dest_find(star->engine, 5);
	for (int i = 0; i < 3; i++) {
		star->via[i] = ant_neighbor_find(star->engine, i + 1, i + 2);
		star->hops[i] = &star->dest->hops[star->via[i]->slot];
		star->hops[i]->pheromone = pheromones[i];
	}
	star->dest->next_split = 0;
	*state = star;
	return 0;
}

static inline int star_teardown(void **state)
{
	struct star *star = *state;

	bed_free(star->bed);
	XFREE(MTYPE_TMP, star);
	return 0;
}

static inline void assert_pheromones(const struct star *star, double first, double second,
				     double third)
{
	assert_float_equal(star->hops[0]->pheromone, first, 1e-5);
	assert_float_equal(star->hops[1]->pheromone, second, 1e-5);
	assert_float_equal(star->hops[2]->pheromone, third, 1e-5);
}

#define star_test(test) cmocka_unit_test_setup_teardown(test, star_setup, star_teardown)

#endif
