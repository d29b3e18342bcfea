// SPDX-License-Identifier: GPL-2.0-or-later
/* Joins what the two estimators of a hop say, and prices it. base/price.h has the formula. */
#include <zebra.h>

#include "antd/engine/link/internal.h"

/* No hop is free, however fast: it keeps microsecond jitter from lengthening paths. */
#define HOP_DELAY 50e-6
/* Below this, a measured delay says more about the schedulers than about the link. */
#define LEAST_DELAY 200e-6
/* An unmeasured link must not look fast. */
#define UNMEASURED_DELAY 1.0
/* The rate of loss that a single lost hello would suggest. */
#define STRAY_LOSS 0.015
/* Counts of data that have not come for so long have stopped. */
#define COUNTS_LIFE (2 * ANT_SECOND)

static double sending_time(double rate, double bits)
{
	return rate > 0 ? bits / rate : 0;
}

static double wire_delay(const struct ant_gauge *gauge)
{
	return (gauge->measured ? fmax(gauge->delay, LEAST_DELAY) : UNMEASURED_DELAY) + HOP_DELAY +
	       ant_seconds(gauge->link->config.cost_us);
}

/*
 * The hop's delay at rest. It uses the link's given rate, because a measured capacity comes and
 * goes with the traffic, and a distance must not.
 */
double ant_gauge_distance(const struct ant_gauge *gauge)
{
	return wire_delay(gauge) + sending_time(gauge->link->meter.rate, ANT_TYPICAL_BITS);
}

/* AntNet-FA's estimate of a crossing now: equation 12 of the Abira thesis. */
double ant_gauge_estimate(const struct ant_engine *engine, const struct ant_gauge *gauge)
{
	double bits = ant_meter_backlog_bits(engine, gauge->link) + ANT_TYPICAL_BITS;

	return wire_delay(gauge) + sending_time(gauge->capacity, bits) + gauge->beyond.queue.delay;
}

/* Of the link, or of the way to this neighbour beyond it, whichever is the fuller. */
double ant_gauge_utilization(const struct ant_gauge *gauge)
{
	const struct ant_meter *meter = &gauge->link->meter;

	return fmax(ant_utilization(meter->load, ant_meter_allowed(meter)),
		    ant_utilization(gauge->delivery.load, gauge->beyond.allowed));
}

double ant_gauge_load(const struct ant_gauge *gauge)
{
	double beyond = gauge->beyond.capacity;

	return fmax(ant_meter_load(&gauge->link->meter),
		    beyond > 0 ? gauge->delivery.load / beyond : NAN);
}

/* The link's own count is the more exact, but on a shared link it is not of this neighbour alone.
 */
double ant_gauge_sent(const struct ant_gauge *gauge)
{
	double sent = gauge->link->meter.sent;

	return gauge->link->neighbor_count == 1 ? sent : fmin(gauge->delivery.load, sent);
}

const struct ant_estimator *ant_gauge_latest_estimator(const struct ant_gauge *gauge)
{
	const struct ant_estimator *own = &gauge->link->meter.estimator;

	return gauge->beyond.refreshed > own->refreshed ? &gauge->beyond : own;
}

double ant_gauge_known_capacity(const struct ant_gauge *gauge)
{
	double found = ant_gauge_latest_estimator(gauge)->found;

	if (gauge->capacity_source > ANT_SOURCE_GIVEN || ant_meter_stated(&gauge->link->meter) > 0)
		return gauge->capacity;
	return found > 0 ? fmax(found, ant_gauge_sent(gauge)) : 0;
}

bool ant_gauge_is_congested(const struct ant_engine *engine, const struct ant_gauge *gauge)
{
	return gauge->beyond.queue.waiting ||
	       ant_within(engine,
			  MAX(gauge->link->meter.estimator.congested, gauge->beyond.congested),
			  ANT_SECOND);
}

bool ant_gauge_is_backlogged(const struct ant_engine *engine, const struct ant_gauge *gauge,
			     double seconds)
{
	return sending_time(gauge->capacity, ant_meter_backlog_bits(engine, gauge->link)) > seconds;
}

/* The queue of a link with several neighbours is not that of any one of them. */
static bool is_limited_here(const struct ant_gauge *gauge)
{
	return gauge->capacity_source == ANT_SOURCE_QUEUE && gauge->link->neighbor_count == 1;
}

bool ant_gauge_needs_train(const struct ant_engine *engine, const struct ant_gauge *gauge)
{
	double stated = ant_meter_stated(&gauge->link->meter);

	return !ant_gauge_is_congested(engine, gauge) &&
	       (stated <= 0 || gauge->capacity * ANT_CLEARLY_BETTER * ANT_CLEARLY_BETTER < stated);
}

