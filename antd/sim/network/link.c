// SPDX-License-Identifier: GPL-2.0-or-later
#include "antd/sim/base/alloc.h"
#include "antd/sim/network/link.h"

void sim_link_set_bottleneck(struct sim_link *link, enum sim_bottleneck bottleneck)
{
	sim_free(link->fq);
	link->fq = bottleneck == SIM_BOTTLENECK_FLOW_QUEUE ? sim_alloc(1, sizeof(*link->fq)) : NULL;
	link->bottleneck = bottleneck;
}

static inline struct sim_packet *dequeue(struct sim_link *link)
{
	if (link->priority.head)
		return sim_queue_pop(&link->priority);
	return link->fq ? sim_fq_pop(link->fq, link->rate, link->busy_until)
			: sim_queue_pop(&link->data);
}

static sim_time time_to_send(const struct sim_link *link, double bytes)
{
	return (sim_time)(bytes * 8e9 / link->rate) + 1;
}

static inline void put_on_wire(struct sim_link *link, struct sim_packet *packet, sim_time when)
{
	packet->arrival = when + link->delay;
	sim_queue_push(&link->wire, packet);
	link->counters.bytes += packet->size;
	link->counters.packets++;
	if (packet->kind == SIM_CONTROL)
		link->counters.control_bytes += packet->size;
}

static inline void transmit(struct sim_link *link, struct sim_packet *packet)
{
	link->busy_until += time_to_send(link, packet->size);
	put_on_wire(link, packet, link->busy_until);
}

/* The network counts the drop when the packet would have arrived. */
static void bury(struct sim_link *link, struct sim_packet *packet)
{
	packet->arrival = link->busy_until + link->delay;
	sim_queue_push(&link->wire, packet);
}

/* A token bucket as deep as the buffer, which is full again at `busy_until`. */
static bool police(struct sim_link *link, struct sim_packet *packet, sim_time now)
{
	double depth = fmin((double)link->limit_bytes, (double)link->limit_packets * packet->size);
	sim_time full = (link->busy_until > now ? link->busy_until : now) +
			time_to_send(link, packet->size);

	if (full - now > time_to_send(link, depth))
		return false;
	link->busy_until = full;
	put_on_wire(link, packet, now);
	return true;
}

static void queue_by_flow(struct sim_link *link, struct sim_packet *packet, sim_time now)
{
	sim_fq_push(link->fq, packet, now);
	while (link->fq->bytes > link->limit_bytes || link->fq->packets > link->limit_packets)
		bury(link, sim_fq_shed(link->fq));
}

static void send_queued(struct sim_link *link, sim_time now)
{
	struct sim_packet *packet;

	while (link->busy_until <= now && !link->paused && (packet = dequeue(link))) {
		if (packet->shed)
			bury(link, packet);
		else
			transmit(link, packet);
	}
}

/* Most calls find nothing to do, and the test for that is worth inlining. */
static inline void advance(struct sim_link *link, sim_time now)
{
	if (link->busy_until <= now && (link->data.head || link->priority.head || link->fq))
		send_queued(link, now);
}

void sim_link_advance(struct sim_link *link, sim_time now)
{
	advance(link, now);
}

bool sim_link_send(struct sim_link *link, struct sim_packet *packet, bool priority, sim_time now)
{
	struct sim_queue *queue;

	advance(link, now);
	if (link->bottleneck != SIM_BOTTLENECK_LOCAL) {
		if (link->bottleneck == SIM_BOTTLENECK_POLICER && !link->paused)
			return police(link, packet, now);
		/*
		 * A queue beyond the router knows no priorities. But flow queuing serves a sparse
		 * flow first, and control packets are one.
		 */
		priority = link->fq && packet->kind == SIM_CONTROL;
	}
	if (link->busy_until <= now && !link->paused) {
		link->busy_until = now;
		transmit(link, packet);
		return true;
	}
	if (link->fq && !priority) {
		queue_by_flow(link, packet, now);
		return true;
	}
	queue = priority ? &link->priority : &link->data;
	if (queue->bytes + packet->size > link->limit_bytes ||
	    queue->packets >= link->limit_packets) {
		link->counters.queue_drops += link->bottleneck == SIM_BOTTLENECK_LOCAL;
		return false;
	}
	sim_queue_push(queue, packet);
	return true;
}

struct sim_packet *sim_link_receive(struct sim_link *link, sim_time now)
{
	advance(link, now);
	return sim_queue_pop(&link->wire);
}

struct sim_packet *sim_link_discard(struct sim_link *link)
{
	return link->wire.head ? sim_queue_pop(&link->wire) : dequeue(link);
}

void sim_link_pause(struct sim_link *link, bool paused, sim_time now)
{
	advance(link, now);
	link->paused = paused;
	if (link->busy_until < now)
		link->busy_until = now;
	advance(link, now);
}
