// SPDX-License-Identifier: GPL-2.0-or-later
/* Forward ants: they find their own way to a destination, and note the time of each hop. */
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"
#include "antd/engine/internal.h"

struct path {
	uint32_t routers[ANT_MAX_PATH], entries[ANT_MAX_PATH], times[ANT_MAX_PATH];
};

bool ant_has_visited(const ant_msg_ant *ant, uint32_t router_id)
{
	for (size_t i = 0; i < ant->n_routers; i++)
		if (ant->routers[i] == router_id)
			return true;
	return false;
}

bool ant_dispatch(struct ant_engine *engine, struct ant_neighbor *to, ant_msg_ant *ant)
{
	ant_msg_packet packet = ANT__WIRE__PACKET__INIT;
	/* An ant on its way home has cost too much already to be dropped as lightly. */
	double credit = ant->backward ? ant_link_budget_rate(engine, to->link) / 4 : 0;

	if (ant_link_budget(engine, to->link) + credit <= 0) {
		engine->stats.ants_over_budget++;
		return false;
	}
	packet.ant = ant;
	ant_send(engine, to, &packet, NULL);
	return true;
}

/* Equation 4 of the Abira thesis: any neighbour, and back the way it came only at a dead end. */
static struct ant_neighbor *choose_blindly(struct ant_engine *engine, const struct ant_dest *dest,
					   struct ant_neighbor *from)
{
	struct ant_neighbor *chosen = from;
	double total = 0;

	ant_each_neighbor (engine, neighbor)
		if (neighbor != from && ant_hop_is_sound(engine, dest, neighbor) &&
		    ant_random_pick(engine, 1, &total))
			chosen = neighbor;
	return chosen;
}

static struct ant_neighbor *choose(struct ant_engine *engine, const struct ant_dest *dest,
				   const ant_msg_ant *ant, struct ant_neighbor *from)
{
	const struct ant_algorithm *algorithm = engine->config.algorithm;
	double attraction[darr_len(dest->hops) + 1], total = 0;
	struct ant_neighbor *chosen = NULL;

	if (algorithm->noisy && ant_random_unit(engine) < engine->config.noise)
		return choose_blindly(engine, dest, from);
	algorithm->attract(engine, dest, attraction);
	ant_each_neighbor (engine, neighbor)
		if (!ant_has_visited(ant, neighbor->router_id) &&
		    ant_hop_is_sound(engine, dest, neighbor) &&
		    ant_random_pick(engine, attraction[neighbor->slot], &total))
			chosen = neighbor;
	return chosen ? chosen : choose_blindly(engine, dest, from);
}

static void append(ant_msg_ant *ant, uint32_t router_id, uint32_t entry, uint32_t time)
{
	ant->routers[ant->n_routers] = router_id;
	ant->entries[ant->n_routers] = entry;
	ant->times[ant->n_routers] = time;
	ant->n_entries = ant->n_times = ++ant->n_routers;
}

static ant_msg_ant blank_ant(struct path *path, ant_dest_id_t dest, bool timed, bool wants_survey)
{
	ant_msg_ant ant = ANT__WIRE__ANT__INIT;

	ant.dest = dest;
	ant.timed = timed;
	ant.wants_survey = wants_survey;
	ant.routers = path->routers;
	ant.entries = path->entries;
	ant.times = path->times;
	return ant;
}

void ant_forward_start(struct ant_engine *engine, struct ant_dest *dest, bool wants_survey)
{
	struct path path;
	ant_msg_ant ant = blank_ant(&path, dest->id, engine->config.algorithm->timed,
				    wants_survey && !ant_dest_is_anycast(dest->id));
	struct ant_neighbor *next;

	append(&ant, engine->options.router_id, 0, 0);
	next = choose(engine, dest, &ant, NULL);
	if (next && ant_dispatch(engine, next, &ant)) {
		engine->stats.ants_launched++;
		engine->ants_under_way++;
	}
}

/* Copies the path up to here, without any cycle. False if a cycle was over half of the trip. */
static bool extend(ant_msg_ant *ant, const ant_msg_ant *arrival, uint32_t self, uint32_t entry,
		   uint32_t time)
{
	uint64_t before = 0, cycle = time;
	size_t i = 0;

	for (; i < arrival->n_routers; i++) {
		append(ant, arrival->routers[i], arrival->entries[i], arrival->times[i]);
		before += arrival->times[i];
		if (arrival->routers[i] == self)
			break;
	}
	if (i == arrival->n_routers) {
		append(ant, self, entry, time);
		return true;
	}
	while (++i < arrival->n_routers)
		cycle += arrival->times[i];
	return cycle <= before;
}

static bool is_too_old(const struct ant_engine *engine, const ant_msg_ant *arrival, uint32_t time)
{
	return (ant_time_t)arrival->age + time > engine->config.ant_lifetime * ANT_MS ||
	       arrival->n_routers >= engine->config.max_ant_hops ||
	       arrival->hops >= 2 * engine->config.max_ant_hops;
}

void ant_forward_receive(struct ant_engine *engine, struct ant_neighbor *from,
			 const ant_msg_packet *packet, ant_time_t arrived)
{
	const ant_msg_ant *arrival = packet->ant;
	struct ant_dest *dest = ant_dest_find(engine, arrival->dest);
	uint32_t time =
		ant_microseconds(ant_gauge_crossing_time(&from->gauge, packet->stamp, arrived));
	struct path path;
	ant_msg_ant ant = blank_ant(&path, arrival->dest, arrival->timed, arrival->wants_survey);

	if (!dest || arrival->routers[arrival->n_routers - 1] != from->router_id ||
	    is_too_old(engine, arrival, time) ||
	    !extend(&ant, arrival, engine->options.router_id, from->slot, time) ||
	    (!dest->local && !dest->routed)) {
		engine->stats.ants_expired++;
		return;
	}
	if (dest->local) {
		ant_backward_start(engine, dest, &ant);
		return;
	}
	ant.age = arrival->age + time;
	ant.hops = arrival->hops + 1;
	engine->stats.ants_forwarded +=
		ant_dispatch(engine, choose(engine, dest, &ant, from), &ant);
}
