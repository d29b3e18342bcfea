// SPDX-License-Identifier: GPL-2.0-or-later
/* A drop-tail queue, or flow queuing as in RFC 8290 with a short limit in place of CoDel. */
#ifndef WIRE_QUEUE_H
#define WIRE_QUEUE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/queue.h>

#define FLOW_COUNT 1024

struct frame {
	STAILQ_ENTRY(frame) next;
	double time; /* of its arrival; once in flight, of its delivery */
	size_t length;
	uint8_t data[2048];
};
STAILQ_HEAD(frames, frame);

struct flow {
	STAILQ_ENTRY(flow) next;
	struct frames frames;
	size_t bytes;
	long deficit;
	bool listed;
};
STAILQ_HEAD(flows, flow);

struct queue {
	struct flow flows[FLOW_COUNT];
	struct flows sparse, bulk;
	size_t bytes;
};

void queue_init(struct queue *queue);
/* Takes the frame over. Beyond `limit` bytes, the longest flow loses its newest frames. */
void queue_put(struct queue *queue, struct frame *frame, bool by_flow, size_t limit);
/* The queue must not be empty. */
struct frame *queue_take(struct queue *queue);

#endif
