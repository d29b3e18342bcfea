// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One direction of a link: a priority queue and a data queue, a transmitter and a wire. The
 * transmitter is brought up to date only when something looks at it, so a hop costs one event.
 */
#ifndef ANTD_SIM_NETWORK_LINK_H
#define ANTD_SIM_NETWORK_LINK_H

#include "antd/sim/input/scenario.h"
#include "antd/sim/network/fq.h"

struct sim_count {
	uint64_t packets;
	uint64_t bytes;
};

struct sim_traffic_counts {
	struct sim_count data;
	struct sim_count control;
};

struct sim_link_counters {
	uint64_t bytes; /* these three: transmitted */
	uint64_t packets;
	uint64_t control_bytes;
	struct sim_traffic_counts offered; /* by the sender, before any queue */
	struct sim_traffic_counts arrived; /* at the far router */
	uint64_t queue_drops;		   /* that the sender can see */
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
	enum sim_bottleneck bottleneck;
	struct sim_fq *fq; /* takes the place of `data` under flow queuing */
	struct sim_link_counters counters;
};

/* The link must be empty. Setting SIM_BOTTLENECK_LOCAL frees all that is in it. */
void sim_link_set_bottleneck(struct sim_link *link, enum sim_bottleneck bottleneck);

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
