// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Turns an uplink's counters and pings into samples for the estimator and the shaper of each
 * direction, and prices what they find.
 *
 * Only the near end counts, so the other side of each sample follows from the wait. A queue that
 * grows by a share of the time that passes is offered that share more than it delivers.
 *
 * A round trip does not say which direction it waited in. The wait is blamed on the one that is
 * nearer to its capacity, or, while that is unknown, on the one whose load has just risen.
 */
#include <zebra.h>

#include "antd/engine/uplink/internal.h"

/* Seconds over which the loads are averaged, and in which a peak fades. */
#define LOAD_MEMORY 0.06
#define STEADY_MEMORY 0.4
#define USUAL_MEMORY 5.0
#define PEAK_MEMORY 1.0
/* TCP never quite fills a line, and at this share of its capacity no room is left. */
#define FULL 0.95
/* A direction with under this share of the other's load carries only its acknowledgements. */
#define ACK_SHARE 0.07
/* What an even load on an unknown capacity counts for, as a share of a known capacity. */
#define EVEN_LOAD 0.8
/* Seconds until the senders of downloads heed a shaper, and until a wrong blame is doubted. */
#define SENDERS_LAG 1.0
#define BLAME_TIME (400 * ANT_MS)
#define SHORTEST_SAMPLE (20 * ANT_MS)
#define LONGEST_SAMPLE ANT_SECOND
/* Keeps the price of an idle uplink steady. */
#define LEAST_PRICE 50e-6
/* The `cost` that earns half of the most that one can add to the surcharge. */
#define USUAL_COST 0.1

static double counted(uint64_t now, uint64_t before)
{
	return now >= before ? 8 * (double)(now - before) : 0;
}

/* Samples. */

static double suspicion_of(const struct ant_uplink *uplink, enum ant_direction direction)
{
	const struct ant_way *way = &uplink->ways[direction];

	if (way->peak < ANT_LOADED_RATE)
		return 0;
	if (way->capacity > 0)
		return way->peak / way->capacity;
	if (way->peak < ACK_SHARE * uplink->ways[!direction].peak)
		return 0;
	return EVEN_LOAD * way->peak / fmax(way->usual_load, ANT_LOADED_RATE);
}

/* A queue keeps its direction for as long as that is loaded, or is being drained. */
static bool keeps_blame(const struct ant_uplink *uplink)
{
	const struct ant_way *way = &uplink->ways[uplink->blamed];

	if (uplink->config.shaped[uplink->blamed])
		return way->shaper.drain.began;
	return way->estimator.queue.standing && way->utilization > 0.5;
}

static bool is_blamed(const struct ant_engine *engine, const struct ant_uplink *uplink,
		      enum ant_direction direction, double wait)
{
	ant_time_t draining = uplink->ways[uplink->blamed].shaper.drain.began;

	/* This router's own queue has its own estimator. */
	if (ant_within(engine, uplink->meter.estimator.congested, ANT_SECOND) ||
	    suspicion_of(uplink, direction) <= 0)
		return false;
	if (direction == uplink->blamed || uplink->ways[direction].shaper.drain.began)
		return true;
	return draining && !ant_within(engine, draining, BLAME_TIME) &&
	       wait >= uplink->drain_wait && suspicion_of(uplink, direction) > EVEN_LOAD / 2;
}

static void sample(struct ant_engine *engine, struct ant_uplink *uplink,
		   enum ant_direction direction, ant_time_t when, uint64_t bytes, double wait)
{
	struct ant_way *way = &uplink->ways[direction];
	double elapsed = ant_seconds(when - way->counted), bits = counted(bytes, way->bytes);
	double stretch = fmax(1 + (wait - way->wait) / elapsed, 0.25);
	struct ant_sample sample = { ANT_SOURCE_PINGS, elapsed,		  bits / ANT_TYPICAL_BITS,
				     .offered = bits,  .delivered = bits, .wait = wait };
	struct ant_span span = { way->counted, elapsed, bits, bits, sample.packets, .wait = wait };

	if (when - way->counted < SHORTEST_SAMPLE)
		return;
	if (direction == ANT_UP) {
		sample.delivered /= stretch;
	} else {
		sample.offered *= stretch;
		span.lag = SENDERS_LAG;
		span.sent = way->shaper.rate > 0 ? fmin(bits, way->shaper.rate * elapsed) : bits;
	}
	if (when - way->counted < LONGEST_SAMPLE && bits > 0) {
		if (uplink->config.shaped[direction])
			ant_shaper_add(engine, &way->shaper, &span);
		else
			ant_estimator_add(engine, &way->estimator, &sample);
	}
	way->counted = when;
	way->bytes = bytes;
	way->wait = wait;
}

