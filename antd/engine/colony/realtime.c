// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Picks the hop for a destination's real-time packets: the one on which they are least late,
 *
 *   lateness = delay + 2 * mean wait + congestion + 2 s * loss
 *
 * The mean wait is the hellos', and counts twice because a jitter buffer must cover its spread. A
 * link that antd shapes adds no congestion, since real-time packets pass its queue.
 */
#include <zebra.h>

#include "antd/engine/colony/internal.h"

/* A call that falls silent for so long has ended. */
#define MEMORY (30 * ANT_SECOND)
#define RATE_MEMORY 1.0
/* A move may reorder a packet. It must gain so many seconds, and this share of the lateness. */
#define LEAST_GAIN 0.005
#define LEAST_GAIN_SHARE 0.2
/* For so long after a move, only a gain this many times as great is worth another. */
#define SETTLING (5 * ANT_SECOND)
#define SETTLING_FACTOR 4
/* Marked traffic that needs more than this share of a hop is shared out like any other. */
#define MOST_OF_HOP 0.5

static double lateness_via(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	const struct ant_gauge *gauge = &neighbor->gauge;
	double passed = neighbor->link->config.shaped ? gauge->congestion : 0;

	return ant_hop_distance(dest, neighbor) + 2 * gauge->wait +
	       ant_congestion_via(dest, neighbor) - passed +
	       ANT_LOSS_PRICE * ant_loss_via(dest, neighbor);
}

/* A hop without a weight of its own is one more in the kernel, and must not be in anyone's way. */
static bool may_take(const struct ant_engine *engine, const struct ant_dest *dest,
		     const struct ant_neighbor *neighbor)
{
	const struct ant_hop *hop = &dest->hops[neighbor->slot];
	size_t in_use;

	if (dest->local || ant_dest_is_set(dest->id) || !ant_hop_is_usable(engine, dest, neighbor))
		return false;
	if (hop->weight)
		return true;
	in_use = ant_split_count(dest) + (dest->backup && dest->backup != neighbor);
	/* An operator who gave a link a cost wants it left alone. */
	return in_use && in_use < engine->config.maximum_paths && !neighbor->link->config.cost_us &&
	       !ant_requests_blocked_by(dest, hop->advert.label);
}

static bool has_room(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	return neighbor->gauge.capacity <= 0 ||
	       dest->colony->realtime.rate <= MOST_OF_HOP * neighbor->gauge.capacity;
}

struct ant_neighbor *ant_realtime_hop(const struct ant_engine *engine, const struct ant_dest *dest)
{
	struct ant_neighbor *present = dest->realtime, *best = NULL;
	double gain;

	ant_each_neighbor (engine, neighbor)
		if (may_take(engine, dest, neighbor) && has_room(dest, neighbor) &&
		    (!best || lateness_via(dest, neighbor) < lateness_via(dest, best)))
			best = neighbor;
	if (!best || !present || !may_take(engine, dest, present) || !has_room(dest, present))
		return best;
	gain = fmax(LEAST_GAIN, LEAST_GAIN_SHARE * lateness_via(dest, present));
	if (ant_within(engine, dest->colony->realtime.moved, SETTLING))
		gain = fmax(gain, SETTLING_FACTOR * LEAST_GAIN);
	return lateness_via(dest, best) < lateness_via(dest, present) - gain ? best : present;
}

const struct ant_neighbor *ant_realtime_origin(const struct ant_engine *engine,
					       const struct ant_dest *set)
{
	const struct ant_neighbor *best = NULL;

	ant_each_neighbor (engine, neighbor)
		if (set->hops[neighbor->slot].weight && set->hops[neighbor->slot].requested &&
		    (!best || lateness_via(set, neighbor) < lateness_via(set, best)))
			best = neighbor;
	return best;
}

void ant_realtime_note(struct ant_engine *engine, struct ant_dest *dest, uint64_t bytes)
{
	dest->colony->realtime.bytes += bytes;
	dest->colony->realtime.seen = engine->now;
}

static void choose(const struct ant_engine *engine, struct ant_dest *dest)
{
	struct ant_realtime *realtime = &dest->colony->realtime;
	struct ant_neighbor *hop =
		ant_within(engine, realtime->seen, MEMORY) ? ant_realtime_hop(engine, dest) : NULL;

	if (dest->realtime && hop != dest->realtime)
		realtime->moved = engine->now;
	ant_install_set_realtime(dest, hop);
}

void ant_realtime_tick(struct ant_engine *engine, struct ant_dest *dest, double elapsed)
{
	struct ant_realtime *realtime = &dest->colony->realtime;

	if (!realtime->seen)
		return;
	ant_smooth(&realtime->rate, 8 * (double)realtime->bytes / elapsed, elapsed, RATE_MEMORY);
	realtime->bytes = 0;
	choose(engine, dest);
}

void ant_realtime_review(struct ant_engine *engine, struct ant_dest *dest)
{
	if (dest->realtime && !may_take(engine, dest, dest->realtime))
		choose(engine, dest);
}
