// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One direction of a link: a priority queue and a data queue, a transmitter and a wire. The
 * transmitter is brought up to date only when something looks at it, so a hop costs one event.
 */
#ifndef ANTD_SIM_NETWORK_LINK_H
#define ANTD_SIM_NETWORK_LINK_H

#include <stdbool.h>
#include <stddef.h>

#include "antd/sim/base/clock.h"

struct sim_packet {
	struct sim_packet *next;
	sim_time arrival;
	sim_time born;
	uint32_t flow;
	uint32_t size; /* bytes on the link */
	uint16_t destination;
	uint8_t hops;
	bool is_control;
	uint32_t length; /* of a control packet's payload */
	uint8_t payload[];
};

struct sim_queue {
	struct sim_packet *head;
	struct sim_packet *tail;
	uint64_t bytes;
	uint32_t packets;
};

struct sim_link_counters {
	uint64_t bytes; /* these three: transmitted */
	uint64_t packets;
	uint64_t control_bytes;
	uint64_t arrived_bytes;
	uint64_t queue_drops;
	uint64_t data_offered;
	uint64_t data_lost;
};

struct sim_link {
	struct sim_queue priority;
	struct sim_queue data;
	struct sim_queue wire;
	sim_time busy_until;
	sim_time delay;
	double rate;	      /* bit/s */
	uint64_t limit_bytes; /* of each queue */
	uint32_t limit_packets;
	bool paused;
	struct sim_link_counters counters;
};

/* Call before reading the queues or the counters, or changing the rate. */
void sim_link_advance(struct sim_link *link, sim_time now);

/* False if the queue is full; the packet then stays the caller's. */
bool sim_link_send(struct sim_link *link, struct sim_packet *packet, bool priority, sim_time now);

/* Takes the packet that sim_link_next_arrival() announced. */
struct sim_packet *sim_link_receive(struct sim_link *link, sim_time now);

/* Takes any one packet, queued or in flight; NULL when none is left. */
struct sim_packet *sim_link_discard(struct sim_link *link);

void sim_link_pause(struct sim_link *link, bool paused, sim_time now);

static inline sim_time sim_link_next_arrival(const struct sim_link *link)
{
	return link->wire.head ? link->wire.head->arrival : SIM_NEVER;
}

#endif
