// SPDX-License-Identifier: GPL-2.0-or-later
/* Turns pheromones into integer weights over the usable hops, changing them sparingly. */
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"
#include "antd/engine/trail/internal.h"

/* A hop enters at the first share and leaves under the second. */
#define ENTRY_SHARE 0.01
#define EXIT_SHARE 0.005
#define STOPGAP_PHEROMONE 0.001F
#define YIELD_RATIO 1.25
/* The least traffic that a change must move, and the time between changes. */
#define LEAST_MOVE 0.015
#define SPLIT_GAP (2 * ANT_TICK)
/* zebra walks every route for each change, so the more prefixes, the fewer changes. */
#define MOST_CHANGES 200.0
#define ROUTE_VISITS_PER_SECOND 300e3

static double share_of(const struct ant_engine *engine, const struct ant_hop *hop)
{
	const struct ant_algorithm *algorithm = engine->config.algorithm;

	return algorithm->share ? algorithm->share(&engine->config, hop->pheromone)
				: hop->pheromone;
}

static void normalize(double *shares, size_t slots)
{
	double total = 0;

	for (size_t slot = 0; slot < slots; slot++)
		total += shares[slot];
	for (size_t slot = 0; total > 0 && slot < slots; slot++)
		shares[slot] /= total;
}

static size_t largest(const double *shares, size_t slots)
{
	size_t best = 0;

	for (size_t slot = 1; slot < slots; slot++)
		if (shares[slot] > shares[best])
			best = slot;
	return best;
}

static void keep_largest(double *shares, size_t slots, size_t most)
{
	for (;;) {
		size_t count = 0, least = largest(shares, slots);

		for (size_t slot = 0; slot < slots; slot++) {
			count += shares[slot] > 0;
			if (shares[slot] > 0 && shares[slot] <= shares[least])
				least = slot;
		}
		if (count <= most)
			return;
		shares[least] = 0;
	}
}

static size_t most_paths(const struct ant_engine *engine)
{
	return engine->config.algorithm->single_path ? 1 : engine->config.maximum_paths;
}

static void favor_present(const struct ant_dest *dest, double *shares, size_t slots)
{
	for (size_t slot = 0; slot < slots; slot++)
		if (dest->hops[slot].weight)
			shares[slot] *= ANT_CLEARLY_BETTER;
}

static void usable_shares(struct ant_engine *engine, struct ant_dest *dest, double *shares,
			  size_t slots)
{
	memset(shares, 0, slots * sizeof(*shares));
	if (dest->reach == ANT_UNREACHABLE)
		return;
	ant_each_neighbor (engine, neighbor)
		if (ant_hop_is_usable(engine, dest, neighbor))
			shares[neighbor->slot] = share_of(engine, &dest->hops[neighbor->slot]);

	if (shares[largest(shares, slots)] <= 0) {
		const struct ant_neighbor *stopgap =
			dest->standby && ant_hop_is_usable(engine, dest, dest->standby)
				? dest->standby
				: ant_hop_nearest(engine, dest);

		/* Enough to be in use, and so little that a hop that returns has its share. */
		dest->hops[stopgap->slot].pheromone = STOPGAP_PHEROMONE;
		shares[stopgap->slot] = 1;
	}
	normalize(shares, slots);
}

/* A trickle one way would keep a neighbour from sending much more the other way. */
static void yield_to_askers(const struct ant_engine *engine, const struct ant_dest *dest,
			    double *shares)
{
	for (size_t i = 0; i < darr_len(dest->owed); i++)
		ant_each_neighbor (engine, neighbor)
			if (neighbor->router_id == dest->owed[i].asker &&
			    100 * shares[neighbor->slot] * YIELD_RATIO < dest->owed[i].stake)
				shares[neighbor->slot] = 0;
}

static void wanted_shares(struct ant_engine *engine, struct ant_dest *dest, double *shares,
			  size_t slots)
{
	size_t best;
	double kept;

	usable_shares(engine, dest, shares, slots);
	best = largest(shares, slots);
	kept = shares[best];
	yield_to_askers(engine, dest, shares);
	shares[best] = kept;
	for (size_t slot = 0; slot < slots; slot++)
		if (slot != best &&
		    shares[slot] < (dest->hops[slot].weight ? EXIT_SHARE : ENTRY_SHARE))
			shares[slot] = 0;
	if (engine->config.algorithm->single_path)
		favor_present(dest, shares, slots);
	keep_largest(shares, slots, most_paths(engine));
	normalize(shares, slots);
}

/* The weights cannot stay as they are: there are none, or a hop in them must go. */
static bool is_forced(const struct ant_engine *engine, const struct ant_dest *dest)
{
	uint32_t count = 0;

	ant_each_neighbor (engine, neighbor) {
		if (!dest->hops[neighbor->slot].weight)
			continue;
		if (dest->local || !ant_hop_is_usable(engine, dest, neighbor))
			return true;
		count++;
	}
	return !count || count > most_paths(engine);
}

/* The usual case, and worth a short cut: all of the pheromone is on the one hop in use. */
static bool is_undivided(const struct ant_dest *dest)
{
	size_t in_use = 0;

	for (size_t slot = 0; slot < darr_len(dest->hops); slot++) {
		if ((dest->hops[slot].pheromone > 0) != (dest->hops[slot].weight > 0))
			return false;
		in_use += dest->hops[slot].weight > 0;
	}
	return in_use == 1;
}

static bool is_worthwhile(const struct ant_dest *dest, const double *shares, size_t slots)
{
	double total = 0, moved = 0;

	for (size_t slot = 0; slot < slots; slot++)
		total += dest->hops[slot].weight;
	for (size_t slot = 0; slot < slots; slot++) {
		/* However small, a share keeps its link from being used the other way. */
		if (dest->hops[slot].weight && shares[slot] <= 0)
			return true;
		moved += fmax(shares[slot] - dest->hops[slot].weight / total, 0);
	}
	return moved >= LEAST_MOVE;
}

bool ant_split_is_affordable(struct ant_engine *engine)
{
	size_t prefixes = ant_prefix_table_count(&engine->prefixes);
	double rate = fmin(MOST_CHANGES, ROUTE_VISITS_PER_SECOND / (double)(prefixes + 1));

	return ant_bucket_take(&engine->install_budget, rate, rate + 1, engine->now);
}

static void set_weights(struct ant_dest *dest, const double *shares, size_t slots)
{
	double most = shares[largest(shares, slots)];

	for (size_t slot = 0; slot < slots; slot++) {
		struct ant_hop *hop = &dest->hops[slot];
		uint8_t weight =
			shares[slot] > 0 ? MAX(lround(ANT_MAX_WEIGHT * shares[slot] / most), 1) : 0;

		/* A new hop may be too high for the requests that this router owes. */
		for (size_t i = 0; weight && !hop->weight && i < darr_len(dest->owed); i++)
			dest->owed[i].passed_on = false;
		hop->weight = weight;
	}
}

void ant_split_update(struct ant_engine *engine, struct ant_dest *dest)
{
	size_t slots = darr_len(dest->hops);
	double shares[slots + 1];
	bool forced = is_forced(engine, dest);

	if (!slots || (!forced && (engine->now < dest->next_split || is_undivided(dest))))
		return;
	wanted_shares(engine, dest, shares, slots);
	if (!forced && (!is_worthwhile(dest, shares, slots) || !ant_split_is_affordable(engine)))
		return;
	set_weights(dest, shares, slots);
	/* Just short of whole ticks, so that the tick that is meant is not missed. */
	if (!forced)
		dest->next_split = engine->now + SPLIT_GAP - ANT_TICK / 2;
}