bool ant_gauge_has_faded(const struct ant_gauge *gauge)
{
	return ant_meter_stated(&gauge->link->meter) > 0 ||
	       ant_estimator_has_faded(is_limited_here(gauge) ? &gauge->link->meter.estimator
							      : &gauge->beyond);
}

void ant_gauge_note_train(const struct ant_engine *engine, struct ant_gauge *gauge, double bits)
{
	gauge->delivery.train_sent = ant_clock(engine);
	gauge->delivery.train_bits = bits;
}

bool ant_gauge_add_train(const struct ant_engine *engine, struct ant_gauge *gauge, double rate)
{
	struct ant_link *link = ant_link_find(engine, gauge->link->id);

	if (!ant_estimator_add_train(
		    engine, is_limited_here(gauge) ? &link->meter.estimator : &gauge->beyond, rate))
		return false;
	if (link->config.shaped)
		ant_shaper_add_train(&gauge->shaper, rate);
	return true;
}

/*
 * Without counts of data there are the hellos' wait, and what the neighbour's interface receives.
 */
static void sample_hellos(struct ant_engine *engine, struct ant_gauge *gauge, double elapsed)
{
	const struct ant_meter *meter = &gauge->link->meter;
	double received = gauge->peer_received > 0 ? gauge->peer_received : meter->sent;
	struct ant_sample sample = { ANT_SOURCE_HELLOS, elapsed, .offered = meter->sent * elapsed,
				     .delivered = fmin(received, meter->sent) * elapsed };

	if (!ant_within(engine, meter->estimator.congested, ANT_SECOND))
		sample.wait = gauge->least_wait;
	ant_estimator_add(engine, &gauge->beyond, &sample);
}

static void choose_capacity(struct ant_gauge *gauge)
{
	const struct ant_meter *meter = &gauge->link->meter;
	double far = gauge->beyond.capacity;

	gauge->capacity = meter->rate;
	gauge->capacity_source = meter->rate > 0 ? ANT_SOURCE_GIVEN : ANT_SOURCE_NONE;
	if (meter->estimator.capacity > 0) {
		gauge->capacity = meter->estimator.capacity;
		gauge->capacity_source = ANT_SOURCE_QUEUE;
	}
	if (far > 0 && (far < gauge->capacity || gauge->capacity <= 0)) {
		gauge->capacity = far;
		gauge->capacity_source = gauge->beyond.source;
	}
	if (gauge->capacity > 0)
		gauge->last_capacity = gauge->capacity;
}

/* Data outweighs the hellos while it flows, and is remembered for a while when it has left. */
static void choose_loss(const struct ant_engine *engine, struct ant_gauge *gauge)
{
	double of_data = 1 - (1 - gauge->beyond.loss) * (1 - gauge->link->meter.estimator.loss);
	bool by_data = ant_within(engine, gauge->delivery.heard, COUNTS_LIFE) ||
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
	return 1 - (1 - gauge->beyond.sure_loss) * (1 - gauge->link->meter.estimator.sure_loss);
}

double ant_gauge_data_loss(const struct ant_gauge *gauge)
{
	return 1 - ant_estimator_delivery(&gauge->link->meter.estimator) *
			   ant_estimator_delivery(&gauge->beyond);
}

void ant_gauge_update(struct ant_engine *engine, struct ant_gauge *gauge,
		      const struct ipaddr *address, double elapsed)
{
	const struct ant_meter *meter = &gauge->link->meter;
	bool was_overloaded = ant_is_overloaded(gauge->congestion);

	ant_delivery_tick(engine, gauge, address);
	if (!ant_within(engine, gauge->delivery.heard, COUNTS_LIFE) && elapsed > 0 &&
	    ant_within(engine, gauge->carried, ANT_SECOND) && !isinf(gauge->least_wait))
		sample_hellos(engine, gauge, elapsed);
	gauge->least_wait = INFINITY;
	ant_pace_update(engine, gauge, address);
	ant_estimator_age(engine, &gauge->beyond, gauge->delivery.load, meter->rate, elapsed);
	choose_capacity(gauge);
	choose_loss(engine, gauge);

	/* Clock drift can pass for a queue in one direction, but not in the round trip. */
	gauge->queue_delay =
		meter->estimator.queue.delay +
		fmin(gauge->beyond.queue.delay, fmax(gauge->rtt - 2 * gauge->delay, 0));
	gauge->congestion = gauge->queue_delay + ant_load_price(engine->config.price_steepness,
								ant_gauge_utilization(gauge));
	gauge->headroom = fmin(ant_headroom(meter->load, ant_meter_allowed(meter)),
			       ant_headroom(gauge->delivery.load, gauge->beyond.allowed));
	gauge->price = ant_gauge_distance(gauge) + gauge->congestion +
		       ANT_LOSS_PRICE * ant_gauge_sure_loss(gauge);
	if (ant_is_overloaded(gauge->congestion) && !was_overloaded)
		ant_hurry(engine);
}
