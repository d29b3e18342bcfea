// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keeps a second hop in the kernel beside a busy lone one. Linux has no backup next hops, but it
 * drops a group's dead member by itself, so a hop of the least weight takes over with no install. A
 * backup hop has no share of the pheromone and no part in the cost, and gives way to any request.
 * Rule Q7.
 */
#include <zebra.h>

#include "antd/engine/colony/internal.h"

/* About what a backup hop saves, and so the most that its detour may cost when it is chosen. */
#define INSTALL_TIME 0.010
/* At a lower rate, no packet is sent in that time. */
#define LEAST_RATE (ANT_TYPICAL_BITS / INSTALL_TIME)
/*
 * On a fast router, a single stray sample would show that rate. So a destination also needs this
 * share of all traffic, which takes several samples.
 */
#define LEAST_SHARE 0.02
#define HYSTERESIS 2
/*
 * A backup hop that became too dear is not replaced for so long. Its own few flows may have made it
 * dear, and they should not be moved back and forth.
 */
#define PAUSE (30 * ANT_SECOND)

static bool is_busy(const struct ant_engine *engine, const struct ant_dest *dest)
{
	return dest->traffic.rate >= fmax(LEAST_RATE, LEAST_SHARE * engine->trails->traffic_rate);
}

static bool is_needed(const struct ant_engine *engine, const struct ant_dest *dest)
{
	return ant_split_count(dest) == 1 && dest->reach == ANT_REACHABLE &&
	       dest->traffic.rate > 0 && engine->config.local_repair &&
	       engine->colony->habits.forwarding == ANT_BY_COST &&
	       engine->config.maximum_paths > 1 && !ant_split_is_fixed(engine, dest);
}

static bool is_free(const struct ant_engine *engine, const struct ant_dest *dest,
		    const struct ant_neighbor *neighbor)
{
	const struct ant_hop *hop = &dest->hops[neighbor->slot];

	return !hop->weight && ant_hop_is_usable(engine, dest, neighbor) &&
	       !ant_requests_blocked_by(dest, hop->advert.label);
}

void ant_backup_review(struct ant_engine *engine, struct ant_dest *dest)
{
	if (dest->backup && !(is_needed(engine, dest) && is_free(engine, dest, dest->backup)))
		ant_install_set_backup(dest, NULL);
}

static struct ant_neighbor *cheapest_free(const struct ant_engine *engine,
					  const struct ant_dest *dest)
{
	double least = dest->colony->cost + INSTALL_TIME;
	struct ant_neighbor *best = NULL;

	ant_each_neighbor (engine, neighbor) {
		double cost = ant_cost_via(engine, dest, neighbor);

		/* An operator who gave a link a cost wants it left alone. */
		if (cost < least && !neighbor->link->config.cost_us &&
		    is_free(engine, dest, neighbor) &&
		    ant_headroom_via(dest, neighbor) >= dest->traffic.rate) {
			least = cost;
			best = neighbor;
		}
	}
	return best;
}

void ant_backup_tick(struct ant_engine *engine, struct ant_dest *dest)
{
	if (dest->backup) {
		double detour = ant_cost_via(engine, dest, dest->backup) - dest->colony->cost;

		if (detour > HYSTERESIS * INSTALL_TIME || dest->backup->link->config.cost_us) {
			ant_install_set_backup(dest, NULL);
			dest->colony->backup_dismissed = engine->now;
		}
	} else if (is_busy(engine, dest) && is_needed(engine, dest) &&
		   !ant_within(engine, dest->colony->backup_dismissed, PAUSE)) {
		struct ant_neighbor *best = cheapest_free(engine, dest);

		if (best && ant_split_is_affordable(engine))
			ant_install_set_backup(dest, best);
	}
}
