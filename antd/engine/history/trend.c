// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Tells a change from noise, by how long it lasts. Estimates waver and traffic shifts to and fro
 * even under a steady load, and how much they do differs from one network to the next. So each
 * trend learns how long its differences last when they end by themselves, and waits for longer than
 * that. One that causes many records all the same waits longer with each, as in the damping of
 * route flaps.
 */
#include <zebra.h>

#include "antd/engine/history/internal.h"

/* A trend waits so many times as long as its noise has lasted, within the last hour or so. */
#define MARGIN 2
#define NOISE_MEMORY 3600.0
/* Noise never makes a trend wait for more than so many times its patience. */
#define MOST_PATIENCE 6
/* Beyond so many records within about ten minutes, each doubles the wait. */
#define FREE_RECORDS 8.0
#define RECORDS_MEMORY 600.0

static double damping(const struct ant_trend *trend)
{
	return exp2(fmax(trend->records - FREE_RECORDS, 0));
}

bool ant_trend_follow(const struct ant_engine *engine, struct ant_trend *trend, bool differs,
		      ant_time_t patience)
{
	double elapsed = trend->followed ? ant_seconds(engine->now - trend->followed) : 0;

	trend->followed = engine->now;
	ant_smooth(&trend->records, 0, elapsed, RECORDS_MEMORY);
	ant_smooth(&trend->longest, 0, elapsed, NOISE_MEMORY);
	if (!differs) {
		if (trend->since)
			trend->longest = fmax(trend->longest, trend->lasted);
		trend->since = 0;
		return false;
	}
	trend->since = trend->since ?: engine->now;
	trend->lasted = (double)(engine->now - trend->since) / (double)patience;
	return trend->lasted >=
	       fmin(fmax(MARGIN * trend->longest, 1), MOST_PATIENCE) * damping(trend);
}

bool ant_trend_end(struct ant_trend *trend)
{
	trend->since = 0;
	return ++trend->records > FREE_RECORDS + 1;
}
