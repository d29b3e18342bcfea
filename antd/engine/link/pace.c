// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Tells the caller how fast data may leave for a neighbour, and keeps the caller's bookings of that
 * line (base/booking.h) in step with its real queue. A rate that is wrong by 1% would otherwise
 * part the two by 10 ms in each second.
 */
#include <zebra.h>

#include "antd/engine/link/internal.h"

/* A smaller change is not worth the caller's work. */
#define LEAST_CHANGE 0.007
/* The share of an error that is mended at once, where the real queue is seen only by hellos. */
#define CORRECTION 0.5
/* Ticks may be this far apart, and a bond that has not been renewed for so long has ended. */
#define BOND_LIFE (2 * ANT_SECOND)

static bool differs(double value, double other)
{
	return fabs(value - other) > LEAST_CHANGE * fmax(value, other);
}

void ant_pace_bond(const struct ant_engine *engine, struct ant_gauge *gauge, double lead)
{
	if (gauge->bonded != engine->now || lead > gauge->lead)
		gauge->lead = lead;
	gauge->bonded = engine->now;
}

/* The shaper's findings outrank the estimator's own, which sees no more than the shaper passes. */
static void follow_shaper(const struct ant_engine *engine, struct ant_gauge *gauge)
{
	struct ant_shaper *shaper = &gauge->shaper;

	if (!gauge->link->config.shaped) {
		*shaper = (struct ant_shaper){};
		return;
	}
	ant_shaper_bound(shaper, gauge->link->meter.rate);
	if (shaper->capacity > 0)
		ant_estimator_set_capacity(engine, &gauge->beyond, shaper->capacity,
					   shaper->loaded);
}

void ant_pace_update(const struct ant_engine *engine, struct ant_gauge *gauge,
		     const struct ipaddr *neighbor)
{
	const struct ant_callbacks *callbacks = engine->options.callbacks;
	struct ant_pace pace = { .booked = ant_within(engine, gauge->bonded, BOND_LIFE) };

	follow_shaper(engine, gauge);
	if (gauge->link->config.shaped) {
		pace.rate = gauge->shaper.rate;
		pace.queue = ANT_SHORT_QUEUE + (pace.booked ? gauge->lead : 0);
	} else if (pace.booked) {
		pace.rate = gauge->capacity;
	}
	if (pace.booked == gauge->pace.booked && !differs(pace.rate, gauge->pace.rate) &&
	    !differs(pace.queue, gauge->pace.queue))
		return;
	gauge->pace = pace;
	if (callbacks->pace)
		callbacks->pace(engine->options.arg, gauge->link->id, neighbor, &pace);
}

/* Moves the end of the line's bookings by so many seconds, and returns how far off it then is. */
static double rebook(const struct ant_engine *engine, struct ant_gauge *gauge,
		     const struct ipaddr *neighbor, double seconds)
{
	const struct ant_callbacks *callbacks = engine->options.callbacks;

	gauge->rebooked += seconds;
	return callbacks->book
		       ? callbacks->book(engine->options.arg, gauge->link->id, neighbor, seconds)
		       : 0;
}

void ant_pace_mark(const struct ant_engine *engine, struct ant_gauge *gauge,
		   const struct ipaddr *neighbor, struct ant_mark *mark)
{
	double bits;

	if (!gauge->pace.booked)
		return;
	bits = mark->shaped ? 8.0 * mark->counts.backlog_bytes
			    : ant_meter_backlog_bits(engine, gauge->link);
	mark->backlog = gauge->pace.rate > 0 ? bits / gauge->pace.rate : 0;
	mark->booked = rebook(engine, gauge, neighbor, 0);
	/* The whole queue is in the shaper, so there is no answer to wait for. */
	if (mark->shaped)
		rebook(engine, gauge, neighbor, mark->backlog - mark->booked);
	mark->booked -= gauge->rebooked;
}

void ant_pace_correct(const struct ant_engine *engine, struct ant_gauge *gauge,
		      const struct ipaddr *neighbor, const struct ant_mark *mark, double wait,
		      bool overflows)
{
	/* The hello may have waited in this router's queue, or may have passed it by. */
	double error = fmax(wait - gauge->jitter, mark->backlog) - (mark->booked + gauge->rebooked);

	if (!gauge->pace.booked || mark->shaped)
		return;
	/*
	 * The line's buffer may be too short to hold a queue as long as its lead. While it
	 * overflows, the bookings are kept ahead of the real queue, so that the other lines are
	 * used.
	 */
	if (overflows && error < 0)
		error = fmin(error + gauge->lead + ANT_SHORT_QUEUE, 0);
	rebook(engine, gauge, neighbor, CORRECTION * error);
}
