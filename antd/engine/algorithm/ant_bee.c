// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Ant-Bee, after Rahmatizadeh (2008), whose formulas are not available: this rule is a
 * reconstruction. An AntNet-FA ant comes home as one of three kinds of bee, by the quality of its
 * trip.
 */
#include <zebra.h>

#include "antd/engine/algorithm/antnet.h"

struct params {
	double dance_exponent;
};

static const struct ant_param params[] = {
	{ "ant-bee", "dance-exponent", ANT_FIELD(REAL, params, dance_exponent), 1, 20, 3, NULL,
	  "How good or bad a trip must be for a bee to recruit or to abandon (beta)" },
	{},
};

enum bee {
	ABANDONS,
	KEEPS,
	RECRUITS
};

static enum bee bee_for(const struct ant_view *view, double time)
{
	const struct params *own = ant_params_of(view->config, &ant_ant_bee);
	const struct ant_trip_model *model = ant_antnet_model(view);
	double quality = model->samples ? fmin(model->best / time, 1) : 1;
	double chance = ant_view_random(view);

	if (chance < pow(quality, own->dance_exponent))
		return RECRUITS;
	if (1 - chance < pow(1 - quality, own->dance_exponent))
		return ABANDONS;
	return KEEPS;
}

static void come_home(const struct ant_view *view, const struct ant_hop_view *hop,
		      const struct ant_news *trip)
{
	enum bee bee = bee_for(view, trip->time);

	if (bee == ABANDONS) {
		ant_pheromone_penalize(view, hop,
				       ant_antnet_params(view->config)->maximum_reinforcement);
		ant_view_count_penalty(view);
	}
	if (!ant_antnet_accepts(view, hop, trip))
		return;
	if (bee == ABANDONS)
		ant_model_add(view->config, ant_antnet_model(view), trip->time);
	else
		ant_antnet_learn(view, hop, trip->time);
	/* A bee dances, which is to tell the neighbours, only at the router that launched it. */
	if (bee == RECRUITS && trip->own && view->config->communicator_ants)
		ant_view_report(view, hop, &(struct ant_report){ view->id, trip->time });
}

/* A neighbour's report is learned from if its trip time is as good as those that are known here. */
static void watch_dance(const struct ant_view *view, const struct ant_hop_view *hop,
			const struct ant_report *dance)
{
	double time = dance->time + ant_view_crossing_time(view, hop);

	if (time <= ant_model_upper_limit(view->config, ant_antnet_model(view)))
		ant_antnet_learn(view, hop, time);
}

static void notify(const struct ant_view *view, const struct ant_hop_view *hop,
		   const struct ant_news *news)
{
	if (news->kind == ANT_NEWS_TRIP)
		come_home(view, hop, news);
	else if (news->kind == ANT_NEWS_REPORT)
		watch_dance(view, hop, news->report);
	else
		ant_options_lose(view, hop);
}

const struct ant_algorithm ant_ant_bee = {
	.name = "ant-bee",
	.habits = { ANT_BY_POWER, ANT_LAUNCH_TRIPS, ANT_SHUNS_QUEUES },
	.params = params,
	.dest_size = sizeof(struct ant_antnet_dest),
	.notify = notify,
	.hears = ANT_HEARS(TRIP) | ANT_HEARS(REPORT) | ANT_HEARS(HOP_GOING),
	.release = ant_antnet_release,
	ANT_ANTNET_FAMILY,
};
