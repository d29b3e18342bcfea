// SPDX-License-Identifier: GPL-2.0-or-later
/* Backward ants: they retrace a path, and teach each router on it about the rest of the way. */
#include <zebra.h>

#include "antd/engine/colony/internal.h"

#define SURPRISE_MEMORY 8.0 /* ants */

static void go_back(struct ant_engine *engine, struct ant_dest *dest, ant_msg_ant *ant, size_t here)
{
	uint32_t slot = ant->entries[here];
	struct ant_neighbor *previous =
		slot < darr_len(engine->neighbors) ? engine->neighbors[slot] : NULL;
	struct ant_cost_codes codes;

	if (!here || !previous || !ant_neighbor_is_up(previous) ||
	    previous->router_id != ant->routers[here - 1]) {
		engine->stats.ants_expired++;
		return;
	}
	ant_cost_update(engine, dest);
	codes = ant_cost_tell(engine, dest, previous);
	ant->cost = codes.cost;
	ant->congestion = codes.congestion;
	ant->headroom = codes.headroom;
	if (ant_dispatch(engine, previous, ant) && !dest->local)
		engine->stats.ants_forwarded++;
}

void ant_backward_start(struct ant_engine *engine, struct ant_dest *dest,
			const ant_msg_ant *arrived)
{
	struct ant_survey own = {};
	struct ant_survey_page page;
	ant_msg_ant ant = *arrived;

	engine->stats.ants_arrived++;
	ant.backward = true;
	ant_scout_turn(&ant);
	if (ant.wants_survey) {
		ant_survey_own(engine, &own);
		ant_survey_answer(&own, &ant, &page);
	}
	go_back(engine, dest, &ant, ant.n_routers - 1);
	ant_survey_free(&own);
}

static void keep_trip(struct ant_engine *engine, struct ant_dest *dest, const ant_msg_ant *ant)
{
	struct ant_trip trip = { .returned = engine->now, .share = ant_scout_share(ant) };

	if (darr_len(dest->colony->trips) == ANT_TRIPS_KEPT) {
		darr_free(dest->colony->trips[0].steps);
		darr_remove(dest->colony->trips, 0);
	}
	for (size_t i = 1; i < ant->n_routers; i++)
		*darr_append(trip.steps) =
			(struct ant_step){ ant->routers[i], (float)ant_seconds(ant->times[i]) };
	darr_push(dest->colony->trips, trip);
}

static double trip_time(const struct ant_trip *trip)
{
	double time = 1e-3; /* so that jitter on a fast path is no surprise */

	for (size_t i = 0; i < darr_len(trip->steps); i++)
		time += trip->steps[i].delay;
	return time;
}

static void come_home(struct ant_engine *engine, struct ant_dest *dest, const ant_msg_ant *ant)
{
	size_t trips;

	engine->stats.ants_returned++;
	engine->colony->ants_under_way = fmax(engine->colony->ants_under_way - 1, 0);
	ant_scout_come_home(engine, dest, ant);
	keep_trip(engine, dest, ant);
	trips = darr_len(dest->colony->trips);
	if (trips > 1) {
		double ratio = trip_time(&dest->colony->trips[trips - 1]) /
			       trip_time(&dest->colony->trips[trips - 2]);

		ant_smooth(&engine->colony->surprise, 1 - fmin(ratio, 1 / ratio), 1,
			   SURPRISE_MEMORY);
	}
}

/* Every router further along the path is a destination that this ant has timed. */
static void learn_trips(struct ant_engine *engine, struct ant_dest *goal, struct ant_neighbor *from,
			const ant_msg_ant *ant, size_t here)
{
	double time = 0;

	for (size_t i = here + 1; i < ant->n_routers; i++) {
		bool last = i == ant->n_routers - 1;
		struct ant_dest *dest = last ? goal : ant_dest_find(engine, ant->routers[i]);

		time += ant_seconds(MAX(ant->times[i], 1));
		if (dest && !dest->local && ant_hop_is_eligible(engine, dest, from))
			engine->events->ant_news(engine, dest, from,
						 &(struct ant_news){ ANT_NEWS_TRIP, .time = time,
								     .own = last && !here });
	}
}

/* If it passed on unknown fields, this router would be signing what it has not checked. Rule P7. */
static void drop_unknown_fields(ant_msg_ant *ant)
{
	ant->base.n_unknown_fields = 0;
	for (size_t i = 0; i < ant->n_survey; i++)
		ant->survey[i]->base.n_unknown_fields = 0;
	for (size_t i = 0; i < ant->n_uplinks; i++)
		ant->uplinks[i]->base.n_unknown_fields = 0;
}

/* Rule T3. */
void ant_backward_receive(struct ant_engine *engine, struct ant_neighbor *from,
			  const ant_msg_packet *packet, ant_time_t arrived)
{
	ant_msg_ant *ant = packet->ant;
	struct ant_dest *dest = ant_dest_find(engine, ant->dest);
	size_t here = 0;

	while (here < ant->n_routers && ant->routers[here] != engine->options.router_id)
		here++;
	if (!dest || here + 1 >= ant->n_routers || ant->routers[here + 1] != from->router_id ||
	    ant->kind >= ANT_KIND_COUNT) {
		engine->stats.ants_expired++;
		return;
	}
	if (ant->kind == ANT_KIND_SWEEP) /* half of the round trip */
		ant->times[here + 1] =
			ant->times[here + 1] / 2 + ant_microseconds(ant_gauge_crossing_time(
							   &from->gauge, packet->stamp, arrived)) /
							   2;
	else if (!ant->timed)
		ant->times[here + 1] = ant_microseconds(ant_gauge_estimate(engine, &from->gauge));
	if (ant->kind == ANT_KIND_SWEEP)
		engine->events->ant_news(engine, NULL, from,
					 &(struct ant_news){ ANT_NEWS_VISIT, .ant = ant });
	drop_unknown_fields(ant);
	ant_scout_add_share(engine, dest, from->router_id, ant);
	ant_cost_learn(engine, dest, from,
		       (struct ant_cost_codes){ ant->cost, ant->congestion, ant->headroom });
	learn_trips(engine, dest, from, ant, here);
	if (here)
		go_back(engine, dest, ant, here);
	else
		come_home(engine, dest, ant);
}
