// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BeeHive (Wedde, Farooq and Zhang, 2004). Each router floods short-distance bees through its zone,
 * and the representative of each region floods long-distance ones. Traffic for a router beyond the
 * zone is split like that for its representative.
 */
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"

#define MISSED_FLIGHTS 3
/* Every so often a bee goes all the way, to tell the network which region its router is in. */
#define ANNOUNCE_EVERY 16

struct params {
	uint32_t flight_interval;
	uint32_t zone_hops;
};

static const struct ant_param params[] = {
	{ "beehive", "flight-interval", ANT_FIELD(UINT, params, flight_interval), 100, 600000, 1000,
	  "milliseconds", "Time between flights of bees" },
	{ "beehive", "zone-hops", ANT_FIELD(UINT, params, zone_hops), 1, 16, 3, NULL,
	  "Range of a short-distance bee" },
	{},
};

struct hive {
	struct ant_leader representative;
	ant_time_t next_flight;
};

struct dest {
	uint32_t representative;
};

struct way {
	float queued, propagated;
	ant_time_t learned;
};

static const struct params *params_of(const struct ant_view *view)
{
	return ant_params_of(view->config, &ant_beehive);
}

static ant_time_t patience(const struct ant_view *view)
{
	return MISSED_FLIGHTS * ANT_MS * params_of(view)->flight_interval;
}

static bool is_fresh(const struct ant_view *view, ant_time_t then)
{
	return ant_view_within(view, then, patience(view));
}

static bool represents(const struct ant_view *view, uint32_t id)
{
	struct hive *hive = view->router_state;

	return ant_leader_offer(&hive->representative, (struct ant_leader){ id, false, view->now },
				patience(view));
}

static double goodness(const struct way *way)
{
	double queued = way->queued, propagated = way->propagated;
	double calm = exp(-queued / propagated);

	return calm / propagated + (queued > 0 ? (1 - calm) / queued : 0);
}

/* Passes the bee on, with the mean of this router's own times, weighted by their goodness. */
static void fly_on(const struct ant_view *view, const struct ant_hop_view *from,
		   struct ant_report bee)
{
	double total = 0, queued = 0, propagated = 0;

	ant_each_hop (view, hop) {
		const struct way *way = hop->state;
		double weight = hop == from || (is_fresh(view, way->learned) && hop->weight)
					? goodness(way)
					: 0;

		total += weight;
		queued += weight * way->queued;
		propagated += weight * way->propagated;
	}
	bee.queued = queued / total;
	bee.time = (queued + propagated) / total;
	bee.range--;
	ant_view_report(view, from, &bee);
}

static void receive_bee(const struct ant_view *view, const struct ant_hop_view *hop,
			const struct ant_report *bee)
{
	uint32_t zone = params_of(view)->zone_hops;
	/* Any long-distance bee starts with a range that no zone has. */
	uint32_t flown = (bee->range > zone ? ANT_MAX_PATH : zone) - bee->range;
	struct way *way = hop->state;

	way->queued = (float)(bee->queued +
			      fmax(ant_view_crossing_time(view, hop) - hop->link_distance, 0));
	way->propagated = (float)(bee->time - bee->queued + hop->link_distance);
	way->learned = view->now;
	((struct dest *)view->state)->representative = bee->representative;
	if (bee->representative == view->id && flown < zone)
		represents(view, bee->representative);
	if (ant_view_flight_copy(view, bee->flight) == 1 && bee->range > 1)
		fly_on(view, hop, *bee);
}

static void notify(const struct ant_view *view, const struct ant_hop_view *hop,
		   const struct ant_news *news)
{
	if (news->kind == ANT_NEWS_CONFIGURED)
		((struct hive *)view->router_state)->next_flight = 0;
	else if (news->report->flight)
		receive_bee(view, hop, news->report);
}

static void launch(const struct ant_view *view)
{
	struct ant_report bee = { view->id, .range = params_of(view)->zone_hops };
	bool leads = represents(view, view->router_id);
	struct hive *hive = view->router_state;
	struct dest *self = view->state;

	if (view->now < hive->next_flight)
		return;
	hive->next_flight =
		view->now + ant_view_jitter(view, params_of(view)->flight_interval * ANT_MS);
	bee.flight = ant_view_next_flight(view);
	bee.representative = hive->representative.id;
	if (leads || bee.representative != self->representative ||
	    (bee.flight + view->id) % ANNOUNCE_EVERY == 0)
		bee.range = ANT_MAX_PATH;
	self->representative = bee.representative;
	ant_view_report(view, NULL, &bee);
}

static const struct ant_view *table_for(const struct ant_view *view)
{
	const struct dest *dest = view->state;
	const struct ant_view *other =
		is_fresh(view, view->flown) ? NULL : ant_view_find(view, dest->representative);

	return other ? other : view;
}

static double score(const struct ant_view *view, const struct ant_hop_view *hop)
{
	const struct ant_view *table = table_for(view);
	const struct way *way = ant_same_hop(view, hop, table)->state;

	/* No bee flies back the way that it came, so a hop without one leads away. */
	if (is_fresh(view, table->flown) && table->id != view->router_id)
		return is_fresh(view, way->learned) ? goodness(way) : 0;
	return hop == ant_view_nearest(view);
}

static void tick(const struct ant_view *view, double elapsed)
{
	ant_pheromone_score(view, score);
}

const struct ant_algorithm ant_beehive = {
	.name = "beehive",
	.habits = { ANT_BY_PHEROMONE, ANT_LAUNCH_NONE },
	.params = params,
	.router_size = sizeof(struct hive),
	.dest_size = sizeof(struct dest),
	.hop_size = sizeof(struct way),
	.tick = tick,
	.launch = launch,
	.notify = notify,
	.hears = ANT_HEARS(REPORT) | ANT_HEARS(CONFIGURED),
};
