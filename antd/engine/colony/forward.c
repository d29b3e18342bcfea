// SPDX-License-Identifier: GPL-2.0-or-later
/* Forward ants: they find their own way to a destination, and note the time of each hop. */
#include <zebra.h>

#include "antd/engine/colony/internal.h"

#define WANDERING_HOPS 16

enum cycle {
	NO_CYCLE,
	SHORT_CYCLE,
	LONG_CYCLE
};

bool ant_dispatch(struct ant_engine *engine, struct ant_neighbor *to, ant_msg_ant *ant)
{
	ant_msg_packet packet = ANT__WIRE__PACKET__INIT;
	/*
	 * The seconds of the cap that the ant may borrow. An ant on its way home has already cost
	 * much, and sweeps come in bursts.
	 */
	double credit = ant->kind == ANT_KIND_SWEEP ? 1.5 : ant->backward ? 0.25 : 0;

	if (ant_link_budget(engine, to->link) + credit * ant_link_budget_rate(engine, to->link) <=
	    0) {
		engine->stats.ants_over_budget++;
		return false;
	}
	packet.ant = ant;
	/* Costs steer such a router, so its ants are in no hurry unless an operator waits for them.
	 */
	ant_send(engine, to, &packet, NULL,
		 engine->colony->habits.forwarding == ANT_BY_COST && ant->kind == ANT_KIND_TRIP &&
			 !ant->timed && !ant->scout);
	return true;
}

static void append(ant_msg_ant *ant, uint32_t router_id, uint32_t entry, uint32_t time)
{
	ant->routers[ant->n_routers] = router_id;
	ant->entries[ant->n_routers] = entry;
	ant->times[ant->n_routers] = time;
	ant->n_entries = ant->n_times = ++ant->n_routers;
}

static ant_msg_ant blank_ant(struct ant_path *path, ant_dest_id_t dest, uint32_t kind)
{
	ant_msg_ant ant = ANT__WIRE__ANT__INIT;

	ant.dest = dest;
	ant.kind = kind;
	ant.routers = path->routers;
	ant.entries = path->entries;
	ant.times = path->times;
	return ant;
}

ant_msg_ant ant_forward_hatch(const struct ant_engine *engine, struct ant_path *path,
			      ant_dest_id_t dest, enum ant_kind kind)
{
	ant_msg_ant ant = blank_ant(path, dest, kind);

	ant.timed = (engine->colony->habits.traits & ANT_TIMED) != 0;
	append(&ant, engine->options.router_id, 0, 0);
	return ant;
}

static void set_out(struct ant_engine *engine, struct ant_dest *dest, ant_msg_ant *ant)
{
	struct ant_neighbor *next = ant_choose_hop(engine, dest, ant, NULL);

	if (next && ant_dispatch(engine, next, ant)) {
		engine->stats.ants_launched++;
		engine->colony->ants_under_way += ant->kind == ANT_KIND_TRIP;
	}
}

void ant_forward_start(struct ant_engine *engine, struct ant_dest *dest, enum ant_kind kind)
{
	struct ant_path path;
	ant_msg_ant ant = ant_forward_hatch(engine, &path, dest->id, kind);

	set_out(engine, dest, &ant);
}

void ant_forward_start_scout(struct ant_engine *engine, struct ant_dest *dest, bool wants_survey)
{
	struct ant_path path;
	ant_msg_ant ant = ant_forward_hatch(engine, &path, dest->id, ANT_KIND_TRIP);

	ant.scout = true;
	ant.wants_survey = wants_survey;
	ant.survey_start = wants_survey ? darr_len(dest->colony->scouting->coming.links) : 0;
	set_out(engine, dest, &ant);
}

