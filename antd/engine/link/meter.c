// SPDX-License-Identifier: GPL-2.0-or-later
/* Turns a link's counters into rates. */
#include <zebra.h>

#include "antd/engine/link/internal.h"

/* Seconds over which each figure is averaged. */
#define RATE_MEMORY 0.75
#define LOAD_MEMORY 0.6
#define BACKLOG_MEMORY 2.0
/* A load that differs by so many standard deviations has changed, and is followed at once. */
#define STEP_DEVIATIONS 4.0
/* Flows come and go, so a fast link is not as steady as its packets alone would make it. */
#define LEAST_NOISE 0.05
/* Headers that the counters miss make a link fall short of its stated rate by up to this share. */
#define OVERHEAD 0.05

static double counted(uint64_t now, uint64_t before)
{
	return now >= before ? (double)(now - before) : 0;
}

struct ant_link_reading ant_meter_peek(const struct ant_engine *engine, uint32_t link_id)
{
	struct ant_link_reading reading = {};

	engine->options.callbacks->read_link(engine->options.arg, link_id, &reading);
	return reading;
}

/* Smooths the noise of packets that come at random, and follows a step at once. */
void ant_follow_rate(double *rate, double bits, double unit, double elapsed, double memory)
{
	double expected = *rate * elapsed;
	double noise = fmax(sqrt(fmax(expected, bits) * unit), LEAST_NOISE * expected) + 1;
	double step = (bits - expected) / (STEP_DEVIATIONS * noise);

	step *= step * step * step;
	ant_smooth(rate, bits / elapsed, elapsed, memory);
	*rate += (bits / elapsed - *rate) * step / (1 + step);
}

void ant_follow_load(double *load, double bits, double elapsed)
{
	ant_follow_rate(load, bits, ANT_TYPICAL_BITS, elapsed, LOAD_MEMORY);
}

/*
 * The time that a packet waits behind so many bytes. A queue that has stood drains at the rate that
 * was actually sent (Little's law), and a lone burst at the link's full rate.
 */
static double wait_behind(const struct ant_meter *meter, double bytes, double sent_rate)
{
	double rate = meter->estimator.capacity > 0 ? meter->estimator.capacity : meter->rate;

	if (rate <= 0 || (meter->last.backlog_bytes > ANT_TYPICAL_BITS / 2 && sent_rate < rate))
		rate = fmax(sent_rate, ANT_DATA_RATE);
	return 8 * bytes / rate;
}

static void digest(struct ant_engine *engine, struct ant_meter *meter,
		   const struct ant_link_reading *reading, struct ant_counts control,
		   double elapsed)
{
	const struct ant_link_reading *last = &meter->last;
	double sent = 8 * counted(reading->tx_bytes, last->tx_bytes);
	double packets = counted(reading->tx_packets, last->tx_packets);
	double size = packets > 0 && sent > 0 ? sent / packets : ANT_TYPICAL_BITS;
	double dropped = counted(reading->dropped_packets, last->dropped_packets);
	double policed = counted(reading->policed_packets, last->policed_packets);
	double queued = 8 * ((double)reading->backlog_bytes - last->backlog_bytes);
	double offered = fmax(sent + dropped * size + queued, 0);
	double stated = reading->rate_is_guess ? 0 : meter->rate;

	ant_smooth(&meter->sent, sent / elapsed, elapsed, RATE_MEMORY);
	ant_smooth(&meter->received, 8 * counted(reading->rx_bytes, last->rx_bytes) / elapsed,
		   elapsed, RATE_MEMORY);
	ant_smooth(&meter->packet_rate, (packets - (double)control.packets) / elapsed, elapsed,
		   RATE_MEMORY);
	ant_follow_load(&meter->load, offered, elapsed);
	meter->dropped = dropped + policed;
	meter->passed = policed > 0 ? offered / (offered + policed * size) : 1;
	/*
	 * This counts packets as they cross the link. Some devices count a merged packet as one, so
	 * the size is capped.
	 */
	meter->most_queued =
		fmax(meter->most_queued * BACKLOG_MEMORY / (BACKLOG_MEMORY + elapsed),
		     2 * 8 * ((double)reading->backlog_bytes + reading->policed_backlog_bytes) /
			     fmin(size, ANT_TYPICAL_BITS));
	if (offered - 8 * (double)control.bytes > ANT_DATA_RATE * elapsed)
		meter->carried = engine->now;
	if (packets + dropped > 0)
		ant_estimator_add(engine, &meter->estimator,
				  &(struct ant_sample){ ANT_SOURCE_QUEUE, elapsed,
							packets + dropped, dropped, offered, sent,
							wait_behind(meter, reading->backlog_bytes,
								    sent / elapsed),
							.stated = stated });
	ant_estimator_age(engine, &meter->estimator, meter->load, meter->rate - OVERHEAD * stated,
			  elapsed);
}

bool ant_meter_read(struct ant_engine *engine, struct ant_meter *meter, uint32_t link_id,
		    struct ant_counts control)
{
	struct ant_link_reading reading;
	ant_time_t read;

	/* Too short a span gives a wild rate. */
	if (ant_within(engine, meter->read, ANT_SHORTEST_TICK / 2))
		return false;
	reading = ant_meter_peek(engine, link_id);
	read = ant_clock(engine);
	meter->rate = (double)reading.rate_bps;
	if (meter->read)
		digest(engine, meter, &reading, control, ant_seconds(read - meter->read));
	meter->last = reading;
	meter->read = read;
	return true;
}

double ant_meter_allowed(const struct ant_meter *meter)
{
	return meter->estimator.capacity > 0 ? meter->estimator.allowed : meter->rate;
}

double ant_meter_load(const struct ant_meter *meter)
{
	double capacity = meter->estimator.capacity > 0 ? meter->estimator.capacity : meter->rate;

	return capacity > 0 ? meter->load / capacity : NAN;
}

double ant_meter_stated(const struct ant_meter *meter)
{
	return meter->last.rate_is_guess ? 0 : meter->rate;
}

double ant_meter_backlog_bits(const struct ant_engine *engine, const struct ant_link *link)
{
	return 8.0 * ant_meter_peek(engine, link->id).backlog_bytes;
}
