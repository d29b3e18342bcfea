// SPDX-License-Identifier: GPL-2.0-or-later
/* The pheromone table: for each destination, shares of the neighbours that add up to 1. */
#include <zebra.h>

#include "antd/engine/colony/internal.h"

#define FALLBACK_PHEROMONE 0.001F

static void put_all_on(struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	for (size_t slot = 0; slot < darr_len(dest->hops); slot++)
		dest->colony->hops[slot].pheromone = slot == neighbor->slot;
}

static void seed(struct ant_engine *engine, struct ant_dest *dest)
{
	struct ant_neighbor *nearest = ant_dest_is_on_demand(dest)
					       ? ant_hop_least_loaded(engine, dest)
					       : ant_hop_nearest(engine, dest);

	ant_each_neighbor (engine, neighbor) {
		const struct ant_hop *hop = &dest->hops[neighbor->slot];
		double distance = ant_hop_distance(dest, neighbor);
		double least = ant_hop_distance(dest, nearest);

		if (!ant_hop_is_eligible(engine, dest, neighbor))
			continue;
		if (!ant_hop_is_feasible(dest, hop) && distance < least * (1 - ANT_SEEDING_CHANGE))
			ant_request_hop(engine, dest, neighbor, *ant_pheromone_of(dest, neighbor));
		/* Of hops that are as good as each other, keep the one in use. */
		if (hop->weight && ant_hop_is_feasible(dest, hop) && !ant_dest_is_on_demand(dest) &&
		    distance < least * (1 + ANT_SEEDING_CHANGE))
			return;
	}
	put_all_on(dest, nearest);
}

/* The usual case, and worth a short cut: all of the pheromone is on the one hop in use. */
static bool is_undivided(const struct ant_dest *dest)
{
	size_t in_use = 0;

	for (size_t slot = 0; slot < darr_len(dest->hops); slot++) {
		if ((dest->colony->hops[slot].pheromone > 0) != (dest->hops[slot].weight > 0))
			return false;
		in_use += dest->hops[slot].weight > 0;
	}
	return in_use == 1;
}

/* The power is equation 11 of the Abira thesis. */
static double share_of(const struct ant_engine *engine, double pheromone)
{
	return engine->colony->habits.forwarding == ANT_BY_POWER
		       ? pow(pheromone, engine->config.data_exponent)
		       : pheromone;
}

static void usable_shares(struct ant_engine *engine, struct ant_dest *dest, double *shares)
{
	const struct ant_neighbor *fallback;
	bool any = false;

	ant_each_neighbor (engine, neighbor) {
		if (ant_hop_is_usable(engine, dest, neighbor))
			shares[neighbor->slot] =
				share_of(engine, *ant_pheromone_of(dest, neighbor));
		any |= shares[neighbor->slot] > 0;
	}
	if (any)
		return;
	fallback = dest->backup && ant_hop_is_usable(engine, dest, dest->backup)
			   ? dest->backup
			   : ant_hop_nearest(engine, dest);
	/*
	 * This is enough to put the hop in use, and so little that a failed hop gets its old share
	 * back when it returns.
	 */
	*ant_pheromone_of(dest, fallback) = FALLBACK_PHEROMONE;
	shares[fallback->slot] = 1;
}

void ant_pheromone_apply(struct ant_engine *engine, struct ant_dest *dest)
{
	bool single_path = engine->colony->habits.forwarding == ANT_BY_STRONGEST;
	bool forced = ant_split_is_forced(engine, dest, single_path);
	size_t slots = darr_len(dest->hops);
	double shares[slots + 1];

	if (dest->reach != ANT_UNREACHABLE && ant_trail_is_seeding(engine, dest))
		seed(engine, dest);
	if (ant_split_is_fixed(engine, dest)) {
		ant_split_apply_fixed(engine, dest, single_path);
		return;
	}
	if (!slots ||
	    (!forced && (is_undivided(dest) || (engine->now < dest->next_split &&
						engine->colony->habits.forwarding != ANT_BY_COST))))
		return;
	memset(shares, 0, sizeof(shares));
	if (dest->reach != ANT_UNREACHABLE)
		usable_shares(engine, dest, shares);
	ant_split_apply(engine, dest, shares, single_path, forced);
}

static void from_weights(const struct ant_engine *engine, struct ant_dest *dest)
{
	float total = 0;

	ant_each_neighbor (engine, neighbor) {
		*ant_pheromone_of(dest, neighbor) =
			ant_hop_is_eligible(engine, dest, neighbor)
				? (float)dest->hops[neighbor->slot].weight
				: 0;
		total += *ant_pheromone_of(dest, neighbor);
	}
	for (size_t slot = 0; total > 0 && slot < darr_len(dest->hops); slot++)
		dest->colony->hops[slot].pheromone /= total;
}

void ant_pheromones_from_weights(struct ant_engine *engine)
{
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		from_weights(engine, engine->dests[i]);
}

void ant_pheromones_from_nearest(struct ant_engine *engine)
{
	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		struct ant_dest *dest = engine->dests[i];
		const struct ant_neighbor *nearest = ant_hop_nearest(engine, dest);

		if (nearest)
			put_all_on(dest, nearest);
		else
			from_weights(engine, dest);
		ant_split_release(dest);
	}
}

void ant_pheromone_keep(struct ant_engine *engine, struct ant_kept_share share)
{
	darr_push(engine->colony->kept_shares, share);
}

void ant_pheromones_restore(struct ant_engine *engine)
{
	for (size_t i = 0; i < darr_len(engine->colony->kept_shares); i++) {
		const struct ant_kept_share *kept = &engine->colony->kept_shares[i];
		struct ant_dest *dest = ant_dest_find(engine, kept->dest);
		const struct ant_neighbor *neighbor =
			ant_neighbor_find(engine, kept->link_id, kept->router_id);

		if (dest && neighbor && ant_neighbor_is_up(neighbor))
			*ant_pheromone_of(dest, neighbor) = kept->pheromone;
	}
	darr_free(engine->colony->kept_shares);
}
