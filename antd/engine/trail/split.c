// SPDX-License-Identifier: GPL-2.0-or-later
/* Turns shares into integer weights over the usable hops, changing them sparingly. */
#include <zebra.h>

#include "antd/engine/trail/internal.h"

/*
 * A hop comes into use when its share reaches the first of these, and is dropped when it falls
 * under the second.
 */
#define ENTRY_SHARE 0.01
#define EXIT_SHARE 0.005
/* The least traffic that a change must move, and the time between changes. */
#define LEAST_MOVE 0.015
#define SPLIT_GAP (2 * ANT_TICK)
/*
 * A change this large does not wait for the gap. The loss that it mends would go on meanwhile, and
 * call for a still larger change.
 */
#define URGENT_MOVE 0.08
/* zebra walks every route for each change, so the more prefixes, the fewer changes. */
#define MOST_CHANGES 200.0
#define ROUTE_VISITS_PER_SECOND 300e3
/*
 * The share of a processor that one destination's changes may take, and how many changes may come
 * in a row when its traffic surges.
 */
#define MOST_EFFORT 0.012
#define CHANGES_IN_A_ROW 4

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

static size_t most_paths(const struct ant_engine *engine, bool single_path)
{
	return single_path ? 1 : engine->config.maximum_paths;
}

static void favor_present(const struct ant_dest *dest, double *shares, size_t slots)
{
	for (size_t slot = 0; slot < slots; slot++)
		if (dest->hops[slot].weight)
			shares[slot] *= ANT_CLEARLY_BETTER;
}

static void trim(const struct ant_engine *engine, const struct ant_dest *dest, double *shares,
		 size_t slots, bool single_path)
{
	size_t best;

	normalize(shares, slots);
	best = largest(shares, slots);
	ant_each_neighbor (engine, neighbor)
		if (neighbor->slot != best && ant_request_yields(dest, neighbor))
			shares[neighbor->slot] = 0;
	for (size_t slot = 0; slot < slots; slot++)
		if (slot != best &&
		    shares[slot] < (dest->hops[slot].weight ? EXIT_SHARE : ENTRY_SHARE))
			shares[slot] = 0;
	if (single_path)
		favor_present(dest, shares, slots);
	keep_largest(shares, slots, most_paths(engine, single_path));
	normalize(shares, slots);
}

bool ant_split_is_forced(const struct ant_engine *engine, const struct ant_dest *dest,
			 bool single_path)
{
	uint32_t count = 0;

	ant_each_neighbor (engine, neighbor) {
		if (!dest->hops[neighbor->slot].weight)
			continue;
		if (dest->local || !ant_hop_is_usable(engine, dest, neighbor))
			return true;
		count++;
	}
	return !count || count > most_paths(engine, single_path);
}

static bool is_worthwhile(const struct ant_dest *dest, const double *shares, size_t slots, bool due)
{
	double total = 0, moved = 0;

	for (size_t slot = 0; slot < slots; slot++)
		total += dest->hops[slot].weight;
	for (size_t slot = 0; slot < slots; slot++) {
		/*
		 * Dropping a hop is always worthwhile, because even a small share keeps its link
		 * from being used in the other direction.
		 */
		if (due && dest->hops[slot].weight && shares[slot] <= 0)
			return true;
		moved += fmax(shares[slot] - dest->hops[slot].weight / total, 0);
	}
	return moved >= (due ? LEAST_MOVE : URGENT_MOVE);
}

void ant_split_set_route_count(struct ant_engine *engine, size_t count)
{
	engine->trails->route_count = count;
}

double ant_split_share(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	double total = 0;

	for (size_t slot = 0; slot < darr_len(dest->hops); slot++)
		total += dest->hops[slot].weight;
	return total > 0 ? dest->hops[neighbor->slot].weight / total : 0;
}

size_t ant_split_count(const struct ant_dest *dest)
{
	size_t count = 0;

	for (size_t slot = 0; slot < darr_len(dest->hops); slot++)
		count += dest->hops[slot].weight > 0;
	return count;
}

