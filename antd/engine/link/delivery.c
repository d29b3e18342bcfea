// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Direct loss measurement (RFC 6374): each end counts the data, and a hello marks a point in both
 * counts. That shows what data meets, whatever class the hello is in. Rule M4.
 */
#include <zebra.h>

#include "antd/engine/link/internal.h"

/* Seconds over which the packet rate is averaged. */
#define PACKET_MEMORY 1.0
/* Seconds for which a queue that has drained can explain a difference between the counts. */
#define DRAIN_MEMORY 10.0
/* A longer span averages away what it is meant to show. */
#define LONGEST_SAMPLE (3 * ANT_SECOND)

static bool count_sent(const struct ant_engine *engine, const struct ant_gauge *gauge,
		       const struct ipaddr *to, struct ant_counts *counts)
{
	const struct ant_callbacks *callbacks = engine->options.callbacks;

	return callbacks->count_sent &&
	       callbacks->count_sent(engine->options.arg, gauge->link->id, to, counts);
}

static bool count_shaped(const struct ant_engine *engine, const struct ant_gauge *gauge,
			 const struct ipaddr *to, struct ant_counts *counts)
{
	const struct ant_callbacks *callbacks = engine->options.callbacks;

	return callbacks->count_shaped &&
	       callbacks->count_shaped(engine->options.arg, gauge->link->id, to, counts);
}

static bool count_received(const struct ant_engine *engine, const struct ant_gauge *gauge,
			   const struct ipaddr *from, const uint8_t *data, size_t length,
			   struct ant_counts *counts)
{
	const struct ant_callbacks *callbacks = engine->options.callbacks;

	return callbacks->count_received &&
	       callbacks->count_received(engine->options.arg, gauge->link->id, from, data, length,
					 counts);
}

bool ant_delivery_received(const struct ant_engine *engine, const struct ant_gauge *gauge,
			   const struct ipaddr *from, struct ant_counts *counts)
{
	return count_received(engine, gauge, from, NULL, 0, counts);
}

bool ant_delivery_mark(struct ant_engine *engine, struct ant_gauge *gauge, const struct ipaddr *to,
		       uint32_t number)
{
	struct ant_delivery *delivery = &gauge->delivery;
	struct ant_mark mark = { number, .shaped = gauge->link->config.shaped };

	/* The hello passes antd's own shaper, and so marks a point in what has left that. */
	if (!ant_within(engine, gauge->carried, ANT_SECOND) ||
	    !(mark.shaped ? count_shaped : count_sent)(engine, gauge, to, &mark.counts))
		return false;
	ant_pace_mark(engine, gauge, to, &mark);
	mark.sent = ant_clock(engine);
	mark.drops = delivery->drops;
	delivery->marks[delivery->mark_count++ % ANT_MARKS] = mark;
	return true;
}

void ant_delivery_count(struct ant_engine *engine, struct ant_gauge *gauge,
			const struct ipaddr *from, const uint8_t *data, size_t length,
			uint32_t number, ant_time_t arrived)
{
	struct ant_counts counts;

	if (!count_received(engine, gauge, from, data, length, &counts))
		return;
	gauge->delivery.owed.number = number;
	gauge->delivery.owed.arrived = (uint32_t)arrived;
	gauge->delivery.owed.packets = (uint32_t)counts.packets;
}

bool ant_delivery_is_overdue(const struct ant_engine *engine, const struct ant_gauge *gauge,
			     ant_time_t gap)
{
	ant_time_t heard = gauge->delivery.heard;

	return ant_within(engine, gauge->carried, ANT_SECOND) &&
	       ant_within(engine, heard, LONGEST_SAMPLE) && !ant_within(engine, heard, gap * 3 / 2);
}

bool ant_delivery_answer(struct ant_gauge *gauge, ant_msg_delivery *message)
{
	if (!gauge->delivery.owed.number)
		return false;
	ant__wire__delivery__init(message);
	message->number = gauge->delivery.owed.number;
	message->arrived = gauge->delivery.owed.arrived;
	message->packets = gauge->delivery.owed.packets;
	gauge->delivery.owed.number = 0;
	return true;
}

/* A queue does not say how many packets a merged one had, so it is taken to have had the most. */
static double in_packets(const struct ant_gauge *gauge, double drops)
{
	return drops * MAX(gauge->delivery.sent.most_merged, 1U);
}

/* Packets that are in this router's queue now, or that it has dropped since the last tick. */
static double unread_here(const struct ant_engine *engine, const struct ant_gauge *gauge)
{
	const struct ant_link *link = gauge->link;
	struct ant_link_reading now = ant_meter_peek(engine, link->id);
	const struct ant_link_reading *last = &link->meter.last;
	double drops = (double)(now.dropped_packets + now.policed_packets) -
		       (double)(last->dropped_packets + last->policed_packets);
	double bytes = (double)now.backlog_bytes + now.policed_backlog_bytes;

	return in_packets(gauge, fmax(drops, 0)) + 8 * bytes / ANT_TYPICAL_BITS;
}

/* A hello may overtake data, so what is missing is lost only as far as no queue explains it. */
static double write_off(const struct ant_engine *engine, struct ant_gauge *gauge, double sent,
			double received)
{
	struct ant_delivery *delivery = &gauge->delivery;
	double dropped_here, lost;

	delivery->missing += sent - received;
	dropped_here = fmin(fmax(delivery->missing, 0), delivery->dropped_here);
	delivery->dropped_here -= dropped_here;
	delivery->missing -= dropped_here;
	lost = delivery->missing - gauge->link->meter.most_queued;
	if (lost > 0)
		lost -= unread_here(engine, gauge);
	lost = fmax(lost, 0);
	delivery->missing -= lost;
	return fmin(lost, sent);
}

