// SPDX-License-Identifier: GPL-2.0-or-later
/* Pieces that several algorithms are made of. */
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"

void ant_pheromone_normalize(const struct ant_view *view, double floor)
{
	double total = 0;

	ant_each_hop (view, hop) {
		*hop->pheromone = hop->eligible ? fmaxf(*hop->pheromone, (float)floor) : 0;
		total += *hop->pheromone;
	}
	if (total <= 0)
		return;
	ant_each_hop (view, hop)
		*hop->pheromone /= (float)total;
}

/* Equation 8 of the Abira thesis. */
void ant_pheromone_reinforce(const struct ant_view *view, const struct ant_hop_view *hop,
			     double reinforcement)
{
	ant_each_hop (view, each)
		*each->pheromone *= (float)(1 - reinforcement);
	*hop->pheromone += (float)reinforcement;
	ant_pheromone_normalize(view, view->config->minimum_pheromone);
}

/* As the thesis's pseudocode has it: its equations 15 and 16 do not conserve pheromone. */
void ant_pheromone_penalize(const struct ant_view *view, const struct ant_hop_view *hop,
			    double penalty)
{
	double taken = penalty * *hop->pheromone;
	unsigned int others = 0;

	ant_each_hop (view, other)
		others += other != hop && other->eligible;
	ant_each_hop (view, other) {
		if (other == hop || !other->eligible)
			continue;
		*other->pheromone += (float)(taken / others);
		*hop->pheromone -= (float)(taken / others);
	}
	ant_pheromone_normalize(view, view->config->minimum_pheromone);
}

double ant_pheromone_to_beat(const struct ant_view *view)
{
	double most = 0;

	ant_each_hop (view, hop)
		if (hop->usable)
			most = fmax(most, *hop->pheromone);
	return most * ANT_CLEARLY_BETTER;
}

void ant_request_strongest(const struct ant_view *view, double least)
{
	const struct ant_hop_view *wanted = NULL;

	ant_each_hop (view, hop) {
		if (*hop->pheromone > least && !hop->usable) {
			least = *hop->pheromone;
			wanted = hop;
		}
	}
	if (wanted)
		ant_view_request(view, wanted);
}

void ant_pheromone_score(const struct ant_view *view,
			 double (*score)(const struct ant_view *view,
					 const struct ant_hop_view *hop))
{
	double scores[view->hop_count + 1], total = 0;

	for (size_t i = 0; i < view->hop_count; i++) {
		scores[i] = view->hops[i].eligible ? score(view, &view->hops[i]) : 0;
		total += scores[i];
	}
	if (!isnormal(total))
		return;
	for (size_t i = 0; i < view->hop_count; i++)
		*view->hops[i].pheromone = (float)(scores[i] / total);
	ant_request_strongest(view, ant_pheromone_to_beat(view));
}

bool ant_leader_offer(struct ant_leader *leader, struct ant_leader offer, ant_time_t patience)
{
	bool better =
		offer.configured != leader->configured ? offer.configured : offer.id < leader->id;

	if (better || offer.id == leader->id || !leader->heard ||
	    offer.heard - leader->heard >= patience)
		*leader = offer;
	return leader->id == offer.id;
}
