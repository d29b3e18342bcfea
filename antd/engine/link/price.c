// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What it costs to cross a link. The price is the delay plus a load price that grows exponentially
 * with the load, so traffic moves before a queue forms, and a given change of load has the same
 * relative effect however full the link is (Awerbuch and Khandekar, 2007).
 */
#include <zebra.h>

#include "antd/engine/link/internal.h"

/* Past this load the price grows only in proportion, to keep it in range. */
#define STEEPEST_LOAD 1.25
/* No hop is free, however fast: it keeps microsecond jitter from lengthening paths. */
#define HOP_DELAY 50e-6
/* Below this, a measured delay says more about the schedulers than about the link. */
#define LEAST_DELAY 200e-6
/* An unmeasured link must not look fast. */
#define UNMEASURED_DELAY 1.0
#define FULL_LOAD 0.98
#define UNKNOWN_HEADROOM 1e12
/* Seconds for each unit of loss. */
#define LOSS_PRICE 2.0
/* What one lost hello shows. */
#define STRAY_LOSS 0.015

#define HIDDEN_QUEUE 0.004
#define STANDING_TIME (2 * ANT_SECOND)

static double sending_time(double rate, double bits)
{
	return rate > 0 ? bits / rate : 0;
}

static double wire_delay(const struct ant_gauge *gauge)
{
	return (gauge->measured ? fmax(gauge->delay, LEAST_DELAY) : UNMEASURED_DELAY) + HOP_DELAY +
	       ant_seconds(gauge->link->config.cost_us);
}

/* By the given rate: a measured capacity comes and goes with the traffic, and this must not. */
double ant_gauge_distance(const struct ant_gauge *gauge)
{
	return wire_delay(gauge) + sending_time(gauge->link->meter.rate, ANT_TYPICAL_BITS);
}

/* AntNet-FA's estimate of a crossing now: equation 12 of the Abira thesis. */
double ant_gauge_estimate(const struct ant_engine *engine, const struct ant_gauge *gauge)
{
	double bits = ant_meter_backlog_bits(engine, gauge->link) + ANT_TYPICAL_BITS;

	return wire_delay(gauge) + sending_time(gauge->capacity, bits) + gauge->hidden_queue;
}

static double utilization(double load, double allowed)
{
	return allowed > 0 ? load / allowed : 0;
}

/* Of the link, or of the way to this neighbour beyond it, whichever is the fuller. */
double ant_gauge_utilization(const struct ant_gauge *gauge)
{
	return fmax(utilization(gauge->link->meter.load, ant_meter_allowed(&gauge->link->meter)),
		    utilization(gauge->delivery.load, gauge->delivery.outcome.allowed));
}

/* The unused rate: none on a full link, and otherwise with a floor that hides its noise. */
double ant_headroom(double load, double allowed)
{
	if (allowed <= 0)
		return UNKNOWN_HEADROOM;
	return load > FULL_LOAD * allowed ? 0 : fmax(allowed - load, allowed / 4);
}

double ant_gauge_headroom(const struct ant_gauge *gauge)
{
	return fmin(ant_headroom(gauge->link->meter.load, ant_meter_allowed(&gauge->link->meter)),
		    ant_headroom(gauge->delivery.load, gauge->delivery.outcome.allowed));
}

double ant_load_price(const struct ant_config *config, double load, double allowed)
{
	double used = utilization(load, allowed), steep = fmin(used, STEEPEST_LOAD);

	return ANT_FULL_PRICE *
	       (exp(config->price_steepness * (steep - 1)) - exp(-config->price_steepness)) *
	       fmax(used / STEEPEST_LOAD, 1);
}

bool ant_gauge_is_congested(const struct ant_engine *engine, const struct ant_gauge *gauge)
{
	return ant_within(engine, gauge->link->meter.congested, ANT_SECOND) ||
	       ant_within(engine, gauge->delivery.outcome.overloaded, ANT_SECOND);
}

