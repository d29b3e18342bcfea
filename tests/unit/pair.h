// SPDX-License-Identifier: GPL-2.0-or-later
/* Two routers on one wire, which have just met. */
#ifndef ANT_TESTS_PAIR_H
#define ANT_TESTS_PAIR_H

#include "tests/testbed/testbed.h"

static inline const struct ant_neighbor *peer(const struct testbed *bed, int router)
{
	return ant_neighbor_from(bed->routers[router].engine, 0);
}

static inline const struct ant_statistics *stats(const struct testbed *bed, int router)
{
	return &bed->routers[router].engine->stats;
}

static inline int setup(void **state)
{
	struct testbed *bed = bed_from_pairs("01");

	bed_await(bed, ANT_SECOND, bed_converged(bed));
	*state = bed;
	return 0;
}

static inline int teardown(void **state)
{
	bed_free(*state);
	return 0;
}

#define pair_test(test) cmocka_unit_test_setup_teardown(test, setup, teardown)

#endif