void ant_split_set_cost(struct ant_dest *dest, ant_time_t cost)
{
	dest->install_cost = cost;
}

void ant_split_release(struct ant_dest *dest)
{
	dest->next_split = 0;
}

bool ant_split_is_affordable(struct ant_engine *engine)
{
	size_t routes = engine->trails->route_count;
	double rate = fmin(MOST_CHANGES, ROUTE_VISITS_PER_SECOND / (double)(routes + 1));

	return ant_bucket_take(&engine->trails->install_budget, rate, rate + 1, engine->now);
}

static bool is_worth_its_cost(const struct ant_engine *engine, struct ant_dest *dest)
{
	return !dest->install_cost ||
	       ant_bucket_take(&dest->changes, MOST_EFFORT / ant_seconds(dest->install_cost),
			       CHANGES_IN_A_ROW, engine->now);
}

static void set_weights(struct ant_dest *dest, const double *shares, size_t slots)
{
	double most = shares[largest(shares, slots)];

	for (size_t slot = 0; slot < slots; slot++) {
		struct ant_hop *hop = &dest->hops[slot];
		uint8_t weight =
			shares[slot] > 0 ? MAX(lround(ANT_MAX_WEIGHT * shares[slot] / most), 1) : 0;

		/*
		 * A new hop may be in the way of the requests that this router holds, so they are
		 * passed on again. Rule Q3.
		 */
		for (size_t i = 0; weight && !hop->weight && i < darr_len(dest->owed); i++)
			dest->owed[i].passed_on = false;
		hop->weight = weight;
	}
}

void ant_split_apply(struct ant_engine *engine, struct ant_dest *dest, double *shares,
		     bool single_path, bool forced)
{
	size_t slots = darr_len(dest->hops);

	trim(engine, dest, shares, slots, single_path);
	if (!forced && (!is_worthwhile(dest, shares, slots, engine->now >= dest->next_split) ||
			!is_worth_its_cost(engine, dest) || !ant_split_is_affordable(engine)))
		return;
	set_weights(dest, shares, slots);
	/* Just short of whole ticks, so that the tick that is meant is not missed. */
	if (!forced)
		dest->next_split = engine->now + SPLIT_GAP - ANT_TICK / 2;
}

void ant_split_fix_sets(struct ant_engine *engine, bool fixed)
{
	engine->trails->sets_fixed = fixed;
}

bool ant_split_is_fixed(const struct ant_engine *engine, const struct ant_dest *dest)
{
	return engine->trails->sets_fixed && ant_dest_is_set(dest->id);
}

/* As under OSPF: the nearest hops share equally, and only a hop that comes or goes changes that. */
void ant_split_apply_fixed(struct ant_engine *engine, struct ant_dest *dest, bool single_path)
{
	size_t slots = darr_len(dest->hops);
	const struct ant_neighbor *nearest = ant_hop_nearest(engine, dest);
	bool changed = ant_split_is_forced(engine, dest, single_path);
	double shares[slots + 1];

	memset(shares, 0, sizeof(shares));
	ant_each_neighbor (engine, neighbor) {
		struct ant_hop *hop = &dest->hops[neighbor->slot];
		bool usable = nearest && !dest->local && ant_hop_is_usable(engine, dest, neighbor);
		/* However short the link, a neighbour that is no nearer itself is a detour. */
		bool near = usable && ant_hop_is_near(dest, neighbor, nearest) &&
			    hop->advert.distance + ant_gauge_distance(&neighbor->gauge) / 2 <=
				    ant_hop_distance(dest, nearest);

		changed |= near && !hop->was_usable && !hop->weight;
		hop->was_usable = usable;
		shares[neighbor->slot] = near;
	}
	if (!changed || !slots)
		return;
	keep_largest(shares, slots, most_paths(engine, single_path));
	set_weights(dest, shares, slots);
}
