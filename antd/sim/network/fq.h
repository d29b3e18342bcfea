// SPDX-License-Identifier: GPL-2.0-or-later
/* Flow queuing with CoDel on each queue (RFC 8290 and 8289), which is also the core of cake. */
#ifndef ANTD_SIM_NETWORK_FQ_H
#define ANTD_SIM_NETWORK_FQ_H

#include "antd/sim/network/packet.h"

#define SIM_FQ_FLOWS 1024

struct sim_fq_flow {
	struct sim_queue queue;
	struct sim_fq_flow *next;
	sim_time drop_at; /* 0 while the delay is under the target */
	sim_time last_drop;
	uint32_t drops;
	bool dropping;
	bool listed;
};

struct sim_fq_list {
	struct sim_fq_flow *head;
	struct sim_fq_flow *tail;
};

/* Empty when zeroed. Flows are served a packet at a time, as data packets have one size. */
struct sim_fq {
	struct sim_fq_list sparse;
	struct sim_fq_list bulk;
	uint64_t bytes;
	uint32_t packets;
	struct sim_fq_flow flows[SIM_FQ_FLOWS];
};

void sim_fq_push(struct sim_fq *fq, struct sim_packet *packet, sim_time now);

/* The next packet, marked `shed` if CoDel drops it; NULL if there is none. `rate` is in bit/s. */
struct sim_packet *sim_fq_pop(struct sim_fq *fq, double rate, sim_time now);

/* Takes the oldest packet of the longest queue, marked `shed`. There must be a packet. */
struct sim_packet *sim_fq_shed(struct sim_fq *fq);

#endif
