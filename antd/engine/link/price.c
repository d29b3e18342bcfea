// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What it costs to cross a link. The price is the delay plus a load price that grows exponentially
 * with the load, so traffic moves before a queue forms, and a given change of load has the same
 * relative effect however full the link is (Awerbuch and Khandekar, 2007).
 */
#include <zebra.h>

#include "antd/engine/link/internal.h"

/* The load price of a link that is exactly full. */
#define FULL_LOAD_PRICE 0.2
/* Past this load the load price grows only in proportion, to keep prices in range. */
#define STEEPEST_LOAD 1.25
/* No hop is free, however fast: it keeps microsecond jitter from lengthening paths. */
#define HOP_DELAY 50e-6
/* Below this, a measured delay says more about the schedulers than about the link. */
#define LEAST_DELAY 200e-6
/* An unmeasured link must not look fast. */
#define UNMEASURED_DELAY 1.0
#define FULL_LOAD 0.98
#define UNKNOWN_HEADROOM 1e12
/* Seconds for each unit of loss above what one stray drop would show. */
#define LOSS_PRICE 0.5
#define STRAY_LOSS 0.015

#define HIDDEN_QUEUE 0.004
#define STANDING_TIME (2 * ANT_SECOND)
#define SHORTFALL 0.7
#define CAPACITY_RECOVERY 0.02 /* a second */

static double sending_time(const struct ant_gauge *gauge, double bits)
{
	return gauge->capacity > 0 ? bits / gauge->capacity : 0;
}

static double wire_delay(const struct ant_gauge *gauge)
{
	return (gauge->measured ? fmax(gauge->delay, LEAST_DELAY) : UNMEASURED_DELAY) + HOP_DELAY +
	       ant_seconds(gauge->link->config.cost_us);
}

double ant_gauge_distance(const struct ant_gauge *gauge)
{
	return wire_delay(gauge) + sending_time(gauge, ANT_TYPICAL_BITS);
}

/* AntNet-FA's estimate of a crossing now: equation 12 of the Abira thesis. */
double ant_gauge_estimate(const struct ant_engine *engine, const struct ant_gauge *gauge)
{
	double bits = ant_meter_backlog_bits(engine, gauge->link) + ANT_TYPICAL_BITS;

	return wire_delay(gauge) + sending_time(gauge, bits) + gauge->hidden_queue;
}

double ant_gauge_utilization(const struct ant_gauge *gauge)
{
	return sending_time(gauge, gauge->link->meter.load);
}

/* The spare rate: none on a full link, and otherwise with a floor that hides its noise. */
double ant_gauge_headroom(const struct ant_gauge *gauge)
{
	double capacity = gauge->capacity;

	if (capacity <= 0)
		return UNKNOWN_HEADROOM;
	if (gauge->link->meter.load > FULL_LOAD * capacity)
		return 0;
	return fmax(capacity - gauge->link->meter.load, capacity / 4);
}

/* A radio or a tunnel queues out of this router's sight, and only the hellos' delay shows it. */
static void find_hidden_queue(struct ant_engine *engine, struct ant_gauge *gauge, double elapsed)
{
	const struct ant_meter *meter = &gauge->link->meter;
	bool explained = ant_within(engine, meter->congested, ANT_SECOND) ||
			 !ant_within(engine, meter->carried, ANT_SECOND);
	double wait = explained ? 0 : gauge->least_wait - 3 * meter->queue_delay;

	gauge->least_wait = INFINITY;
	if (isinf(wait))
		return;
	if (wait < HIDDEN_QUEUE)
		gauge->hidden_queue_since = 0;
	else if (!gauge->hidden_queue_since)
		gauge->hidden_queue_since = engine->now;

	/* One late hello is the scheduler's doing. */
	if (!gauge->hidden_queue_since || ant_within(engine, gauge->hidden_queue_since, ANT_TICK))
		wait = 0;
	ant_smooth(&gauge->hidden_queue, wait, elapsed, 0.5);
}

static bool has_stood(const struct ant_engine *engine, ant_time_t since)
{
	return since && !ant_within(engine, since, STANDING_TIME);
}

/* Behind a standing queue, what gets through is all that the link can carry, whatever its rate. */
static void infer_capacity(struct ant_engine *engine, struct ant_gauge *gauge, double elapsed)
{
	const struct ant_meter *meter = &gauge->link->meter;

	if (has_stood(engine, meter->backlogged))
		gauge->inferred_capacity =
			meter->rate <= 0 || meter->sent < SHORTFALL * meter->rate ? meter->sent : 0;
	else if (!gauge->hidden_queue_since)
		gauge->inferred_capacity *= 1 + CAPACITY_RECOVERY * elapsed;
	else if (has_stood(engine, gauge->hidden_queue_since) &&
		 gauge->peer_received < 0.97 * meter->sent)
		gauge->inferred_capacity = gauge->peer_received;

	if (gauge->inferred_capacity >= (meter->rate > 0 ? meter->rate : UNKNOWN_HEADROOM))
		gauge->inferred_capacity = 0;
	gauge->capacity = gauge->inferred_capacity > 0 ? gauge->inferred_capacity : meter->rate;
}

static double load_price(const struct ant_config *config, double load)
{
	double steep = fmin(load, STEEPEST_LOAD);

	return FULL_LOAD_PRICE *
	       (exp(config->price_steepness * (steep - 1)) - exp(-config->price_steepness)) *
	       fmax(load / STEEPEST_LOAD, 1);
}

void ant_price_update(struct ant_engine *engine, struct ant_gauge *gauge, double elapsed)
{
	find_hidden_queue(engine, gauge, elapsed);
	infer_capacity(engine, gauge, elapsed);
	gauge->queue_delay = gauge->link->meter.queue_delay + gauge->hidden_queue;
	gauge->price = ant_gauge_distance(gauge) + gauge->queue_delay +
		       load_price(&engine->config, ant_gauge_utilization(gauge)) +
		       LOSS_PRICE * fmax(gauge->loss - STRAY_LOSS, 0);
}
