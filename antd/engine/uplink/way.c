// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Turns an uplink's counters and pings into samples for the estimator and the shaper of each
 * direction, and prices what they find.
 *
 * Only the near end counts, so the other side of each sample follows from the wait. A queue that
 * grows by a share of the time that passes is offered that share more than it delivers.
 *
 * A round trip does not say which direction it waited in. But while downloads queue at the provider
 * they arrive at the line's full rate. So they are blamed for a wait if they do, or if the uploads
 * are too light to be its cause. Otherwise the uploads are, until their shaper has failed to end
 * it.
 */
#include <zebra.h>

#include "antd/engine/uplink/internal.h"

/* Seconds over which the loads are averaged, and in which a peak fades. */
#define LOAD_MEMORY 0.06
#define STEADY_MEMORY 0.25
#define USUAL_MEMORY 5.0
#define PEAK_MEMORY 1.0
/* TCP never quite fills a line, and at this share of its capacity no room is left. */
#define FULL 0.95
/* Uploads of under this share of the downloads are only their acknowledgements. */
#define ACK_SHARE 0.07
/* Downloads arrive at the full rate if they reach this share of it. A shaper stays below that. */
#define FULL_RATE 0.975
/* Bursts reach the full rate too, so the steady load must also be this share of the capacity. */
#define LEAST_LEVEL 0.85
/* A drain that has not shortened the wait after so long is in the wrong direction. */
#define BLAME_TIME (400 * ANT_MS)
/* Uploads into a full buffer all seem to get through, and may overstate the line so many times. */
#define MOST_OVERLOAD 8
#define SHORTEST_SAMPLE (20 * ANT_MS)
#define LONGEST_SAMPLE ANT_SECOND
/* Keeps the price of an idle uplink steady. */
#define LEAST_PRICE 50e-6
/*
 * The `cost`, in seconds, that makes the surcharge half as large again. No cost can quite double
 * it.
 */
#define USUAL_COST 0.1

static double counted(uint64_t now, uint64_t before)
{
	return now >= before ? 8 * (double)(now - before) : 0;
}

/* Samples. */

static bool uploads_may_queue(const struct ant_uplink *uplink)
{
	const struct ant_way *up = &uplink->ways[ANT_UP];

	if (up->peak > uplink->ways[ANT_DOWN].peak)
		return up->peak > fmax(ANT_LOADED_RATE, up->best / MOST_OVERLOAD);
	return up->peak > ANT_LOADED_RATE &&
	       (up->capacity > 0 ? up->peak > up->capacity / 2
				 : up->peak > ACK_SHARE * uplink->ways[ANT_DOWN].peak);
}

static double rise_of(const struct ant_way *way)
{
	return way->peak / fmax(way->usual_load, ANT_LOADED_RATE);
}

/*
 * Whether downloads arrive at a very even rate that is not the shaper's. That shows a full line
 * even if its capacity has been estimated too high.
 */
static bool is_level(const struct ant_way *down, double arriving)
{
	double low = fmin(fmin(arriving, down->load), down->steady_load);
	double high = fmax(fmax(arriving, down->load), down->steady_load);

	return low > FULL * high &&
	       (down->shaper.rate <= 0 || high < FULL_RATE * down->shaper.rate);
}

/* Without a capacity to go by, the queue is where the load has just risen. */
static bool downloads_seem_full(const struct ant_uplink *uplink, double arriving)
{
	const struct ant_way *down = &uplink->ways[ANT_DOWN];
	double capacity = down->estimator.capacity > 0 ? down->estimator.capacity : down->best;

	if (capacity > 0)
		return down->steady_load > LEAST_LEVEL * capacity &&
		       (fmax(arriving, down->load) > FULL_RATE * capacity ||
			is_level(down, arriving));
	return down->peak > ACK_SHARE * uplink->ways[ANT_UP].peak &&
	       rise_of(down) > rise_of(&uplink->ways[ANT_UP]) / 2;
}

static bool has_failed_to_drain(const struct ant_engine *engine, const struct ant_way *way,
				double wait)
{
	const struct ant_shaper *shaper = &way->shaper;

	return shaper->floor > 0 || (shaper->drain.began && wait > shaper->drain.level &&
				     !ant_within(engine, shaper->drain.began, BLAME_TIME));
}

static void lay_blame(const struct ant_engine *engine, struct ant_uplink *uplink, double arriving,
		      double wait)
{
	struct ant_way *up = &uplink->ways[ANT_UP], *down = &uplink->ways[ANT_DOWN];
	bool may_be_up = uploads_may_queue(uplink),
	     seems_down = downloads_seem_full(uplink, arriving);
	/* This router's own queue has its own estimator. */
	bool is_own = ant_within(engine, uplink->meter.estimator.congested, ANT_SECOND);

	down->blamed = !is_own && down->peak > ANT_LOADED_RATE &&
		       (seems_down || (down->peak > ACK_SHARE * up->peak &&
				       (!may_be_up || has_failed_to_drain(engine, up, wait))));
	up->blamed = !is_own &&
		     (up->shaper.drain.began ||
		      (may_be_up && (!seems_down || has_failed_to_drain(engine, down, wait))));
}

static void sample(struct ant_engine *engine, struct ant_uplink *uplink,
		   enum ant_direction direction, ant_time_t when, uint64_t bytes, double wait)
{
	struct ant_way *way = &uplink->ways[direction];
	double elapsed = ant_seconds(when - way->counted), bits = counted(bytes, way->bytes);
	double stretch = way->blamed ? fmax(1 + (wait - way->wait) / elapsed, 0.25) : 1;
	bool down = direction == ANT_DOWN;
	struct ant_sample sample = {
		.source = ANT_SOURCE_PINGS,
		.elapsed = elapsed,
		.packets = bits / ANT_TYPICAL_BITS,
		.offered = down ? bits * stretch : bits,
		.delivered = down ? bits : bits / stretch,
		.wait = way->blamed ? wait : 0,
		.hides_loss = !down,
	};
	struct ant_span span = {
		.began = way->counted,
		.sending = elapsed,
		.sent = down && way->shaper.rate > 0 ? fmin(bits, way->shaper.rate * elapsed)
						     : bits,
		.delivered = bits,
		.packets = sample.packets,
		.wait = wait,
		.pinged = true,
		.excused = !way->blamed,
		.after_line = down,
		.level = down && is_level(way, bits / elapsed),
	};

	if (when - way->counted < SHORTEST_SAMPLE)
		return;
	/*
	 * When the blame moves to the other direction, this one's wait drops to 0. The estimator
	 * must not take that drop for jitter.
	 */
	if (!way->blamed)
		ant_estimator_forget_wait(&way->estimator);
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
	const struct ant_way *down = &uplink->ways[ANT_DOWN];
	uint64_t received = ant_meter_peek(engine, uplink->id).rx_bytes;
	ant_time_t now = ant_clock(engine);

	lay_blame(engine, uplink,
		  counted(received, down->bytes) /
			  ant_seconds(MAX(now - down->counted, SHORTEST_SAMPLE)),
		  wait);
	sample(engine, uplink, ANT_UP, probe->sent, probe->sent_bytes, wait);
	sample(engine, uplink, ANT_DOWN, now, received, wait);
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
	ant_estimator_age(engine, &way->estimator, way->load, given, elapsed);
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

/*
 * What the operator's `cost` adds to the price. It makes the uplink dearer than one that has room,
 * and cheaper than one that is full.
 */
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
