// SPDX-License-Identifier: GPL-2.0-or-later
/* What sampled data packets say of the traffic to each destination. */
#include <zebra.h>

#include "antd/engine/colony/internal.h"

#define RATE_MEMORY 1.0
#define CONCENTRATION_MEMORY 24.0 /* samples */
#define IDLE_AFTER (5 * ANT_SECOND)

void ant_engine_sample(struct ant_engine *engine, ant_dest_id_t id, uint32_t flow, uint64_t bytes)
{
	struct ant_dest *dest = ant_dest_find(engine, id);
	struct ant_traffic *traffic;
	uint32_t *earlier;

	if (!dest)
		return;
	traffic = &dest->traffic;
	/* Against a sample well before, since a flow's packets come in bursts. */
	earlier = &traffic->flows[traffic->samples++ % array_size(traffic->flows)];
	ant_smooth(&traffic->concentration, *earlier == flow, 1, CONCENTRATION_MEMORY);
	*earlier = flow;
	traffic->bytes += bytes;
	traffic->seen = engine->sampled = engine->now;
	if (dest->wanted)
		dest->wanted = engine->now;
	engine->stats.samples++;
}

void ant_traffic_update(const struct ant_engine *engine, struct ant_dest *dest, double elapsed)
{
	struct ant_traffic *traffic = &dest->traffic;

	traffic->latest_rate = 8 * (double)traffic->bytes / elapsed;
	traffic->bytes = 0;
	ant_smooth(&traffic->rate, traffic->latest_rate, elapsed, RATE_MEMORY);
	if (!ant_within(engine, traffic->seen, IDLE_AFTER))
		traffic->rate = 0;
}

bool ant_traffic_is_idle(const struct ant_engine *engine, const struct ant_dest *dest)
{
	if (ant_within(engine, dest->traffic.seen, IDLE_AFTER))
		return false;
	if (ant_within(engine, engine->sampled, IDLE_AFTER))
		return true;
	/* With no samples at all, sampling may be out of order: go by the links. */
	ant_each_neighbor (engine, neighbor)
		if (dest->hops[neighbor->slot].weight &&
		    ant_within(engine, neighbor->link->meter.carried, IDLE_AFTER))
			return false;
	return true;
}

/* Equation 1 of the Abira thesis. NULL if no destination can be reached. */
struct ant_dest *ant_traffic_pick(struct ant_engine *engine)
{
	bool uniform = engine->traffic_rate <= 0 ||
		       ant_random_unit(engine) < engine->config.uniform_destinations;
	struct ant_dest *picked = NULL;
	double total = 0;

	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		struct ant_dest *dest = engine->dests[i];

		if (dest->routed &&
		    ant_random_pick(engine, uniform ? 1 : dest->traffic.rate, &total))
			picked = dest;
	}
	return picked;
}
