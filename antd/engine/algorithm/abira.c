// SPDX-License-Identifier: GPL-2.0-or-later
/* Abira (Imas Rodriguez, 2013): AntNet-FA with noise, communicator ants and a penalty. */
#include <zebra.h>

#include "antd/engine/algorithm/antnet.h"

struct params {
	uint32_t best_window;
	bool penalty;
	uint32_t penalty_window;
	double penalty_range;
	double penalty_exponent;
};

static const struct ant_param params[] = {
	{ "abira", "best-window", ANT_FIELD(UINT, params, best_window), 1, 1000, 100, "trips",
	  "Best times that a trip must beat to be communicated" },
	{ "abira", "penalty", ANT_FIELD(BOOL, params, penalty), 0, 1, 0, NULL,
	  "Take pheromone from hops with unusually slow trips" },
	{ "abira", "penalty-window", ANT_FIELD(UINT, params, penalty_window), 2, 1000, 50, "trips",
	  "Slow trips against which a slow trip is judged" },
	{ "abira", "penalty-range", ANT_FIELD(REAL, params, penalty_range), -10, 10, 1.5, NULL,
	  "Standard deviations below the mean slow trip at which the penalty starts (beta)" },
	{ "abira", "penalty-exponent", ANT_FIELD(REAL, params, penalty_exponent), 0.1, 10, 3, NULL,
	  "Power to which a trip's excess is raised (lambda)" },
	{},
};

struct dest {
	struct ant_antnet_dest antnet;
	struct ant_window best_times, slow_times;
};

static bool is_window_best(const struct ant_view *view, double time)
{
	return !ant_antnet_model(view)->samples || time < ant_antnet_model(view)->best;
}

/* Equation 13: only a time that beats the recent records is worth telling. */
static void learn(const struct ant_view *view, const struct ant_hop_view *hop, double time)
{
	const struct params *own = ant_params_of(view->config, &ant_abira);
	struct dest *dest = view->state;

	if (is_window_best(view, time)) {
		if (view->config->communicator_ants &&
		    (float)time < ant_window_least(&dest->best_times))
			ant_view_report(view, hop, &(struct ant_report){ view->id, time });
		ant_window_add(&dest->best_times, time, own->best_window);
	}
	ant_antnet_learn(view, hop, time);
}

/* Equation 14. With a positive range most slow trips count; a negative one picks the outliers. */
static void penalize(const struct ant_view *view, const struct ant_hop_view *hop, double time)
{
	const struct params *own = ant_params_of(view->config, &ant_abira);
	struct ant_window *slow_times = &((struct dest *)view->state)->slow_times;
	double excess, worst;

	if (!own->penalty)
		return;
	excess = 1 - ant_model_upper_limit(view->config, ant_antnet_model(view)) / time;
	if (excess <= 0)
		return;
	worst = ant_window_mean(slow_times) - own->penalty_range * ant_window_deviation(slow_times);
	if (darr_len(slow_times->values) && excess > worst) {
		ant_pheromone_penalize(
			view, hop,
			fmin(pow(excess, own->penalty_exponent), view->config->penalty_limit));
		ant_view_count_penalty(view);
	}
	ant_window_add(slow_times, excess, own->penalty_window);
}

static void notify(const struct ant_view *view, const struct ant_hop_view *hop,
		   const struct ant_news *news)
{
	if (news->kind == ANT_NEWS_TRIP) {
		penalize(view, hop, news->time);
		if (ant_antnet_accepts(view, hop, news))
			learn(view, hop, news->time);
	} else if (news->kind == ANT_NEWS_REPORT) {
		double time = news->report->time + ant_view_crossing_time(view, hop);

		if (is_window_best(view, time))
			learn(view, hop, time);
	} else {
		ant_options_lose(view, hop);
	}
}

static void release(void *state)
{
	struct dest *dest = state;

	darr_free(dest->best_times.values);
	darr_free(dest->slow_times.values);
	ant_antnet_release(state);
}

const struct ant_algorithm ant_abira = {
	.name = "abira",
	.habits = { ANT_BY_POWER, ANT_LAUNCH_TRIPS, ANT_SHUNS_QUEUES | ANT_NOISY },
	.params = params,
	.dest_size = sizeof(struct dest),
	.notify = notify,
	.hears = ANT_HEARS(TRIP) | ANT_HEARS(REPORT) | ANT_HEARS(HOP_GOING),
	.release = release,
	ANT_ANTNET_FAMILY,
};
