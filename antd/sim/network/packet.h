// SPDX-License-Identifier: GPL-2.0-or-later
/* Packets, and first-in first-out lists of them. */
#ifndef ANTD_SIM_NETWORK_PACKET_H
#define ANTD_SIM_NETWORK_PACKET_H

#include <stdbool.h>
#include <stddef.h>

#include "antd/sim/base/clock.h"

enum sim_packet_kind {
	SIM_DATAGRAM,
	SIM_SEGMENT,
	/*
	 * Routers treat these two as data. The run's figures leave both out, and voice has figures
	 * of its own.
	 */
	SIM_ACK,
	SIM_VOICE,
	SIM_CONTROL,
};

struct sim_packet {
	struct sim_packet *next;
	sim_time arrival; /* at the far end; in a flow queue, at the queue */
	sim_time born;
	uint32_t flow;
	uint32_t came_by; /* the arc that it last crossed, unless it is on its first hop */
	uint16_t size;	  /* bytes on the link */
	uint16_t destination;
	uint8_t hops;
	uint8_t kind;
	bool shed; /* dropped from within a queue: it takes no time to send, and never arrives */
	union {
		uint32_t length; /* of a control packet's payload */
		struct {
			uint16_t connection;
			uint16_t sequence;
		};
	};
	uint8_t payload[];
};

struct sim_queue {
	struct sim_packet *head;
	struct sim_packet *tail;
	uint64_t bytes;
	uint32_t packets;
};

static inline void sim_queue_push(struct sim_queue *queue, struct sim_packet *packet)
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

static inline struct sim_packet *sim_queue_pop(struct sim_queue *queue)
{
	struct sim_packet *packet = queue->head;

	if (packet) {
		queue->head = packet->next;
		queue->bytes -= packet->size;
		queue->packets--;
	}
	return packet;
}

#endif
