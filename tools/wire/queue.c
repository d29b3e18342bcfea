// SPDX-License-Identifier: GPL-2.0-or-later
#include <net/ethernet.h>
#include <stdlib.h>

#include "tools/wire/queue.h"

#define QUANTUM 300

void queue_init(struct queue *queue)
{
	STAILQ_INIT(&queue->sparse);
	STAILQ_INIT(&queue->bulk);
	for (size_t i = 0; i < FLOW_COUNT; i++)
		STAILQ_INIT(&queue->flows[i].frames);
}

/* FNV-1a of the addresses and ports, which are adjacent unless there are IP options. */
static size_t flow_of(const struct frame *frame)
{
	bool ipv6 = (frame->data[12] << 8 | frame->data[13]) == ETHERTYPE_IPV6;
	size_t start = ETHER_HDR_LEN + (ipv6 ? 8 : 12), end = ETHER_HDR_LEN + (ipv6 ? 44 : 24);
	uint32_t hash = 2166136261;

	for (size_t i = start; i < end && i < frame->length; i++)
		hash = (hash ^ frame->data[i]) * 16777619;
	return (hash >> 16) % FLOW_COUNT;
}

static void unlink_frame(struct queue *queue, struct flow *flow, struct frame *frame)
{
	STAILQ_REMOVE(&flow->frames, frame, frame, next);
	flow->bytes -= frame->length;
	queue->bytes -= frame->length;
}

static void drop_newest(struct queue *queue, struct flow *flow)
{
	struct frame *frame = STAILQ_FIRST(&flow->frames);

	while (STAILQ_NEXT(frame, next))
		frame = STAILQ_NEXT(frame, next);
	unlink_frame(queue, flow, frame);
	free(frame);
}

void queue_put(struct queue *queue, struct frame *frame, bool by_flow, size_t limit)
{
	struct flow *flow = &queue->flows[by_flow ? flow_of(frame) : 0];

	STAILQ_INSERT_TAIL(&flow->frames, frame, next);
	flow->bytes += frame->length;
	queue->bytes += frame->length;
	if (!flow->listed) {
		STAILQ_INSERT_TAIL(&queue->sparse, flow, next);
		flow->deficit = QUANTUM;
		flow->listed = true;
	}
	while (queue->bytes > limit) {
		for (size_t i = 0; i < FLOW_COUNT; i++)
			if (queue->flows[i].bytes > flow->bytes)
				flow = &queue->flows[i];
		drop_newest(queue, flow);
	}
}

struct frame *queue_take(struct queue *queue)
{
	for (;;) {
		struct flows *list = STAILQ_EMPTY(&queue->sparse) ? &queue->bulk : &queue->sparse;
		struct flow *flow = STAILQ_FIRST(list);
		struct frame *frame = STAILQ_FIRST(&flow->frames);

		if (frame && flow->deficit > 0) {
			flow->deficit -= (long)frame->length;
			unlink_frame(queue, flow, frame);
			return frame;
		}
		STAILQ_REMOVE_HEAD(list, next);
		flow->listed = flow->deficit <= 0 || list == &queue->sparse;
		if (flow->deficit <= 0)
			flow->deficit += QUANTUM;
		if (flow->listed)
			STAILQ_INSERT_TAIL(&queue->bulk, flow, next);
	}
}
