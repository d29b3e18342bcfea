// SPDX-License-Identifier: GPL-2.0-or-later
/* How a destination's traffic should be shared among its hops. allocator.c has the model. */
#ifndef ANT_ALGORITHM_ALLOCATOR_H
#define ANT_ALGORITHM_ALLOCATOR_H

#include "antd/engine/colony/habits.h"

/* One hop that may carry the traffic. */
struct ant_allotment {
	struct ant_offer offer;
	double share;  /* that it has; all add up to 1 */
	double unseen; /* what it has lately gained or lost, and its cost does not show yet */
	double target; /* the result */
};

/*
 * Sets each hop's target for traffic of this rate. Returns the ratio of the highest cost that
 * traffic should leave to the lowest that it should go to, which is 1 if it is well placed.
 */
double ant_allocate(struct ant_allotment *hops, size_t count, double rate, double steepness);

#endif
