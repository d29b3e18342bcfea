// SPDX-License-Identifier: GPL-2.0-or-later
/* Turns a link's counters into rates. */
#include <zebra.h>

#include "antd/engine/link/internal.h"

#define RATE_MEMORY 0.75
#define LOAD_MEMORY 0.6
#define QUEUE_MEMORY 0.5
#define STEP_DEVIATIONS 4.0
/* Flows come and go, so a fast link is not as steady as its packets alone would make it. */
#define LEAST_NOISE 0.05
#define STANDING_QUEUE 0.010
#define LEAST_BACKLOG 3000 /* bytes */
#define STANDING_TIME (2 * ANT_SECOND)
/* A stated rate is overruled if no more than this gets out of a queue, for so long. */
#define SHORTFALL 0.7
#define SHORTFALL_TIME ANT_SECOND
#define GROSS_EXCESS 0.05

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
void ant_follow_load(double *load, double bits, double elapsed)
{
	double expected = *load * elapsed;
	double noise =
		fmax(sqrt(fmax(expected, bits) * ANT_TYPICAL_BITS), LEAST_NOISE * expected) + 1;
	double step = (bits - expected) / (STEP_DEVIATIONS * noise);

	ant_smooth(load, bits / elapsed, elapsed, LOAD_MEMORY / (1 + step * step * step * step));
}

/* Bursts fill a queue too, and the link may have idled between them or once it had drained. */
static bool belies_rate(const struct ant_engine *engine, const struct ant_meter *meter,
			double last_excess)
{
	if (meter->last.backlog_bytes >= LEAST_BACKLOG && !meter->backlogged)
		return false;
	return fmin(meter->excess, last_excess) >= GROSS_EXCESS ||
	       !ant_within(engine, meter->kept_up, SHORTFALL_TIME);
}

static void judge_queue(struct ant_engine *engine, struct ant_meter *meter,
			struct ant_sample *sample, const struct ant_link_reading *reading,
			double last_excess)
{
	bool stated = meter->rate > 0 && !reading->rate_is_guess;
	double full = meter->rate * (stated ? 1 - GROSS_EXCESS : 1);
	double through = sample->delivered / sample->elapsed;
	bool stands = meter->backlogged && !ant_within(engine, meter->backlogged, STANDING_TIME) &&
		      8.0 * reading->backlog_bytes > STANDING_QUEUE * meter->sent;

	if (meter->last.backlog_bytes < LEAST_BACKLOG || !meter->backlogged ||
	    through > SHORTFALL * meter->rate)
		meter->kept_up = engine->now;
	sample->excused = stated && !belies_rate(engine, meter, last_excess);
	/* What overflows a link that runs at its rate is not its own loss. */
	sample->queued = !sample->excused && (stands || (stated && through >= full));
	if (sample->packets > 0)
		ant_outcome_add(engine, &meter->outcome, sample);
	ant_outcome_age(engine, &meter->outcome, full, sample->elapsed);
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
	double known_rate = meter->outcome.capacity > 0 ? meter->outcome.capacity : meter->rate;
	double drain_rate = known_rate > 0 ? known_rate : fmax(sent / elapsed, ANT_DATA_RATE);
	double queue_delay = 8.0 * reading->backlog_bytes / drain_rate;
	double last_excess = meter->excess;

	ant_smooth(&meter->sent, sent / elapsed, elapsed, RATE_MEMORY);
	ant_smooth(&meter->received, 8 * counted(reading->rx_bytes, last->rx_bytes) / elapsed,
		   elapsed, RATE_MEMORY);
	ant_smooth(&meter->packet_rate, (packets - (double)control.packets) / elapsed, elapsed,
		   RATE_MEMORY);
	ant_follow_load(&meter->load, offered, elapsed);
	ant_smooth(&meter->queue_delay, queue_delay, elapsed, QUEUE_MEMORY);
	meter->excess = offered > sent ? 1 - sent / offered : 0;
	meter->dropped = dropped + policed;
	meter->passed = policed > 0 ? offered / (offered + policed * size) : 1;
	/* In packets as they cross the link. Some devices count a merged one as one. */
	meter->held =
		fmax(meter->held * QUEUE_MEMORY / (QUEUE_MEMORY + elapsed / 4),
		     2 * 8 * ((double)reading->backlog_bytes + reading->policed_backlog_bytes) /
			     fmin(size, ANT_TYPICAL_BITS));
	if (dropped > 0 || queue_delay > STANDING_QUEUE)
		meter->congested = engine->now;
	if (reading->backlog_bytes < LEAST_BACKLOG)
		meter->backlogged = 0;
	else if (!meter->backlogged)
		meter->backlogged = engine->now;
	if (offered - 8 * (double)control.bytes > ANT_DATA_RATE * elapsed)
		meter->carried = engine->now;
	judge_queue(engine, meter,
		    &(struct ant_sample){ elapsed, packets + dropped, dropped, offered, sent },
		    reading, last_excess);
}

bool ant_meter_read(struct ant_engine *engine, struct ant_meter *meter, uint32_t link_id,
		    struct ant_counts control)
{
	struct ant_link_reading reading;
	ant_time_t read;

	/* Too short a span gives a wild rate. */
	if (ant_within(engine, meter->read, ANT_TICK / 2))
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
	return meter->outcome.capacity > 0 ? meter->outcome.allowed : meter->rate;
}

double ant_meter_backlog_bits(const struct ant_engine *engine, const struct ant_link *link)
{
	return 8.0 * ant_meter_peek(engine, link->id).backlog_bytes;
}
