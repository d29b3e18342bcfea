// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/solver/optimum.h"
#include "antd/sim/solver/paths.h"
#include "antd/sim/whatif/bounds.h"

/*
 * The solver's work for each ranking, which takes some seconds. Once it is spent, the links that
 * are less likely to matter are left out.
 */
#define WORK_BUDGET 1.5e7
#define LEAST_TRIED 8

struct search {
	struct sim_bounds *bounds;
	const struct sim_topology *topology;
	const struct sim_demand *demand;
	struct sim_error *error;
	struct candidate {
		struct sim_bound bound;
		double order;
	} * candidates;
	size_t count;
};

struct sim_topology sim_topology_vary(const struct sim_topology *topology, double scale,
				      uint32_t arc, double factor)
{
	struct sim_topology copy = { 0 };
	struct sim_error unused;
	uint32_t added;

	for (uint32_t node = 0; node < topology->node_count; node++)
		sim_topology_add_node(&copy, topology->nodes[node].name, &added, &unused);
	for (uint32_t link = 0; link < topology->arc_count; link += 2) {
		if (link == arc && factor == 0)
			continue;
		sim_topology_add_link(&copy, topology->arcs[link], &unused);
		for (uint32_t way = 0; way < 2; way++) {
			const struct sim_arc *from = &topology->arcs[link + way];
			struct sim_arc *to = &copy.arcs[copy.arc_count - 2 + way];

			to->rate = from->rate * scale * (link == arc ? factor : 1);
			to->delay = from->delay;
			to->cost = sim_arc_cost(from);
		}
	}
	return copy;
}

static double cut_off(const struct sim_topology *topology, const struct sim_demand *demand)
{
	uint32_t *components = sim_topology_components(topology);
	double share = 0;

	for (uint32_t from = 0; from < demand->node_count; from++)
		for (uint32_t to = 0; to < demand->node_count; to++)
			if (components[from] != components[to])
				share += demand->shares[sim_pair(demand, from, to)];
	sim_free(components);
	return share;
}

/* All but the optimum. */
static struct sim_bound measure(const struct search *search, uint32_t changed, double factor)
{
	const struct sim_demand *demand = search->demand;
	struct sim_topology varied = sim_topology_vary(search->topology, 1, changed, factor);
	double *costs = sim_alloc(varied.arc_count, sizeof(*costs));
	struct sim_bound bound = { changed, 0, 0, cut_off(&varied, demand) };

	for (uint32_t arc = 0; arc < varied.arc_count; arc++)
		costs[arc] = varied.arcs[arc].cost;
	bound.today = sim_ecmp_capacity_by(&varied, demand, costs);
	sim_free(costs);
	sim_topology_fini(&varied);
	return bound;
}

static bool cuts_more(const struct sim_bound *a, const struct sim_bound *b)
{
	return a->cut_off > b->cut_off * SIM_BOUND_MARGIN;
}

static bool carries_less(const struct sim_bound *a, const struct sim_bound *b)
{
	return a->optimum * SIM_BOUND_MARGIN < b->optimum ||
	       (a->optimum < b->optimum * SIM_BOUND_MARGIN &&
		a->today * SIM_BOUND_MARGIN < b->today);
}

static bool carries_more(const struct sim_bound *a, const struct sim_bound *b)
{
	return carries_less(b, a);
}

static void rank(struct sim_ranking *ranking, const struct sim_bound *bound,
		 bool (*precedes)(const struct sim_bound *, const struct sim_bound *))
{
	size_t place = sim_ranking_kept(ranking);

	for (; place && precedes(bound, &ranking->best[place - 1]); place--)
		if (place < SIM_RANKED)
			ranking->best[place] = ranking->best[place - 1];
	if (place < SIM_RANKED)
		ranking->best[place] = *bound;
	ranking->count++;
}

static int compare_candidates(const void *left, const void *right)
{
	const struct candidate *a = left;
	const struct candidate *b = right;

	if (a->order != b->order)
		return a->order < b->order ? -1 : 1;
	return (int)a->bound.arc - (int)b->bound.arc;
}

/* Solves for the candidates in their order, as far as the budget goes, and ranks them. */
static bool try_candidates(struct search *search, double factor, struct sim_ranking *ranking)
{
	double work = 0;
	size_t tried;

	qsort(search->candidates, search->count, sizeof(*search->candidates), compare_candidates);
	for (tried = 0; tried < search->count && (tried < LEAST_TRIED || work < WORK_BUDGET);
	     tried++) {
		struct sim_bound *bound = &search->candidates[tried].bound;
		struct sim_topology varied =
			sim_topology_vary(search->topology, 1, bound->arc, factor);
		struct sim_optimum optimum;
		bool ok = sim_optimum_solve(&optimum, &varied, search->demand, SIM_OPTIMUM_TOTAL,
					    search->error);

		sim_topology_fini(&varied);
		if (!ok)
			return false;
		work += optimum.work;
		bound->optimum = optimum.total;
		if (factor == 0 && carries_less(bound, &search->bounds->intact))
			rank(ranking, bound, carries_less);
		else if (factor > 0 && carries_more(bound, &search->bounds->intact))
			rank(ranking, bound, carries_more);
	}
	ranking->untried = search->count - tried;
	search->count = 0;
	return true;
}

/*
 * The optimum is never below what shortest paths carry. So the failures that hurt shortest paths
 * most are the likeliest to hurt the optimum, and are tried first.
 */
static bool rank_failures(struct search *search)
{
	for (uint32_t arc = 0; arc < search->topology->arc_count; arc += 2) {
		struct sim_bound bound = measure(search, arc, 0);

		if (bound.cut_off > 0)
			rank(&search->bounds->bridges, &bound, cuts_more);
		else
			search->candidates[search->count++] =
				(struct candidate){ bound, bound.today };
	}
	return try_candidates(search, 0, &search->bounds->failures);
}

/* A link's price in the linear program limits what it can add to the optimum. */
static bool rank_upgrades(struct search *search, const double *prices)
{
	struct sim_bounds *bounds = search->bounds;

	for (uint32_t arc = 0; arc < search->topology->arc_count; arc += 2) {
		struct sim_bound bound = measure(search, arc, SIM_UPGRADE_FACTOR);
		double price = prices[arc] + prices[sim_reverse(arc)];

		bound.optimum = bounds->intact.optimum;
		if (price > SIM_BOUND_MARGIN - 1) {
			search->candidates[search->count++] = (struct candidate){ bound, -price };
			rank(&bounds->full, &bound, carries_more);
		} else if (carries_more(&bound, &bounds->intact)) {
			rank(&bounds->upgrades, &bound, carries_more);
		}
	}
	return try_candidates(search, SIM_UPGRADE_FACTOR, &bounds->upgrades);
}

bool sim_bounds_find(struct sim_bounds *bounds, const struct sim_topology *topology,
		     const struct sim_demand *demand, struct sim_error *error)
{
	struct search search = { bounds, topology, demand, error };
	struct sim_optimum optimum;
	bool ok;

	if (!sim_optimum_solve(&optimum, topology, demand, SIM_OPTIMUM_PRICES, error))
		return false;
	*bounds = (struct sim_bounds){ measure(&search, SIM_NONE, 1) };
	bounds->intact.optimum = optimum.total;
	search.candidates = sim_alloc(topology->arc_count / 2, sizeof(*search.candidates));
	ok = rank_failures(&search) && rank_upgrades(&search, optimum.prices);
	sim_free(search.candidates);
	sim_free(optimum.prices);
	return ok;
}
