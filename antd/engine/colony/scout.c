// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Scouts are the ants that an operator asks for. They trace the paths to one destination, or fetch
 * the survey of every router. They leave one at a time, so that their answers stay under the cap on
 * control traffic. Rules I3 and I5.
 */
#include <zebra.h>

#include "antd/engine/colony/internal.h"

DEFINE_MTYPE_STATIC(ANT_ENGINE, ANT_SCOUTING, "Ant scouting");

/* A scout that has been out for so long is taken for lost. It still counts if it returns. */
#define PATIENCE (400 * ANT_MS)
/* Each waits twice as long as the last, for the cap may hold ants back for two seconds. */
#define SURVEY_TRIES 4
/* The wire's `share` counts from 1, because 0 means that it is not known. */
#define WHOLE_SHARE 10000

void ant_scouts_order(struct ant_engine *engine, ant_dest_id_t id)
{
	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		struct ant_dest *dest = engine->dests[i];
		struct ant_scouting **scouting = &dest->colony->scouting;

		if (dest->local || (id ? dest->id != id : !ant_dest_is_router(dest->id)))
			continue;
		if (!*scouting)
			*scouting = XCALLOC(MTYPE_ANT_SCOUTING, sizeof(**scouting));
		if (id) {
			(*scouting)->traces_due = ANT_TRIPS_KEPT;
			(*scouting)->traces_out = 0;
		} else {
			/* The pages of a survey that was given up are out of date. */
			if (!(*scouting)->survey_tries)
				ant_survey_free(&(*scouting)->coming);
			(*scouting)->survey_tries = SURVEY_TRIES;
			(*scouting)->surveying = true;
		}
	}
	/* Commands that follow each other closely must not quicken the pace. */
	if (!engine->colony->scouting)
		engine->colony->next_ant = engine->now;
	engine->colony->scouting = true;
}

void ant_scouts_drop_dest(struct ant_dest *dest)
{
	struct ant_scouting *scouting = dest->colony->scouting;

	if (!scouting)
		return;
	ant_survey_free(&scouting->survey);
	ant_survey_free(&scouting->coming);
	XFREE(MTYPE_ANT_SCOUTING, dest->colony->scouting);
}

static struct ant_scouting *scouting_of(const struct ant_dest *dest)
{
	return dest->routed ? dest->colony->scouting : NULL;
}

bool ant_scouts_are_out(const struct ant_engine *engine, ant_dest_id_t id, ant_time_t now)
{
	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		const struct ant_scouting *each = scouting_of(engine->dests[i]);

		if (!each || (id && engine->dests[i]->id != id))
			continue;
		if (engine->colony->scouting && (id ? each->traces_due : each->survey_tries))
			return true;
		if (id ? each->traces_out && now - each->traced < PATIENCE
		       : each->surveying && now < each->given_up)
			return true;
	}
	return false;
}

/* A trace comes first, since it is soon over. Then comes the router that has waited longest. */
struct ant_dest *ant_scouts_next(struct ant_engine *engine, bool *wants_survey)
{
	struct ant_dest *oldest = NULL;
	struct ant_scouting *next;

	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		struct ant_scouting *each = scouting_of(engine->dests[i]);

		if (each && each->traces_due) {
			each->traces_due--;
			each->traces_out++;
			each->traced = engine->now;
			*wants_survey = false;
			return engine->dests[i];
		}
		if (each && each->survey_tries &&
		    (!oldest || each->given_up < oldest->colony->scouting->given_up))
			oldest = engine->dests[i];
	}
	engine->colony->scouting = oldest;
	next = oldest ? oldest->colony->scouting : NULL;
	if (!next || engine->now < next->given_up)
		return NULL;
	next->given_up = engine->now + (PATIENCE << (SURVEY_TRIES - next->survey_tries--));
	*wants_survey = true;
	return oldest;
}

void ant_scout_come_home(struct ant_engine *engine, struct ant_dest *dest, const ant_msg_ant *ant)
{
	struct ant_scouting *scouting = dest->colony->scouting;

	if (!scouting)
		return;
	if (!ant->wants_survey) {
		scouting->traces_out -= scouting->traces_out > 0;
		return;
	}
	if (!scouting->surveying || !ant_survey_receive(engine, scouting, ant))
		return;
	/* The next page is asked for at once, and has tries of its own. */
	scouting->surveying = darr_len(scouting->coming.links);
	scouting->survey_tries = scouting->surveying ? SURVEY_TRIES : 0;
	scouting->given_up = engine->now;
	if (scouting->surveying && !engine->colony->scouting) {
		engine->colony->scouting = true;
		engine->colony->next_ant = engine->now;
	}
}

double ant_hop_share(const struct ant_engine *engine, const struct ant_dest *dest,
		     const struct ant_neighbor *neighbor)
{
	/* Sprayed packets go where they arrive first, whatever the weights are. */
	bool sampled = dest->colony->spray.bonded && dest->traffic.rate > ANT_DATA_RATE;
	double own = 0, total = 0;

	ant_each_neighbor (engine, each) {
		const struct ant_hop *hop = &dest->hops[each->slot];
		double weight = sampled && hop->weight ? hop->traffic.share : hop->weight;

		total += weight;
		own += each == neighbor ? weight : 0;
	}
	return total > 0 ? own / total : 0;
}

struct ant_neighbor *ant_scout_choose_hop(struct ant_engine *engine, const struct ant_dest *dest,
					  const ant_msg_ant *ant)
{
	struct ant_neighbor *chosen = NULL;
	double total = 0;

	ant_each_neighbor (engine, neighbor)
		if (dest->hops[neighbor->slot].weight &&
		    !ant_has_visited(ant, neighbor->router_id) &&
		    ant_random_pick(engine, 1, &total))
			chosen = neighbor;
	return chosen;
}

double ant_scout_share(const ant_msg_ant *ant)
{
	return ant->share ? fmin((ant->share - 1.0) / WHOLE_SHARE, 1) : NAN;
}

void ant_scout_turn(ant_msg_ant *ant)
{
	ant->share = ant->scout ? WHOLE_SHARE + 1 : 0;
}

/* A path is a list of routers, so all links to the next one count. */
void ant_scout_add_share(const struct ant_engine *engine, const struct ant_dest *dest,
			 uint32_t next_router, ant_msg_ant *ant)
{
	double share = 0;

	if (!ant->share)
		return;
	ant_each_neighbor (engine, neighbor)
		if (neighbor->router_id == next_router)
			share += ant_hop_share(engine, dest, neighbor);
	ant->share = 1 + lround(WHOLE_SHARE * share * ant_scout_share(ant));
}
