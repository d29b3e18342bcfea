// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/engine/algorithm/host.h"

DEFINE_MTYPE_STATIC(ANT_ENGINE, ANT_ALGORITHM, "Ant algorithm state");

/* The destination's state, and then that of each hop. */
struct ant_dest_algorithm {
	size_t slots;
	double bytes[];
};

static size_t hop_offset(const struct ant_algorithm *algorithm, size_t slot)
{
	size_t words = (algorithm->dest_size + sizeof(double) - 1) / sizeof(double);

	return words * sizeof(double) + slot * algorithm->hop_size;
}

static char *state_for(const struct ant_algorithm *algorithm, struct ant_dest *dest)
{
	size_t slots = darr_len(dest->hops);

	if (!dest->algorithm || dest->algorithm->slots < slots) {
		size_t had = dest->algorithm ? hop_offset(algorithm, dest->algorithm->slots) : 0;
		size_t size = hop_offset(algorithm, slots);

		dest->algorithm = XREALLOC(MTYPE_ANT_ALGORITHM, dest->algorithm,
					   sizeof(*dest->algorithm) + size);
		dest->algorithm->slots = slots;
		memset((char *)dest->algorithm->bytes + had, 0, size - had);
	}
	return (char *)dest->algorithm->bytes;
}

void ant_host_drop_dest(struct ant_engine *engine, struct ant_dest *dest)
{
	if (dest->algorithm && engine->algorithm->running->release)
		engine->algorithm->running->release(dest->algorithm->bytes);
	XFREE(MTYPE_ANT_ALGORITHM, dest->algorithm);
}

void ant_host_drop_neighbor(struct ant_engine *engine, const struct ant_neighbor *neighbor)
{
	const struct ant_algorithm *algorithm = engine->algorithm->running;

	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		struct ant_dest_algorithm *state = engine->dests[i]->algorithm;

		if (state && neighbor->slot < state->slots)
			memset((char *)state->bytes + hop_offset(algorithm, neighbor->slot), 0,
			       algorithm->hop_size);
	}
}

void ant_host_forget(struct ant_engine *engine)
{
	struct ant_host *host = engine->algorithm;

	for (size_t i = 0; i < darr_len(engine->dests); i++)
		ant_host_drop_dest(engine, engine->dests[i]);
	XFREE(MTYPE_ANT_ALGORITHM, host->state);
	host->running = engine->config.algorithm;
	if (host->running->router_size)
		host->state = XCALLOC(MTYPE_ANT_ALGORITHM, host->running->router_size);
}

void ant_host_adopt(struct ant_engine *engine)
{
	if (!engine->algorithm)
		engine->algorithm = XCALLOC(MTYPE_ANT_ALGORITHM, sizeof(*engine->algorithm));
	if (engine->algorithm->running != engine->config.algorithm)
		ant_host_forget(engine);
	ant_colony_adopt(engine, engine->config.algorithm->habits);
}

void ant_host_free(struct ant_engine *engine)
{
	darr_free(engine->algorithm->event.hops);
	darr_free(engine->algorithm->other.hops);
	XFREE(MTYPE_ANT_ALGORITHM, engine->algorithm->state);
	XFREE(MTYPE_ANT_ALGORITHM, engine->algorithm);
}

static void describe_dest(struct ant_view *view, const struct ant_engine *engine,
			  struct ant_dest *dest)
{
	view->id = dest->id;
	view->state = state_for(engine->algorithm->running, dest);
	view->local = dest->local;
	view->routed = dest->routed;
	view->on_demand = ant_dest_is_on_demand(dest);
	view->in_doubt = dest->reach != ANT_REACHABLE;
	view->seeding = ant_trail_is_seeding(engine, dest);
	view->idle = ant_traffic_is_idle(engine, dest);
	view->rate = dest->traffic.rate;
	view->cost = dest->colony->cost;
	view->flown = dest->colony->flown;
}