/* A radio or a tunnel queues out of this router's sight, and only the hellos' delay shows it. */
static void find_hidden_queue(struct ant_engine *engine, struct ant_gauge *gauge, double elapsed)
{
	const struct ant_meter *meter = &gauge->link->meter;
	bool explained = ant_within(engine, meter->congested, ANT_SECOND) ||
			 !ant_within(engine, gauge->carried, ANT_SECOND);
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

/* Without counts of data: behind a standing queue, what the neighbour's interface receives. */
static void infer_from_hellos(struct ant_engine *engine, struct ant_gauge *gauge, double elapsed)
{
	double sent = gauge->link->meter.sent;

	if (elapsed <= 0 || !gauge->hidden_queue_since ||
	    ant_within(engine, gauge->hidden_queue_since, STANDING_TIME) ||
	    gauge->peer_received <= 0 || gauge->peer_received >= 0.97 * sent)
		return;
	gauge->delivery.source = ANT_SOURCE_HELLOS;
	ant_outcome_add(engine, &gauge->delivery.outcome,
			&(struct ant_sample){ elapsed, .offered = sent * elapsed,
					      .delivered = gauge->peer_received * elapsed,
					      .queued = true });
}

static void choose_capacity(struct ant_gauge *gauge)
{
	const struct ant_meter *meter = &gauge->link->meter;
	double far = gauge->delivery.outcome.capacity;

	gauge->capacity = meter->rate;
	gauge->capacity_source = meter->rate > 0 ? ANT_SOURCE_GIVEN : ANT_SOURCE_NONE;
	if (meter->outcome.capacity > 0) {
		gauge->capacity = meter->outcome.capacity;
		gauge->capacity_source = ANT_SOURCE_QUEUE;
	}
	if (far > 0 && (far < gauge->capacity || gauge->capacity <= 0)) {
		gauge->capacity = far;
		gauge->capacity_source = gauge->delivery.source;
	}
}

/* Data outweighs the hellos while it flows, and is remembered for a while when it has left. */
static void choose_loss(const struct ant_engine *engine, struct ant_gauge *gauge)
{
	double of_data =
		1 - (1 - gauge->delivery.outcome.loss) * (1 - gauge->link->meter.outcome.loss);
	bool by_data = ant_within(engine, gauge->delivery.heard, STANDING_TIME) ||
		       of_data > gauge->hello_loss;

	gauge->loss = by_data ? of_data : gauge->hello_loss;
	gauge->loss_source = !by_data		     ? ANT_SOURCE_HELLOS
			     : gauge->delivery.heard ? ANT_SOURCE_DATA
						     : ANT_SOURCE_QUEUE;
}

double ant_gauge_sure_loss(const struct ant_gauge *gauge)
{
	if (gauge->loss_source == ANT_SOURCE_HELLOS)
		return fmax(gauge->loss - STRAY_LOSS, 0);
	return 1 -
	       (1 - gauge->delivery.outcome.sure_loss) * (1 - gauge->link->meter.outcome.sure_loss);
}

void ant_gauge_update(struct ant_engine *engine, struct ant_gauge *gauge,
		      const struct ipaddr *address, double elapsed)
{
	ant_delivery_tick(engine, gauge, address);
	find_hidden_queue(engine, gauge, elapsed);
	if (!ant_within(engine, gauge->delivery.heard, STANDING_TIME))
		infer_from_hellos(engine, gauge, elapsed);
	ant_outcome_age(engine, &gauge->delivery.outcome, gauge->link->meter.rate, elapsed);
	choose_capacity(gauge);
	choose_loss(engine, gauge);
	gauge->queue_delay = gauge->link->meter.queue_delay + gauge->hidden_queue;
	gauge->price = ant_gauge_distance(gauge) + gauge->queue_delay +
		       ant_load_price(&engine->config, ant_gauge_utilization(gauge), 1) +
		       LOSS_PRICE * ant_gauge_sure_loss(gauge);
}
