// SPDX-License-Identifier: GPL-2.0-or-later
/* A fixture for trying the colony's rules by hand: router 0 reaches router 4 by 1, 2 and 3. */
#ifndef ANT_TEST_STAR_H
#define ANT_TEST_STAR_H

#include "tests/testbed/testbed.h"

#include "antd/engine/wiring.h"

#define assert_near(value, expected) assert_float_equal((value) / (expected), 1.0, 1e-4)

struct star {
	struct testbed *bed;
	struct ant_engine *engine;
	struct ant_dest *dest;
	struct ant_neighbor *via[3];
	struct ant_hop *hops[3];
	struct ant_hop_colony *ways[3];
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
		star->ways[i] = &star->dest->colony->hops[star->via[i]->slot];
		star->ways[i]->pheromone = pheromones[i];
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

/* Switches the algorithm, if need be, and leaves the pheromones as they are. */
static inline struct ant_engine *star_running(struct star *star,
					      const struct ant_algorithm *algorithm)
{
	star->engine->config.algorithm = algorithm;
	ant_host_adopt(star->engine);
	return star->engine;
}

static inline const struct ant_view *star_view(struct star *star,
					       const struct ant_algorithm *algorithm)
{
	return ant_host_open(&star->engine->algorithm->event, star_running(star, algorithm),
			     star->dest);
}

static inline void star_tick(struct star *star, const struct ant_algorithm *algorithm,
			     double elapsed)
{
	ant_host_tick(star_running(star, algorithm), star->dest, elapsed);
}

static inline void star_trip(struct star *star, const struct ant_algorithm *algorithm, int via,
			     double time, bool own)
{
	ant_host_notify(star_running(star, algorithm), star->dest, star->via[via],
			&(struct ant_news){ ANT_NEWS_TRIP, .time = time, .own = own });
}

static inline void star_report(struct star *star, const struct ant_algorithm *algorithm, int via,
			       const struct ant_report *report)
{
	ant_host_notify(star_running(star, algorithm), star->dest, star->via[via],
			&(struct ant_news){ ANT_NEWS_REPORT, .report = report });
}

static inline void assert_pheromones(const struct star *star, double first, double second,
				     double third)
{
	assert_float_equal(star->ways[0]->pheromone, first, 1e-5);
	assert_float_equal(star->ways[1]->pheromone, second, 1e-5);
	assert_float_equal(star->ways[2]->pheromone, third, 1e-5);
}

#define star_test(test) cmocka_unit_test_setup_teardown(test, star_setup, star_teardown)

#endif