static void describe_way(struct ant_hop_view *hop, const struct ant_engine *engine,
			 struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	const struct ant_algorithm *algorithm = engine->algorithm->running;
	struct ant_standing standing = ant_hop_standing(engine, dest, neighbor);

	hop->pheromone = ant_pheromone_of(dest, neighbor);
	hop->state = (char *)dest->algorithm->bytes + hop_offset(algorithm, neighbor->slot);
	hop->weight = dest->hops[neighbor->slot].weight;
	hop->doubted = standing.reach == ANT_LAST_RESORT;
	hop->eligible = standing.eligible;
	hop->usable = standing.usable;
	hop->distance = hop->link_distance + dest->hops[neighbor->slot].advert.distance;
	hop->delivery = ant_hop_delivery(dest, neighbor);
}

const struct ant_view *ant_host_open(struct ant_open_view *open, struct ant_engine *engine,
				     struct ant_dest *dest)
{
	struct ant_view *view = &open->view;

	open->engine = engine;
	open->dest = dest;
	ant_extend(open->hops, darr_len(engine->neighbors) + 1);
	*view = (struct ant_view){ .config = &engine->config,
				   .stats = &engine->stats,
				   .now = engine->now,
				   .router_id = engine->options.router_id,
				   .router_state = engine->algorithm->state,
				   .hops = open->hops };
	if (dest)
		describe_dest(view, engine, dest);
	ant_each_neighbor (engine, neighbor) {
		struct ant_hop_view *hop = &open->hops[view->hop_count++];

		*hop = (struct ant_hop_view){ .link_id = neighbor->link->id,
					      .router_id = neighbor->router_id,
					      .link_distance = ant_gauge_distance(&neighbor->gauge),
					      .rtt = neighbor->gauge.rtt,
					      .utilization =
						      ant_gauge_utilization(&neighbor->gauge) };
		if (dest)
			describe_way(hop, engine, dest, neighbor);
	}
	return view;
}

const struct ant_hop_view *ant_host_hop(const struct ant_view *view,
					const struct ant_neighbor *neighbor)
{
	ant_each_hop (view, hop)
		if (neighbor && hop->link_id == neighbor->link->id &&
		    hop->router_id == neighbor->router_id)
			return hop;
	return NULL;
}

static void add_offers(struct ant_open_view *open)
{
	struct ant_offer offers[darr_len(open->dest->hops) + 1];
	struct ant_hop_view *hop = open->hops;

	open->view.moves_flows = ant_candidates(open->engine, open->dest, offers);
	ant_each_neighbor (open->engine, neighbor)
		hop++->offer = offers[neighbor->slot];
}

void ant_host_tick(struct ant_engine *engine, struct ant_dest *dest, double elapsed)
{
	struct ant_host *host = engine->algorithm;

	ant_host_open(&host->event, engine, dest);
	if (host->running->habits.forwarding == ANT_BY_COST)
		add_offers(&host->event);
	host->running->tick(&host->event.view, elapsed);
}

void ant_host_launch(struct ant_engine *engine)
{
	struct ant_host *host = engine->algorithm;

	if (host->running->launch)
		host->running->launch(ant_host_open(&host->event, engine, engine->self));
}

void ant_host_notify(struct ant_engine *engine, struct ant_dest *dest,
		     const struct ant_neighbor *via, const struct ant_news *news)
{
	struct ant_host *host = engine->algorithm;
	const struct ant_view *view;

	if (!(host->running->hears >> news->kind & 1))
		return;
	view = ant_host_open(&host->event, engine, dest);
	host->running->notify(view, ant_host_hop(view, via), news);
}

bool ant_dest_trip_times(const struct ant_engine *engine, const struct ant_dest *dest,
			 struct ant_trip_times *times)
{
	const struct ant_algorithm *algorithm = engine->algorithm->running;

	return dest->algorithm && algorithm->describe &&
	       algorithm->describe(dest->algorithm->bytes, times);
}
