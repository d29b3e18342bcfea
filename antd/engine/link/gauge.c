// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Delay and loss towards a neighbour, from hellos. The two clocks differ by an unknown offset, so a
 * one-way time means something only beside the least one seen lately. Rule M2.
 */
#include <zebra.h>

#include "antd/engine/link/internal.h"

#define MINIMUM_WINDOW (30 * ANT_SECOND)
/* Where hellos are rare, one late one must not pass for the delay. */
#define MINIMUM_SAMPLES 8
#define LONGEST_RTT (30 * ANT_SECOND)
/* The delay follows its measurement only in steps this large, so that jitter moves no route. */
#define DELAY_STEP 100e-6
#define DELAY_STEP_SHARE 0.03
/* A link that is used to less than this share of its capacity is taken to have no queue. */
#define LIGHT_LOAD 0.5
#define LEAST_LOSS_MEMORY 20U
#define MOST_LOSS_MEMORY 150U

int64_t ant_minimum_value(const struct ant_minimum *minimum)
{
	return MIN(minimum->current, minimum->previous);
}

void ant_minimum_add(struct ant_minimum *minimum, int64_t sample, ant_time_t now, bool may_forget)
{
	if (!minimum->rotated) {
		*minimum = (struct ant_minimum){ sample, sample, now };
	} else if (may_forget && now - minimum->rotated > MINIMUM_WINDOW &&
		   minimum->samples >= MINIMUM_SAMPLES) {
		*minimum = (struct ant_minimum){ sample, minimum->current, now };
	} else {
		minimum->current = MIN(minimum->current, sample);
		minimum->samples++;
	}
}

static int32_t inbound_time(const struct ant_gauge *gauge, uint32_t stamp, ant_time_t arrived)
{
	return (int32_t)((uint32_t)arrived - stamp - gauge->inbound_origin);
}

void ant_gauge_reset(struct ant_gauge *gauge, const struct ant_link *link)
{
	*gauge = (struct ant_gauge){ .link = link, .least_wait = INFINITY };
}

void ant_gauge_set_carried(struct ant_gauge *gauge, ant_time_t when)
{
	gauge->carried = when;
}

void ant_gauge_stamp(struct ant_engine *engine, struct ant_gauge *gauge, uint32_t stamp,
		     ant_time_t arrived)
{
	if (!gauge->least_inbound.rotated)
		gauge->inbound_origin = (uint32_t)arrived - stamp;
	ant_minimum_add(&gauge->least_inbound, inbound_time(gauge, stamp, arrived), engine->now,
			true);
	gauge->peer_stamp = stamp;
	gauge->peer_stamp_arrived = arrived;
}

/* How long the packet that has just arrived was under way. */
double ant_gauge_crossing_time(const struct ant_gauge *gauge, uint32_t stamp, ant_time_t arrived)
{
	int64_t waited =
		inbound_time(gauge, stamp, arrived) - ant_minimum_value(&gauge->least_inbound);

	return gauge->delay + ant_seconds(MAX(waited, 0));
}

double ant_gauge_wait(const struct ant_gauge *gauge, ant_time_t sent, uint32_t arrived)
{
	int64_t took = (int32_t)(arrived - (uint32_t)sent - gauge->outbound_origin);

	return gauge->measured
		       ? ant_seconds(MAX(took - ant_minimum_value(&gauge->least_outbound), 0))
		       : 0;
}

/*
 * The mean and twice the deviation come near the longest wait under any load. Lone packets wait
 * anything up to that time. Those of a stream cannot overtake, so they all wait nearly that long.
 */
static void measure_jitter(const struct ant_engine *engine, struct ant_gauge *gauge, double wait)
{
	struct ant_own_wait *own = &gauge->own_wait;
	bool light =
		!ant_gauge_is_congested(engine, gauge) && ant_gauge_utilization(gauge) < LIGHT_LOAD;

	/*
	 * A hello may meet a queue before any counter shows it, so a wait counts only if the link
	 * is still calm at the next hello. A loaded link can show only that its jitter has fallen.
	 */
	if (light || 2 * gauge->wait < gauge->jitter) {
		own->deviation += (fabs(own->latest - own->mean) - own->deviation) / 8;
		own->mean += (own->latest - own->mean) / 8;
		gauge->jitter = own->mean + 2 * own->deviation;
	}
	own->latest = wait;
}

static void measure_delay(struct ant_engine *engine, struct ant_gauge *gauge, ant_time_t rtt,
			  uint32_t outbound, bool peer_congested)
{
	bool at_rest = !ant_gauge_is_congested(engine, gauge) && !peer_congested;
	int64_t waited;
	double delay;

	if (!gauge->least_outbound.rotated)
		gauge->outbound_origin = outbound;
	waited = (int32_t)(outbound - gauge->outbound_origin);
	ant_minimum_add(&gauge->least_outbound, waited, engine->now, true);
	ant_minimum_add(&gauge->least_rtt, rtt, engine->now, at_rest);

	/* Clock drift can pass for a queue in one direction, but not in the round trip. */
	waited = MIN(waited - ant_minimum_value(&gauge->least_outbound),
		     rtt - ant_minimum_value(&gauge->least_rtt));
	gauge->wait += (ant_seconds(waited) - gauge->wait) / 4;
	measure_jitter(engine, gauge, ant_seconds(waited));
	gauge->least_wait = fmin(gauge->least_wait, ant_seconds(waited));

	delay = ant_seconds(ant_minimum_value(&gauge->least_rtt)) / 2;
	if (!gauge->measured || fabs(delay - gauge->delay) > DELAY_STEP + DELAY_STEP_SHARE * delay)
		gauge->delay = delay;
	gauge->rtt += (ant_seconds(rtt) - gauge->rtt) / (gauge->measured ? 4 : 1);
	gauge->measured = true;
}

static void measure_loss(struct ant_engine *engine, struct ant_gauge *gauge,
			 const ant_msg_hello *hello, struct ant_hello_context context)
{
	uint32_t sent = hello->highest - gauge->reported_number;
	uint32_t arrived = hello->count - gauge->reported_count;

	if (hello->highest <= gauge->reported_number || hello->highest > context.sent_number)
		return;
	gauge->reported_number = hello->highest;
	gauge->reported_count = hello->count;

	/* Congestion is priced as load, and an outage is no rate of loss. Rule M3. */
	if (ant_gauge_is_congested(engine, gauge) || context.after_outage)
		return;
	gauge->loss_memory =
		MIN(MAX(gauge->loss_memory, LEAST_LOSS_MEMORY) + sent, MOST_LOSS_MEMORY);
	ant_smooth(&gauge->hello_loss, 1 - (double)arrived / sent, sent, gauge->loss_memory);
	gauge->hello_loss = fmin(fmax(gauge->hello_loss, 0), 0.99);
}

void ant_gauge_hello(struct ant_engine *engine, struct ant_gauge *gauge,
		     const ant_msg_packet *packet, ant_time_t arrived,
		     struct ant_hello_context context)
{
	const ant_msg_hello *hello = packet->hello;
	ant_time_t rtt = (int32_t)((uint32_t)arrived - hello->echo - hello->dwell);

	/* Drift can push a very short round trip below zero. */
	if (rtt > -ANT_MS && rtt < LONGEST_RTT)
		measure_delay(engine, gauge, MAX(rtt, 0),
			      packet->stamp - hello->dwell - hello->echo, context.peer_congested);
	measure_loss(engine, gauge, hello, context);
	gauge->peer_received = hello->receive_rate * 1e3;
}
