// SPDX-License-Identifier: GPL-2.0-or-later
/* A root's sweeps time the paths, and each router keeps the one with the least round-trip time. */
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"

/* Times closer together than this belong to one sweep, and no sweep follows another sooner. */
#define SWEEP_GAP (500 * ANT_MS)
/* A root, or a time, lapses after this many sweeps that did not come. */
#define MISSED_SWEEPS 2.5

struct params {
	uint32_t interval;
};

static const struct ant_param params[] = {
	{ "sweep", "sweep-interval", ANT_FIELD(UINT, params, interval), 500, 3600000, 5000,
	  "milliseconds", "Time between sweeps" },
	{},
};

struct router {
	struct ant_leader root;
	ant_time_t next_sweep, last_sweep;
	uint64_t failures_seen;
};

struct way {
	float time; /* half of the best round trip in the last sweep */
	ant_time_t learned;
};

static uint32_t interval_ms(const struct ant_view *view)
{
	return ((const struct params *)ant_params_of(view->config, &ant_sweep))->interval;
}

static ant_time_t patience(const struct ant_view *view)
{
	return (ant_time_t)(MISSED_SWEEPS * interval_ms(view) * ANT_MS);
}

static bool is_root(const struct ant_view *view, uint32_t id, bool configured)
{
	struct router *router = view->router_state;

	return ant_leader_offer(&router->root, (struct ant_leader){ id, configured, view->now },
				patience(view));
}

static void hurry(struct router *router)
{
	router->next_sweep = MIN(router->next_sweep, router->last_sweep + SWEEP_GAP);
}

static void learn(const struct ant_view *view, const struct ant_hop_view *hop, double time)
{
	struct way *way = hop->state;

	if (ant_view_within(view, way->learned, SWEEP_GAP * 4 / 5))
		way->time = fminf(way->time, (float)time);
	else
		*way = (struct way){ (float)time, view->now };
}

/* A bounded flood does not join every pair of routers: the rest go by the delay at rest. */
static double time_via(const struct ant_view *view, const struct ant_hop_view *hop)
{
	const struct way *way = hop->state;

	return ant_view_within(view, way->learned, patience(view)) ? fmax(way->time, hop->distance)
								   : hop->distance;
}

static void send_table(const struct ant_view *view, const struct ant_hop_view *leaf)
{
	const struct ant_view *dest;

	for (size_t i = 0; (dest = ant_view_at(view, i)); i++)
		ant_each_hop (dest, hop)
			if (hop != ant_same_hop(view, leaf, dest) && hop->weight)
				ant_view_report_to(
					view, leaf,
					&(struct ant_report){ dest->id, time_via(dest, hop) });
}

/*
 * The way back to each router that a sweep has passed is taken to be as long as the way here was.
 */
static void learn_upstream(const struct ant_view *view, const struct ant_hop_view *from,
			   const ant_msg_ant *ant)
{
	double time = 0;

	for (size_t i = ant->n_routers - 1; i > 0; i--) {
		const struct ant_view *dest = ant_view_find(view, ant->routers[i - 1]);

		time += ant_seconds(ant->times[i]);
		if (dest)
			learn(dest, ant_same_hop(view, from, dest), time);
	}
}

static void visit(const struct ant_view *view, const struct ant_hop_view *from,
		  const ant_msg_ant *ant)
{
	if (ant->kind == ANT_KIND_SWEEP_REQUEST && ant->dest == view->router_id)
		hurry(view->router_state);
	if (ant->kind != ANT_KIND_SWEEP)
		return;
	if (!ant->backward) {
		is_root(view, ant->routers[0], ant->special);
		learn_upstream(view, from, ant);
	} else if (ant->special && ant->dest == from->router_id) {
		send_table(view, from);
	}
}

static void notify(const struct ant_view *view, const struct ant_hop_view *hop,
		   const struct ant_news *news)
{
	if (news->kind == ANT_NEWS_TRIP)
		learn(view, hop, news->time);
	else if (news->kind == ANT_NEWS_REPORT)
		learn(view, hop, news->report->time + hop->rtt / 2);
	else if (news->kind == ANT_NEWS_VISIT)
		visit(view, hop, news->ant);
	else
		((struct router *)view->router_state)->next_sweep = 0;
}

static void launch(const struct ant_view *view)
{
	struct router *router = view->router_state;
	const struct ant_view *root = ant_view_find(view, router->root.id);
	uint64_t failures = view->stats->repairs + view->stats->neighbors_lost;
	bool lost_route = failures > router->failures_seen;

	router->failures_seen = failures;
	if (root && !root->local && !root->routed)
		router->root.heard = 0;
	if (!is_root(view, view->router_id, view->config->sweep_root)) {
		if (lost_route && root)
			ant_view_request_sweep(root);
		return;
	}
	if (lost_route)
		hurry(router);
	/* Alone, it has nobody to sweep. */
	if (view->now < router->next_sweep || !ant_view_at(view, 1))
		return;
	router->last_sweep = view->now;
	router->next_sweep = view->now + interval_ms(view) * ANT_MS;
	ant_view_start_sweep(view);
}

static double score(const struct ant_view *view, const struct ant_hop_view *hop)
{
	return 1 / time_via(view, hop);
}

static void tick(const struct ant_view *view, double elapsed)
{
	ant_pheromone_score(view, score);
}

const struct ant_algorithm ant_sweep = {
	.name = "sweep",
	.habits = { ANT_BY_STRONGEST, ANT_LAUNCH_NONE, ANT_TIMED },
	.params = params,
	.router_size = sizeof(struct router),
	.hop_size = sizeof(struct way),
	.tick = tick,
	.launch = launch,
	.notify = notify,
	.hears = ANT_HEARS(TRIP) | ANT_HEARS(REPORT) | ANT_HEARS(VISIT) | ANT_HEARS(CONFIGURED),
};
