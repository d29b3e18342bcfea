// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What load adds to the price of a link. It grows exponentially, so traffic moves before a queue
 * forms, and a given change of load has the same relative effect however full the link is (Awerbuch
 * and Khandekar, 2007).
 */
#ifndef ANT_BASE_PRICE_H
#define ANT_BASE_PRICE_H

#include <math.h>

/* What crossing a link that is exactly full costs, in seconds. */
#define ANT_FULL_PRICE 0.2
/* Seconds for each unit of loss. */
#define ANT_LOSS_PRICE 2.0
/* Past an overload by this share the price grows only in proportion, to keep it in range. */
#define ANT_GREAT_OVERLOAD 0.25
/* A headroom is at least this share of the capacity, so that it still tells the size of a link. */
#define ANT_LEAST_HEADROOM 0.25

/* What a new flow can expect of a full link, as a share of its capacity. */
#define ANT_LEAST_AVAILABLE 0.05
/*
 * The least that the operator's `cost` adds to an uplink's price. An uplink without one becomes
 * this dear only when it is nearly full.
 */
#define ANT_SURCHARGE (ANT_FULL_PRICE / 4)

/*
 * Whether a path is offered more than it can carry. TCP alone keeps a link full with a queue, which
 * costs about ANT_FULL_PRICE, so an overload has to cost several times that.
 */
static inline int ant_is_overloaded(double congestion)
{
	return congestion > 4 * ANT_FULL_PRICE;
}

/* `allowed` is 0 if it is unknown. */
static inline double ant_utilization(double load, double allowed)
{
	return allowed > 0 ? load / allowed : 0;
}

static inline double ant_headroom(double load, double allowed)
{
	return allowed > 0 ? fmax(allowed - load, ANT_LEAST_HEADROOM * allowed) : INFINITY;
}

/* The inverse of the above. */
static inline double ant_capacity_with(double headroom, double utilization)
{
	return headroom / fmax(1 - utilization, ANT_LEAST_HEADROOM);
}

static inline double ant_load_price(double steepness, double utilization)
{
	double steepest = 1 + ANT_GREAT_OVERLOAD;

	return ANT_FULL_PRICE *
	       (exp(steepness * (fmin(utilization, steepest) - 1)) - exp(-steepness)) *
	       fmax(utilization / steepest, 1);
}

/* The inverse of the above; minus infinity for a price that no load could give. */
static inline double ant_utilization_at(double steepness, double price)
{
	double steepest = 1 + ANT_GREAT_OVERLOAD;
	double utilization = 1 + log(fmax(price / ANT_FULL_PRICE + exp(-steepness), 0)) / steepness;

	return utilization > steepest ? steepest * price / ant_load_price(steepness, steepest)
				      : utilization;
}

#endif
