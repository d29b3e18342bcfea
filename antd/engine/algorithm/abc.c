// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Ant-Based Control (Schoonderwoerd and others, 1997) and the uniform ants of Subramanian, Druschel
 * and Chen (1997). Their ants go one way, and lay pheromone for the way back to their source.
 */
#include <zebra.h>

#include "antd/engine/algorithm/antnet.h"

struct params {
	double deposit;
};

static const struct ant_param params[] = {
	{ "uniform", "deposit", ANT_FIELD(REAL, params, deposit), 0.001, 1, 0.1, NULL,
	  "Pheromone laid by an ant whose path takes a millisecond (k)" },
	{},
};

static bool is_one_way(const ant_msg_ant *ant)
{
	return ant->kind == ANT_KIND_ONE_WAY || ant->kind == ANT_KIND_WANDER;
}

/* Adding the deposit and dividing all by one plus it is equation 8 with this reinforcement. */
static void lay(const struct ant_view *view, const struct ant_hop_view *from,
		const ant_msg_ant *ant, double deposit)
{
	const struct ant_view *source = ant_view_find(view, ant->routers[0]);
	const struct ant_hop_view *hop = source ? ant_same_hop(view, from, source) : NULL;

	if (source && !source->local && hop->eligible)
		ant_pheromone_reinforce(source, hop, deposit / (1 + deposit));
}

/* The paper holds an ant up at a busy switch; here it is only made older, by its link's load. */
static void abc_notify(const struct ant_view *view, const struct ant_hop_view *from,
		       const struct ant_news *news)
{
	double idle_percent = 100 * fmax(1 - from->utilization, 0);
	ant_msg_ant *ant = news->ant;

	if (!is_one_way(ant))
		return;
	ant->mark += lround(floor(80 * exp(-0.075 * idle_percent)));
	lay(view, from, ant, 0.08 / ((double)ant->hops + ant->mark) + 0.005);
}

static void abc_tick(const struct ant_view *view, double elapsed)
{
	ant_pheromone_normalize(view, view->config->minimum_pheromone);
	ant_request_strongest(view, ant_pheromone_to_beat(view));
}

static void uniform_notify(const struct ant_view *view, const struct ant_hop_view *hop,
			   const struct ant_news *news)
{
	const struct params *own = ant_params_of(view->config, &ant_uniform);
	double milliseconds = 0;

	if (news->kind == ANT_NEWS_HOP_GOING) {
		ant_options_lose(view, hop);
		return;
	}
	for (size_t i = 1; i < news->ant->n_times; i++)
		milliseconds += news->ant->times[i] / 1e3;
	if (is_one_way(news->ant))
		lay(view, hop, news->ant, own->deposit / fmax(milliseconds, 1));
}

const struct ant_algorithm ant_abc = {
	.name = "abc",
	.habits = { ANT_BY_STRONGEST, ANT_LAUNCH_ONE_WAY, ANT_NOISY },
	.tick = abc_tick,
	.notify = abc_notify,
	.hears = ANT_HEARS(VISIT),
};

const struct ant_algorithm ant_uniform = {
	.name = "uniform",
	.habits = { ANT_BY_PHEROMONE, ANT_LAUNCH_WANDERERS },
	.params = params,
	.dest_size = sizeof(struct ant_antnet_dest),
	.notify = uniform_notify,
	.hears = ANT_HEARS(VISIT) | ANT_HEARS(HOP_GOING),
	.release = ant_antnet_release,
	ANT_ANTNET_FAMILY,
};