/* Copies the path up to here, without any cycle. A long cycle is over half of the trip. Rule T2. */
static enum cycle extend(ant_msg_ant *ant, const ant_msg_ant *arrival, uint32_t self,
			 uint32_t entry, uint32_t time)
{
	uint64_t before = 0, cycle = time;
	size_t i = 0;

	ant->timed = arrival->timed;
	ant->scout = arrival->scout;
	ant->wants_survey = arrival->wants_survey;
	ant->survey_start = arrival->survey_start;
	ant->mark = arrival->mark;
	ant->special = arrival->special;
	ant->age = arrival->age + time;
	ant->hops = arrival->hops + 1;
	for (; i < arrival->n_routers; i++) {
		append(ant, arrival->routers[i], arrival->entries[i], arrival->times[i]);
		before += arrival->times[i];
		if (arrival->routers[i] == self)
			break;
	}
	if (i == arrival->n_routers) {
		append(ant, self, entry, time);
		return NO_CYCLE;
	}
	while (++i < arrival->n_routers)
		cycle += arrival->times[i];
	return cycle <= before ? SHORT_CYCLE : LONG_CYCLE;
}

/* Rule T1. */
static bool may_go_on(const struct ant_engine *engine, const struct ant_neighbor *from,
		      const ant_msg_ant *arrival, uint32_t time)
{
	uint32_t most_hops =
		arrival->kind == ANT_KIND_WANDER ? WANDERING_HOPS : 2 * engine->config.max_ant_hops;

	return arrival->kind < ANT_KIND_COUNT &&
	       arrival->routers[arrival->n_routers - 1] == from->router_id &&
	       (ant_time_t)arrival->age + time <= engine->config.ant_lifetime * ANT_MS &&
	       arrival->n_routers < engine->config.max_ant_hops && arrival->hops < most_hops;
}

/* Doi and Yamamura (2004) forbid cycles at routers of a given degree. */
static bool survives(const struct ant_engine *engine, const ant_msg_ant *ant, enum cycle cycle)
{
	uint32_t degree = engine->config.loop_free_degree;

	return cycle == NO_CYCLE || (cycle == SHORT_CYCLE && ant->kind != ANT_KIND_SWEEP &&
				     (!degree || ant_neighbor_count(engine) < degree));
}

/* A one-way ant teaches the way back to its source, so that is the direction to time. Rule T4. */
static uint32_t hop_time(const struct ant_engine *engine, const struct ant_neighbor *from,
			 const ant_msg_packet *packet, ant_time_t arrived)
{
	uint32_t kind = packet->ant->kind;

	if (kind == ANT_KIND_ONE_WAY || kind == ANT_KIND_WANDER)
		return ant_microseconds(ant_gauge_estimate(engine, &from->gauge));
	return ant_microseconds(ant_gauge_crossing_time(&from->gauge, packet->stamp, arrived));
}

static void go_on(struct ant_engine *engine, struct ant_neighbor *from, ant_msg_ant *ant)
{
	struct ant_dest *dest = ant_dest_find(engine, ant->dest);

	if (ant->kind == ANT_KIND_SWEEP)
		ant_sweep_relay(engine, from, ant);
	else if (ant->kind == ANT_KIND_WANDER || (dest && !dest->local && dest->routed))
		engine->stats.ants_forwarded +=
			ant_dispatch(engine, ant_choose_hop(engine, dest, ant, from), ant);
	else if (!dest || !dest->local)
		engine->stats.ants_expired++;
	else if (ant->kind == ANT_KIND_TRIP)
		ant_backward_start(engine, dest, ant);
	else
		engine->stats.ants_arrived++;
}

void ant_forward_receive(struct ant_engine *engine, struct ant_neighbor *from,
			 const ant_msg_packet *packet, ant_time_t arrived)
{
	uint32_t time = hop_time(engine, from, packet, arrived);
	struct ant_path path;
	ant_msg_ant ant = blank_ant(&path, packet->ant->dest, packet->ant->kind);
	enum cycle cycle = LONG_CYCLE;

	if (may_go_on(engine, from, packet->ant, time))
		cycle = extend(&ant, packet->ant, engine->options.router_id, from->slot, time);
	if (!survives(engine, &ant, cycle)) {
		engine->stats.ants_expired++;
		return;
	}
	if (cycle == SHORT_CYCLE && ant.kind == ANT_KIND_TRIP && !ant.scout &&
	    engine->config.cycle_returns)
		ant.dest = engine->self->id;
	if (cycle == NO_CYCLE && ant.kind != ANT_KIND_TRIP)
		engine->events->ant_news(engine, NULL, from,
					 &(struct ant_news){ ANT_NEWS_VISIT, .ant = &ant });
	go_on(engine, from, &ant);
}