static void take_sample(struct ant_engine *engine, struct ant_gauge *gauge,
			const struct ipaddr *from, const struct ant_mark *mark,
			const ant_msg_delivery *answer)
{
	struct ant_delivery *delivery = &gauge->delivery;
	const struct ant_mark *last = &delivery->answered;
	double sending = ant_seconds(mark->sent - last->sent);
	double arriving = ant_seconds((int32_t)(answer->arrived - delivery->arrived));
	double sent = (double)(mark->counts.packets - last->counts.packets);
	double received = answer->packets - delivery->received;
	double size = 8 * (double)(mark->counts.bytes - last->counts.bytes) / sent;
	double wait = ant_gauge_wait(gauge, mark->sent, answer->arrived);
	struct ant_sample sample = { ANT_SOURCE_DATA };

	/*
	 * Data that arrives faster than it was sent has been bunched by jitter, or has left a
	 * queue.
	 */
	sample.elapsed = fmax(arriving, gauge->beyond.queue.waiting
						? fmin(sending, ant_seconds(ANT_SHORTEST_TICK))
						: sending);
	sample.lost = write_off(engine, gauge, sent, received);
	sample.found = fmin(fmax(-delivery->missing, 0), gauge->beyond.unconfirmed);
	delivery->missing += sample.found;
	sample.packets = fmin(received + sample.lost, sent);
	sample.offered = size * sample.packets * sample.elapsed / sending;
	sample.delivered = size * received;
	if (delivery->train_sent > last->sent && delivery->train_sent <= mark->sent)
		sample.displaced = delivery->train_bits / size;
	/*
	 * The wait goes to the shaper if there is one. Otherwise it goes into the sample, unless
	 * this router's own queue is congested, which has an estimator of its own.
	 */
	if (mark->shaped)
		ant_shaper_add(engine, &gauge->shaper,
			       &(struct ant_span){ last->sent, sending, size * sent,
						   sample.delivered, sent,
						   sample.lost - sample.found,
						   1 - ant_estimator_delivery(&gauge->beyond),
						   gauge->beyond.loss, wait });
	else if (!ant_within(engine, gauge->link->meter.estimator.congested, ANT_SECOND))
		sample.wait = wait;
	ant_estimator_add(engine, &gauge->beyond, &sample);
	ant_pace_correct(engine, gauge, from, mark, wait,
			 sample.lost > 0 || gauge->link->meter.dropped > 0);
	ant_pace_update(engine, gauge, from);
}

void ant_delivery_hear(struct ant_engine *engine, struct ant_gauge *gauge,
		       const struct ipaddr *from, const ant_msg_delivery *message,
		       bool after_outage)
{
	struct ant_delivery *delivery = &gauge->delivery;
	const struct ant_mark *last = &delivery->answered, *mark = delivery->marks;
	int32_t received = (int32_t)(message->packets - delivery->received);

	while (mark < delivery->marks + ANT_MARKS && mark->number != message->number)
		mark++;
	if (mark == delivery->marks + ANT_MARKS || mark->number <= last->number)
		return;

	/* Either count may have restarted, and an outage is no rate of loss. Rule M5. */
	if (last->number && mark->sent > last->sent && mark->sent - last->sent < LONGEST_SAMPLE &&
	    !after_outage && received >= 0 && mark->counts.packets > last->counts.packets &&
	    mark->counts.bytes > last->counts.bytes && mark->shaped == last->shaped)
		take_sample(engine, gauge, from, mark, message);
	else
		delivery->missing = 0;
	/* Older drops that have not shown up as missing were of traffic for other neighbours. */
	delivery->dropped_here = fmin(delivery->dropped_here, delivery->drops - last->drops);
	delivery->answered = *mark;
	delivery->received = message->packets;
	delivery->arrived = message->arrived;
	delivery->heard = engine->now;
}

void ant_delivery_tick(struct ant_engine *engine, struct ant_gauge *gauge, const struct ipaddr *to)
{
	const struct ant_meter *meter = &gauge->link->meter;
	struct ant_delivery *delivery = &gauge->delivery;
	struct ant_counts sent, last = delivery->sent;
	ant_time_t now = ant_clock(engine);
	double elapsed = ant_seconds(now - delivery->counted), bits;

	delivery->counted = now;
	/* An idle link is not worth asking about. */
	if (!ant_within(engine, meter->carried, 2 * ANT_SECOND) ||
	    !count_sent(engine, gauge, to, &sent)) {
		delivery->sent = (struct ant_counts){};
		delivery->load = meter->load;
		gauge->carried = meter->carried;
		gauge->packet_rate = gauge->link->neighbor_count == 1 ? meter->packet_rate : 0;
		return;
	}
	bits = last.bytes && sent.bytes > last.bytes ? 8 * (double)(sent.bytes - last.bytes) : 0;
	delivery->sent = sent;
	if (!last.bytes && sent.bytes)
		delivery->load = meter->load;
	else if (elapsed > 0)
		ant_follow_load(&delivery->load, bits * meter->passed, elapsed);
	if (last.bytes && sent.packets >= last.packets && elapsed > 0)
		ant_smooth(&gauge->packet_rate, (double)(sent.packets - last.packets) / elapsed,
			   elapsed, PACKET_MEMORY);
	if (bits > ANT_DATA_RATE * elapsed ||
	    (!last.bytes && sent.bytes && gauge->link->neighbor_count == 1))
		gauge->carried = engine->now;

	delivery->drops += in_packets(gauge, meter->dropped);
	delivery->dropped_here += in_packets(gauge, meter->dropped);
	if (delivery->missing < 0)
		ant_smooth(&delivery->missing, 0, elapsed, DRAIN_MEMORY);
}
