// SPDX-License-Identifier: GPL-2.0-or-later
#include "antd/sim/network/fq.h"

#define TARGET_SECONDS 0.005
#define INTERVAL (100 * SIM_MILLISECOND)
#define MTU_BYTES 1514

static void append(struct sim_fq_list *list, struct sim_fq_flow *flow)
{
	flow->next = NULL;
	flow->listed = true;
	if (list->head)
		list->tail->next = flow;
	else
		list->head = flow;
	list->tail = flow;
}

void sim_fq_push(struct sim_fq *fq, struct sim_packet *packet, sim_time now)
{
	struct sim_fq_flow *flow = &fq->flows[packet->flow % SIM_FQ_FLOWS];

	packet->arrival = now;
	sim_queue_push(&flow->queue, packet);
	fq->bytes += packet->size;
	fq->packets++;
	if (!flow->listed)
		append(&fq->sparse, flow);
}

static struct sim_packet *take(struct sim_fq *fq, struct sim_fq_flow *flow)
{
	struct sim_packet *packet = sim_queue_pop(&flow->queue);

	fq->bytes -= packet->size;
	fq->packets--;
	return packet;
}

static bool codel_drops(struct sim_fq_flow *flow, bool late, sim_time now)
{
	if (!late) {
		flow->drop_at = 0;
		flow->dropping = false;
		return false;
	}
	if (!flow->drop_at)
		flow->drop_at = now + INTERVAL;
	if (now < flow->drop_at)
		return false;
	if (!flow->dropping) {
		/*
		 * If CoDel was dropping only a moment ago, it resumes near the rate of drops that
		 * it had.
		 */
		flow->drops = now - flow->last_drop < 16 * INTERVAL ? flow->drops / 2 : 0;
		flow->drop_at = now;
		flow->dropping = true;
	}
	flow->drop_at += (sim_time)(INTERVAL / sqrt(++flow->drops));
	flow->last_drop = now;
	return true;
}

struct sim_packet *sim_fq_pop(struct sim_fq *fq, double rate, sim_time now)
{
	/* As in cake, a slow link's target leaves time for a packet and a half. */
	sim_time target = sim_from_seconds(fmax(TARGET_SECONDS, 1.5 * 8 * MTU_BYTES / rate));

	while (fq->packets) {
		struct sim_fq_list *list = fq->sparse.head ? &fq->sparse : &fq->bulk;
		struct sim_fq_flow *flow = list->head;
		struct sim_packet *packet = flow->queue.head ? take(fq, flow) : NULL;

		if (packet &&
		    codel_drops(flow, now - packet->arrival > target && fq->bytes > MTU_BYTES,
				now)) {
			packet->shed = true;
			return packet;
		}
		list->head = flow->next;
		flow->listed = false;
		if (packet) {
			append(&fq->bulk, flow);
			return packet;
		}
		codel_drops(flow, false, now);
	}
	return NULL;
}

static struct sim_fq_flow *longest(struct sim_fq_flow *flow, struct sim_fq_flow *best)
{
	for (; flow; flow = flow->next)
		if (flow->queue.bytes > best->queue.bytes)
			best = flow;
	return best;
}

struct sim_packet *sim_fq_shed(struct sim_fq *fq)
{
	struct sim_packet *packet =
		take(fq, longest(fq->sparse.head, longest(fq->bulk.head, fq->flows)));

	packet->shed = true;
	return packet;
}
