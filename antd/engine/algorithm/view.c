// SPDX-License-Identifier: GPL-2.0-or-later
/* What an algorithm may ask of the engine. */
#include <zebra.h>

#include "antd/engine/algorithm/host.h"

static const struct ant_open_view *opened(const struct ant_view *view)
{
	return container_of(view, struct ant_open_view, view);
}

static struct ant_engine *engine_of(const struct ant_view *view)
{
	return opened(view)->engine;
}

static struct ant_neighbor *neighbor_of(const struct ant_view *view, const struct ant_hop_view *hop)
{
	return hop ? ant_neighbor_find(engine_of(view), hop->link_id, hop->router_id) : NULL;
}

static const struct ant_view *open_other(struct ant_engine *engine, struct ant_dest *dest)
{
	return dest ? ant_host_open(&engine->algorithm->other, engine, dest) : NULL;
}

const struct ant_view *ant_view_find(const struct ant_view *view, ant_dest_id_t id)
{
	return open_other(engine_of(view), ant_dest_find(engine_of(view), id));
}

const struct ant_view *ant_view_at(const struct ant_view *view, size_t index)
{
	struct ant_engine *engine = engine_of(view);

	return open_other(engine, index < darr_len(engine->dests) ? engine->dests[index] : NULL);
}

const struct ant_hop_view *ant_view_nearest(const struct ant_view *view)
{
	return ant_host_hop(view, ant_hop_nearest(engine_of(view), opened(view)->dest));
}

const struct ant_hop_view *ant_view_least_loaded(const struct ant_view *view)
{
	return ant_host_hop(view, ant_hop_least_loaded(engine_of(view), opened(view)->dest));
}

double ant_view_crossing_time(const struct ant_view *view, const struct ant_hop_view *hop)
{
	return ant_gauge_estimate(engine_of(view), &neighbor_of(view, hop)->gauge);
}

double ant_view_random(const struct ant_view *view)
{
	return ant_random_unit(&engine_of(view)->random);
}

ant_time_t ant_view_jitter(const struct ant_view *view, ant_time_t interval)
{
	return ant_jitter(engine_of(view), interval);
}

void ant_view_request(const struct ant_view *view, const struct ant_hop_view *hop)
{
	ant_request_hop(engine_of(view), opened(view)->dest, neighbor_of(view, hop),
			*hop->pheromone);
}

void ant_view_request_backup(const struct ant_view *view, const struct ant_hop_view *hop)
{
	ant_request_backup(engine_of(view), opened(view)->dest, neighbor_of(view, hop));
}

void ant_view_count_penalty(const struct ant_view *view)
{
	engine_of(view)->stats.penalties++;
}

void ant_view_report_to(const struct ant_view *view, const struct ant_hop_view *hop,
			const struct ant_report *report)
{
	ant_communicate_to(engine_of(view), neighbor_of(view, hop), report);
}

void ant_view_report(const struct ant_view *view, const struct ant_hop_view *except,
		     const struct ant_report *report)
{
	ant_communicate(engine_of(view), neighbor_of(view, except), report);
}

uint32_t ant_view_next_flight(const struct ant_view *view)
{
	return ant_next_flight(engine_of(view));
}

uint32_t ant_view_flight_copy(const struct ant_view *view, uint32_t flight)
{
	return ant_flight_copy(engine_of(view), opened(view)->dest, flight);
}

void ant_view_start_sweep(const struct ant_view *view)
{
	ant_sweep_start(engine_of(view));
}

void ant_view_request_sweep(const struct ant_view *view)
{
	ant_forward_start(engine_of(view), opened(view)->dest, ANT_KIND_SWEEP_REQUEST);
}
