// SPDX-License-Identifier: GPL-2.0-or-later
/* AntNet, whose ants time the data queues, and AntNet-FA, whose ants estimate them. */
#include <zebra.h>

#include "antd/engine/algorithm/antnet.h"

/* An unfeasible neighbour with this much pheromone is worth a change of labels. */
#define WANTED_PHEROMONE 0.05

static const struct ant_param params[] = {
	{ "antnet", "window-coefficient", ANT_FIELD(REAL, ant_antnet_params, window_coefficient),
	  0.01, 1, 0.3, NULL,
	  "Length of the best-time window, as a share of the model's memory (c)" },
	{ "antnet", "confidence", ANT_FIELD(REAL, ant_antnet_params, confidence), 0, 10, 1.72, NULL,
	  "Width of the confidence interval, in standard errors (z)" },
	{ "antnet", "best-time-weight", ANT_FIELD(REAL, ant_antnet_params, best_time_weight), 0, 1,
	  0.8, NULL, "Weight in the reinforcement of a trip's ratio to the best (c1)" },
	{ "antnet", "confidence-weight", ANT_FIELD(REAL, ant_antnet_params, confidence_weight), 0,
	  1, 0.2, NULL,
	  "Weight in the reinforcement of a trip's place in the confidence interval (c2)" },
	{ "antnet", "squash", ANT_FIELD(REAL, ant_antnet_params, squash), 0, 100, 10, NULL,
	  "How strongly poor trips are discounted; 0 for not at all (a)" },
	{ "antnet", "maximum-reinforcement",
	  ANT_FIELD(REAL, ant_antnet_params, maximum_reinforcement), 0.001, 1, 0.3, NULL,
	  "Reinforcement that the best possible trip earns" },
	{ "antnet", "even-start", ANT_FIELD(BOOL, ant_antnet_params, even_start), 0, 1, 0, NULL,
	  "Start from even pheromones that favor a destination next door, not from the shortest path" },
	{ "antnet", "failure-recovery", ANT_FIELD(BOOL, ant_antnet_params, failure_recovery), 0, 1,
	  0, NULL, "Spread a lost hop's pheromone evenly, and give it some back when it returns" },
	{ "antnet", "recovery-memory", ANT_FIELD(REAL, ant_antnet_params, recovery_memory), 0, 1,
	  0.5, NULL, "Weight of a returning hop's old pheromone against an even share (lambda)" },
	{ "antnet", "occurrence-threshold",
	  ANT_FIELD(REAL, ant_antnet_params, occurrence_threshold), 0, 100, 0, NULL,
	  "Summed excess of a hop's slow trips at which it is penalized; 0 for never" },
	{ "antnet", "occurrence-offset", ANT_FIELD(REAL, ant_antnet_params, occurrence_offset), 0,
	  100, 2, NULL, "Multiple of the confidence limit at which that penalty is greatest (a)" },
	{ "antnet", "occurrence-spread", ANT_FIELD(REAL, ant_antnet_params, occurrence_spread),
	  0.001, 100000, 100, NULL, "Width of that penalty's peak (b)" },
	{ "antnet", "evaporation", ANT_FIELD(REAL, ant_antnet_params, evaporation), 0, 1, 0,
	  "per second", "Rate at which pheromones fade towards even shares" },
	{ "antnet", "ageing", ANT_FIELD(REAL, ant_antnet_params, ageing), 0, 1000, 0, "per second",
	  "Rate at which an ant's reinforcement fades with its trip time" },
	{},
};

bool ant_antnet_accepts(const struct ant_view *view, const struct ant_hop_view *hop,
			const struct ant_news *trip)
{
	ant_options_watch(view, hop, trip->time);
	return trip->own ||
	       trip->time <= ant_model_upper_limit(view->config, ant_antnet_model(view));
}

void ant_antnet_learn(const struct ant_view *view, const struct ant_hop_view *hop, double time)
{
	const struct ant_config *config = view->config;
	struct ant_trip_model *model = ant_antnet_model(view);
	double reinforcement;

	ant_model_add(config, model, time);
	reinforcement =
		ant_squash(config, ant_model_reinforcement(config, model, time), view->hop_count);
	ant_pheromone_reinforce(view, hop,
				reinforcement * exp(-ant_antnet_params(config)->ageing * time));
}

void ant_antnet_tick(const struct ant_view *view, double elapsed)
{
	ant_options_tick(view, elapsed);
	ant_pheromone_normalize(view, view->config->minimum_pheromone);
	ant_request_strongest(view, WANTED_PHEROMONE);
}

void ant_antnet_release(void *state)
{
	darr_free(((struct ant_antnet_dest *)state)->lost_shares);
}

bool ant_antnet_describe(const void *state, struct ant_trip_times *times)
{
	const struct ant_trip_model *model = &((const struct ant_antnet_dest *)state)->model;

	*times = (struct ant_trip_times){ model->mean, model->best };
	return model->samples;
}

static void notify(const struct ant_view *view, const struct ant_hop_view *hop,
		   const struct ant_news *news)
{
	if (news->kind == ANT_NEWS_HOP_GOING)
		ant_options_lose(view, hop);
	else if (ant_antnet_accepts(view, hop, news))
		ant_antnet_learn(view, hop, news->time);
}

const struct ant_algorithm ant_antnet = {
	.name = "antnet",
	.habits = { ANT_BY_POWER, ANT_LAUNCH_TRIPS, ANT_SHUNS_QUEUES | ANT_TIMED },
	.params = params,
	.dest_size = sizeof(struct ant_antnet_dest),
	.notify = notify,
	.hears = ANT_HEARS(TRIP) | ANT_HEARS(HOP_GOING),
	.release = ant_antnet_release,
	ANT_ANTNET_FAMILY,
};

const struct ant_algorithm ant_antnet_fa = {
	.name = "antnet-fa",
	.habits = { ANT_BY_POWER, ANT_LAUNCH_TRIPS, ANT_SHUNS_QUEUES },
	.dest_size = sizeof(struct ant_antnet_dest),
	.notify = notify,
	.hears = ANT_HEARS(TRIP) | ANT_HEARS(HOP_GOING),
	.release = ant_antnet_release,
	ANT_ANTNET_FAMILY,
};
