// SPDX-License-Identifier: GPL-2.0-or-later
#include "antd/sim/network/shaper.h"

#define LEAST_PACKETS 4

bool sim_shaper_push(struct sim_shaper *shaper, struct sim_packet *packet, enum ant_class kind)
{
	struct sim_queue *queue = &shaper->queues[kind];

	if (shaper->rate > 0 && queue->packets >= LEAST_PACKETS &&
	    8 * (double)(queue->bytes + packet->size) > shaper->queue * shaper->rate)
		return false;
	sim_queue_push(queue, packet);
	return true;
}

/* The first class that is within its share, or else the first to borrow. */
static enum ant_class next_class(const struct sim_shaper *shaper, sim_time now)
{
	enum ant_class borrower = ANT_CLASSES;

	for (enum ant_class kind = 0; kind < ANT_CLASSES; kind++) {
		if (shaper->queues[kind].head && shaper->owed_from[kind] <= now)
			return kind;
		if (shaper->queues[kind].head &&
		    (borrower == ANT_CLASSES || ANT_CLASS_RANK(kind) < ANT_CLASS_RANK(borrower)))
			borrower = kind;
	}
	return borrower;
}

struct sim_packet *sim_shaper_pop(struct sim_shaper *shaper, sim_time now)
{
	enum ant_class kind = next_class(shaper, now);
	struct sim_packet *packet;
	double seconds;

	if (kind == ANT_CLASSES || shaper->busy_until > now)
		return NULL;
	packet = sim_queue_pop(&shaper->queues[kind]);
	seconds = shaper->rate > 0 ? 8 * packet->size / shaper->rate : 0;
	shaper->busy_until = now + sim_from_seconds(seconds);
	if (shaper->owed_from[kind] <= now)
		shaper->owed_from[kind] =
			now + sim_from_seconds(seconds * 100 / ANT_CLASS_PERCENT(kind));
	shaper->left.packets++;
	shaper->left.bytes += packet->size;
	return packet;
}

uint64_t sim_shaper_backlog(const struct sim_shaper *shaper)
{
	uint64_t bytes = 0;

	for (enum ant_class kind = 0; kind < ANT_CLASSES; kind++)
		bytes += shaper->queues[kind].bytes;
	return bytes;
}
