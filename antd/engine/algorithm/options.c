// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Published changes to AntNet, each off unless configured, as the Abira thesis gives them (section
 * 4.4). Those that concern an ant on its way are in colony/.
 */
#include <zebra.h>

#include "antd/engine/algorithm/antnet.h"

#define MOST_LOST_SHARES 8
/* A trip in time clears this much of a hop's record of slow ones. */
#define FORGIVENESS 0.5F

static double eligible_hops(const struct ant_view *view)
{
	double count = 0;

	ant_each_hop (view, hop)
		count += hop->eligible;
	return count;
}

/* Baran and Sosa (2000). */
static void start_evenly(const struct ant_view *view)
{
	double count = eligible_hops(view), bias = 0;

	ant_each_hop (view, hop)
		if (hop->router_id == view->id)
			bias = 1.5 / (count * count);
	ant_each_hop (view, hop)
		*hop->pheromone =
			fmaxf((float)(1 / count +
				      (hop->router_id == view->id ? bias * (count - 1) : -bias)),
			      0);
}

/* Baran and Sosa: what a lost hop had goes evenly to the others. */
void ant_options_lose(const struct ant_view *view, const struct ant_hop_view *hop)
{
	struct ant_antnet_dest *dest = view->state;

	if (!ant_antnet_params(view->config)->failure_recovery || *hop->pheromone <= 0)
		return;
	if (darr_len(dest->lost_shares) == MOST_LOST_SHARES)
		darr_remove(dest->lost_shares, 0);
	*darr_append(dest->lost_shares) =
		(struct ant_lost_share){ hop->link_id, hop->router_id, *hop->pheromone };
	ant_pheromone_penalize(view, hop, 1);
}

static bool welcome_back(const struct ant_view *view, const struct ant_lost_share *lost)
{
	double memory = ant_antnet_params(view->config)->recovery_memory;

	ant_each_hop (view, hop) {
		if (hop->link_id != lost->link_id || hop->router_id != lost->router_id ||
		    !hop->eligible)
			continue;
		*hop->pheromone = 0;
		ant_pheromone_normalize(view, 0);
		ant_pheromone_reinforce(
			view, hop, (1 - memory) / eligible_hops(view) + memory * lost->pheromone);
		return true;
	}
	return false;
}

static void evaporate(const struct ant_view *view, double faded)
{
	double even = 1 / eligible_hops(view);

	ant_each_hop (view, hop)
		*hop->pheromone += (float)(faded * (even - *hop->pheromone));
}

void ant_options_tick(const struct ant_view *view, double elapsed)
{
	const struct ant_antnet_params *params = ant_antnet_params(view->config);
	struct ant_antnet_dest *dest = view->state;

	if ((params->even_start || params->evaporation > 0) && !eligible_hops(view))
		return;
	if (params->even_start && !view->seeding && !dest->started)
		start_evenly(view);
	if (params->evaporation > 0)
		evaporate(view, 1 - exp(-params->evaporation * elapsed));
	dest->started |= !view->seeding;
	for (size_t i = darr_len(dest->lost_shares); i-- > 0;)
		if (welcome_back(view, &dest->lost_shares[i]))
			darr_remove(dest->lost_shares, i);
}

/* Lalbakhsh and others (2010), with times in milliseconds. */
void ant_options_watch(const struct ant_view *view, const struct ant_hop_view *hop, double time)
{
	const struct ant_antnet_params *params = ant_antnet_params(view->config);
	struct ant_antnet_hop *record = hop->state;
	double limit, penalty;

	if (params->occurrence_threshold <= 0)
		return;
	limit = ant_model_upper_limit(view->config, ant_antnet_model(view));
	record->excess = time > limit ? record->excess + (float)(1 - limit / time)
				      : record->excess * FORGIVENESS;
	if (record->excess <= params->occurrence_threshold)
		return;

	penalty = 1 / (1 + pow(1e3 * (time - params->occurrence_offset * limit), 2) /
				   sqrt(params->occurrence_spread * 1e3 * limit));
	*hop->pheromone *= (float)(1 - fmin(penalty, view->config->penalty_limit));
	ant_pheromone_normalize(view, view->config->minimum_pheromone);
	record->excess = 0;
	*ant_antnet_model(view) = (struct ant_trip_model){};
	ant_view_count_penalty(view);
}