void ant_ways_sample(struct ant_engine *engine, struct ant_uplink *uplink,
		     const struct ant_probe *probe, double wait)
{
	uint64_t received = ant_meter_peek(engine, uplink->id).rx_bytes;
	double waits[ANT_DIRECTIONS];

	if (!keeps_blame(uplink)) {
		uplink->blamed = suspicion_of(uplink, ANT_UP) > suspicion_of(uplink, ANT_DOWN)
					 ? ANT_UP
					 : ANT_DOWN;
		uplink->drain_wait = wait;
	}
	ant_each_direction (direction)
		waits[direction] = is_blamed(engine, uplink, direction, wait) ? wait : 0;
	sample(engine, uplink, ANT_UP, probe->sent, probe->sent_bytes, waits[ANT_UP]);
	sample(engine, uplink, ANT_DOWN, ant_clock(engine), received, waits[ANT_DOWN]);
}

/* Readings. */

static void follow_load(struct ant_way *way, double bits, double elapsed)
{
	ant_smooth(&way->load, bits / elapsed, elapsed, LOAD_MEMORY);
	ant_smooth(&way->steady_load, bits / elapsed, elapsed, STEADY_MEMORY);
	ant_smooth(&way->usual_load, bits / elapsed, elapsed, USUAL_MEMORY);
	ant_smooth(&way->peak, 0, elapsed, PEAK_MEMORY);
	way->peak = fmax(way->peak, way->load);
}

/* A provider's line keeps its rate for years, so the best that it has shown is never forgotten. */
static void follow_capacity(const struct ant_engine *engine, struct ant_way *way, bool shaped,
			    double given, double elapsed)
{
	ant_estimator_age(engine, &way->estimator, given, elapsed);
	if (shaped)
		ant_shaper_bound(&way->shaper, given);
	else
		way->shaper = (struct ant_shaper){};

	if (way->shaper.capacity > 0 && (given <= 0 || way->shaper.capacity < given))
		ant_estimator_set_capacity(engine, &way->estimator, way->shaper.capacity, 0);
	way->best = fmax(way->best, way->estimator.capacity);
	if (way->best > 0)
		way->best = fmax(way->best, way->steady_load);
	way->capacity =
		way->estimator.capacity > 0 ? fmin(way->estimator.allowed, way->best) : way->best;
}

static double utilization_of(const struct ant_way *way, double load)
{
	if (way->estimator.queue.standing && way->capacity > 0 && load > way->capacity / 2)
		return 1;
	return fmin(ant_utilization(load, FULL * way->capacity), 1);
}

/* It makes the uplink dearer than one with room, and cheaper than one that is full. */
static double surcharge(const struct ant_uplink_config *config)
{
	double cost = ant_seconds(config->cost_us);

	return cost > 0 ? ANT_SURCHARGE * (1 + cost / (cost + USUAL_COST)) : 0;
}

static void price(const struct ant_engine *engine, struct ant_uplink *uplink)
{
	const struct ant_meter *meter = &uplink->meter;
	double allowed = ant_meter_allowed(meter), own = ant_utilization(meter->load, allowed);
	double steady = own, queue = meter->estimator.queue.delay;

	uplink->utilization = own;
	ant_each_direction (direction) {
		struct ant_way *way = &uplink->ways[direction];

		way->utilization = utilization_of(way, way->load);
		uplink->utilization = fmax(uplink->utilization, way->utilization);
		steady = fmax(steady, utilization_of(way, way->steady_load));
		queue += way->estimator.queue.delay;
	}
	/* Until downloads have filled it, it is taken to be as wide as for uploads. */
	uplink->capacity = uplink->ways[ANT_DOWN].capacity;
	if (uplink->capacity <= 0)
		uplink->capacity = uplink->ways[ANT_UP].capacity;
	if (uplink->capacity <= 0 && (ant_meter_stated(meter) > 0 || meter->estimator.capacity > 0))
		uplink->capacity = allowed;
	if (uplink->capacity > 0) {
		uplink->capacity = fmax(uplink->capacity, uplink->ways[ANT_DOWN].steady_load);
		allowed = uplink->capacity;
	}
	uplink->congestion = queue + ant_load_price(engine->config.price_steepness, steady);
	uplink->price = LEAST_PRICE + surcharge(&uplink->config) + uplink->congestion;
	uplink->headroom = ant_headroom(steady * allowed, allowed);
}

void ant_ways_read(struct ant_engine *engine, struct ant_uplink *uplink)
{
	struct ant_meter *meter = &uplink->meter;
	struct ant_link_reading last = meter->last;
	ant_time_t read = meter->read;
	double elapsed;

	if (!ant_meter_read(engine, meter, uplink->id, uplink->pings))
		return;
	uplink->pings = (struct ant_counts){};
	elapsed = ant_seconds(meter->read - read);
	if (read && uplink->config.provider) {
		follow_load(&uplink->ways[ANT_UP], counted(meter->last.tx_bytes, last.tx_bytes),
			    elapsed);
		follow_load(&uplink->ways[ANT_DOWN], counted(meter->last.rx_bytes, last.rx_bytes),
			    elapsed);
		ant_each_direction (direction)
			follow_capacity(engine, &uplink->ways[direction],
					uplink->config.shaped[direction],
					direction == ANT_UP ? meter->rate : 0, elapsed);
	}
	price(engine, uplink);
}
