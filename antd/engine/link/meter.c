// SPDX-License-Identifier: GPL-2.0-or-later
/* Turns a link's counters into rates. */
#include <zebra.h>

#include "antd/engine/link/internal.h"

#define RATE_MEMORY 0.75
#define LOAD_MEMORY 0.6
#define QUEUE_MEMORY 0.5
/* Less than this beside the control traffic is chatter, not data. */
#define DATA_RATE 16e3
#define STANDING_QUEUE 0.010
#define LEAST_BACKLOG 3000 /* bytes */

static double counted(uint64_t now, uint64_t before)
{
	return now >= before ? (double)(now - before) : 0;
}

static struct ant_link_reading read_link(const struct ant_engine *engine,
					 const struct ant_link *link)
{
	struct ant_link_reading reading = {};

	engine->options.callbacks->read_link(engine->options.arg, link->id, &reading);
	return reading;
}

static void digest(struct ant_engine *engine, struct ant_link *link,
		   const struct ant_link_reading *reading, double elapsed)
{
	struct ant_meter *meter = &link->meter;
	const struct ant_link_reading *last = &meter->last;
	double sent = 8 * counted(reading->tx_bytes, last->tx_bytes);
	double packets = counted(reading->tx_packets, last->tx_packets);
	double dropped = counted(reading->dropped_packets, last->dropped_packets) *
			 (packets > 0 ? sent / packets : ANT_TYPICAL_BITS);
	double queued = 8 * ((double)reading->backlog_bytes - last->backlog_bytes);
	double offered = fmax(sent + dropped + queued, 0);
	double control = 8 * counted(link->control_bytes, link->control_bytes_read);
	double drain_rate = meter->rate > 0 ? meter->rate : fmax(sent / elapsed, DATA_RATE);
	double queue_delay = 8.0 * reading->backlog_bytes / drain_rate;

	ant_smooth(&meter->sent, sent / elapsed, elapsed, RATE_MEMORY);
	ant_smooth(&meter->received, 8 * counted(reading->rx_bytes, last->rx_bytes) / elapsed,
		   elapsed, RATE_MEMORY);
	ant_smooth(&meter->load, offered / elapsed, elapsed, LOAD_MEMORY);
	ant_smooth(&meter->queue_delay, queue_delay, elapsed, QUEUE_MEMORY);
	meter->excess = offered > sent ? 1 - sent / offered : 0;
	if (dropped > 0 || queue_delay > STANDING_QUEUE)
		meter->congested = engine->now;
	if (reading->backlog_bytes < LEAST_BACKLOG)
		meter->backlogged = 0;
	else if (!meter->backlogged)
		meter->backlogged = engine->now;
	if (offered - control > DATA_RATE * elapsed)
		meter->carried = engine->now;
}

void ant_meter_read(struct ant_engine *engine, struct ant_link *link)
{
	struct ant_meter *meter = &link->meter;
	struct ant_link_reading reading;

	/* Too short a span gives a wild rate. */
	if (ant_within(engine, meter->read, ANT_TICK / 2))
		return;
	reading = read_link(engine, link);
	meter->rate = (double)reading.rate_bps;
	if (meter->read)
		digest(engine, link, &reading, ant_seconds(engine->now - meter->read));
	meter->last = reading;
	meter->read = engine->now;
	link->control_bytes_read = link->control_bytes;
}

double ant_meter_backlog_bits(const struct ant_engine *engine, const struct ant_link *link)
{
	return 8.0 * read_link(engine, link).backlog_bytes;
}
