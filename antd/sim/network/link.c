// SPDX-License-Identifier: GPL-2.0-or-later
#include "antd/sim/network/link.h"

static void push(struct sim_queue *queue, struct sim_packet *packet)
{
	packet->next = NULL;
	if (queue->head)
		queue->tail->next = packet;
	else
		queue->head = packet;
	queue->tail = packet;
	queue->bytes += packet->size;
	queue->packets++;
}

static struct sim_packet *pop(struct sim_queue *queue)
{
	struct sim_packet *packet = queue->head;

	if (packet) {
		queue->head = packet->next;
		queue->bytes -= packet->size;
		queue->packets--;
	}
	return packet;
}

static struct sim_packet *dequeue(struct sim_link *link)
{
	return pop(link->priority.head ? &link->priority : &link->data);
}

static void transmit(struct sim_link *link, struct sim_packet *packet)
{
	link->busy_until += (sim_time)(packet->size * 8e9 / link->rate) + 1;
	packet->arrival = link->busy_until + link->delay;
	push(&link->wire, packet);
	link->counters.bytes += packet->size;
	link->counters.packets++;
	if (packet->is_control)
		link->counters.control_bytes += packet->size;
}

void sim_link_advance(struct sim_link *link, sim_time now)
{
	struct sim_packet *packet;

	while (link->busy_until <= now && !link->paused && (packet = dequeue(link)))
		transmit(link, packet);
}

bool sim_link_send(struct sim_link *link, struct sim_packet *packet, bool priority, sim_time now)
{
	struct sim_queue *queue = priority ? &link->priority : &link->data;

	sim_link_advance(link, now);
	if (link->busy_until <= now && !link->paused) {
		link->busy_until = now;
		transmit(link, packet);
		return true;
	}
	if (queue->bytes + packet->size > link->limit_bytes ||
	    queue->packets >= link->limit_packets) {
		link->counters.queue_drops++;
		return false;
	}
	push(queue, packet);
	return true;
}

struct sim_packet *sim_link_receive(struct sim_link *link, sim_time now)
{
	sim_link_advance(link, now);
	return pop(&link->wire);
}

struct sim_packet *sim_link_discard(struct sim_link *link)
{
	return link->wire.head ? pop(&link->wire) : dequeue(link);
}

void sim_link_pause(struct sim_link *link, bool paused, sim_time now)
{
	sim_link_advance(link, now);
	link->paused = paused;
	if (link->busy_until < now)
		link->busy_until = now;
	sim_link_advance(link, now);
}
