// SPDX-License-Identifier: GPL-2.0-or-later
/* How a destination's traffic should be shared among its hops. allocator.c has the model. */
#ifndef ANT_BASE_ALLOCATOR_H
#define ANT_BASE_ALLOCATOR_H

#include <stdbool.h>
#include <stddef.h>

/* What one hop offers a destination's traffic. Costs are in seconds, and rates in bit/s. */
struct ant_offer {
	bool candidate; /* the rest is filled in only if it is */
	bool measured;	/* otherwise its cost is a guess, and it gains no traffic */
	bool far;	/* its bottleneck lies beyond the neighbour */
	double cost;
	double distance,
		congestion; /* the parts of that which are due to delay at rest, and to load */
	double headroom;    /* INFINITY if it is unknown */
	double flow;	    /* the rate of a flow that would leave it */
	double part;	    /* its weight among its equals; 0 if it has none */
};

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
