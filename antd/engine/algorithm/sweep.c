// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A root's sweeps (echo.c) time the paths, and each router keeps the one with the least round-trip
 * time. A hop's memory is half of the best round trip through it in the last sweep.
 */
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"
#include "antd/engine/colony/internal.h"
#include "antd/engine/trail/internal.h"

/* Times closer together than this belong to one sweep, and no sweep follows another sooner. */
#define SWEEP_GAP (500 * ANT_MS)
/* A root, or a time, lapses after this many sweeps that did not come. */
#define MISSED_SWEEPS 2.5

static ant_time_t patience(const struct ant_engine *engine)
{
	return (ant_time_t)(MISSED_SWEEPS * engine->config.sweep_interval * ANT_MS);
}

static void trip(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *via,
		 double time, bool own)
{
	struct ant_hop *hop = &dest->hops[via->slot];

	if (ant_within(engine, hop->learned, SWEEP_GAP * 4 / 5)) {
		hop->memory[0] = fminf(hop->memory[0], (float)time);
	} else {
		hop->memory[0] = (float)time;
		hop->learned = engine->now;
	}
}

/* A bounded flood does not join every pair of routers: the rest go by the delay at rest. */
static double time_via(const struct ant_engine *engine, const struct ant_dest *dest,
		       const struct ant_neighbor *via)
{
	const struct ant_hop *hop = &dest->hops[via->slot];
	double at_rest = ant_hop_distance(dest, via);

	return ant_within(engine, hop->learned, patience(engine)) ? fmax(hop->memory[0], at_rest)
								  : at_rest;
}

static void send_table(struct ant_engine *engine, struct ant_neighbor *leaf)
{
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		ant_each_neighbor (engine, via)
			if (via != leaf && engine->dests[i]->hops[via->slot].weight)
				ant_communicate_to(
					engine, leaf,
					&(struct ant_communicator){
						engine->dests[i]->id,
						time_via(engine, engine->dests[i], via) });
}

static void take_table_entry(struct ant_engine *engine, struct ant_dest *dest,
			     struct ant_neighbor *via, const struct ant_communicator *entry)
{
	trip(engine, dest, via, entry->time + via->gauge.rtt / 2, false);
}

/* The routers that a sweep has passed are taken to be as far back as they were out. */
static void learn_upstream(struct ant_engine *engine, struct ant_neighbor *from,
			   const ant_msg_ant *ant)
{
	double time = 0;

	for (size_t i = ant->n_routers - 1; i > 0; i--) {
		struct ant_dest *dest = ant_dest_find(engine, ant->routers[i - 1]);

		time += ant_seconds(ant->times[i]);
		if (dest)
			trip(engine, dest, from, time, false);
	}
}

static void visit(struct ant_engine *engine, struct ant_neighbor *from, ant_msg_ant *ant)
{
	if (ant->errand == ANT_ERRAND_PLEA && ant->dest == engine->self->id)
		engine->next_flight = MIN(engine->next_flight, engine->last_flight + SWEEP_GAP);
	if (ant->errand != ANT_ERRAND_SWEEP)
		return;
	if (!ant->backward) {
		ant_leader_offer(engine, ant->routers[0], ant->special, patience(engine));
		learn_upstream(engine, from, ant);
	} else if (ant->special && ant->dest == from->router_id) {
		send_table(engine, from);
	}
}

static void fly(struct ant_engine *engine)
{
	struct ant_dest *root = ant_dest_find(engine, engine->leader.id);
	uint64_t losses = engine->stats.repairs + engine->stats.neighbors_lost;
	bool lost_route = losses > engine->losses_seen;

	engine->losses_seen = losses;
	if (root && !root->local && !root->routed)
		engine->leader.heard = 0;
	if (!ant_leader_offer(engine, engine->options.router_id, engine->config.sweep_root,
			      patience(engine))) {
		if (lost_route && root)
			ant_forward_start(engine, root, ANT_ERRAND_PLEA, false);
		return;
	}
	if (lost_route)
		engine->next_flight = MIN(engine->next_flight, engine->last_flight + SWEEP_GAP);
	if (engine->now < engine->next_flight || darr_len(engine->dests) < 2)
		return;
	engine->last_flight = engine->now;
	engine->next_flight = engine->now + engine->config.sweep_interval * ANT_MS;
	ant_sweep_start(engine);
}

static double score(const struct ant_engine *engine, const struct ant_dest *dest,
		    const struct ant_neighbor *via)
{
	return 1 / time_via(engine, dest, via);
}

static void tick(struct ant_engine *engine, struct ant_dest *dest, double elapsed)
{
	ant_pheromone_score(engine, dest, score);
}

const struct ant_algorithm ant_sweep = {
	.name = "sweep",
	.timed = true,
	.single_path = true,
	.attract = ant_attract_curiously,
	.trip = trip,
	.tip = take_table_entry,
	.visit = visit,
	.fly = fly,
	.tick = tick,
};
