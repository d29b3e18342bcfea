// SPDX-License-Identifier: GPL-2.0-or-later
/* What sampled data packets say of the traffic to each destination. */
#include <zebra.h>

#include "antd/engine/trail/internal.h"

#define RATE_MEMORY 1.0
#define CONCENTRATION_MEMORY 24.0 /* samples */
#define SHARE_MEMORY 48.0F	  /* samples */
#define IDLE_AFTER (5 * ANT_SECOND)

void ant_traffic_sample(struct ant_engine *engine, struct ant_dest *dest, uint32_t flow,
			uint64_t bytes)
{
	struct ant_traffic *traffic = &dest->traffic;
	/* Against a sample well before, since a flow's packets come in bursts. */
	uint32_t *earlier = &traffic->flows[traffic->samples++ % array_size(traffic->flows)];

	ant_smooth(&traffic->concentration, *earlier == flow, 1, CONCENTRATION_MEMORY);
	*earlier = flow;
	traffic->bytes += bytes;
	traffic->seen = engine->trails->sampled = engine->now;
	engine->stats.samples++;
}

/* On a shared segment, the packet is taken to have gone to the hop with the most weight. */
void ant_traffic_sample_passage(const struct ant_engine *engine, struct ant_dest *dest,
				const struct ant_passage *passage)
{
	struct ant_neighbor *next = NULL;

	ant_each_neighbor (engine, neighbor)
		if (neighbor->link->id == passage->out &&
		    dest->hops[neighbor->slot].installed >
			    (next ? dest->hops[next->slot].installed : 0))
			next = neighbor;
	ant_each_neighbor (engine, neighbor) {
		struct ant_hop_traffic *seen = &dest->hops[neighbor->slot].traffic;
		bool brought =
			neighbor->link->id == passage->in && neighbor->link->neighbor_count == 1;

		seen->share += ((float)(neighbor == next) - seen->share) / SHARE_MEMORY;
		seen->brought += ((float)brought - seen->brought) / SHARE_MEMORY;
		if (brought)
			seen->came = engine->now;
		if (neighbor != next)
			continue;
		seen->run = seen->flow == passage->flow ? MIN(seen->run + 1, ANT_LONE_RUN) : 0;
		seen->flow = passage->flow;
	}
	/* An origin passes nothing on to another link. */
	if (next && dest->hops[next->slot].advert.label.rank)
		ant_transit_offer(next, passage->family);
}

void ant_traffic_update(const struct ant_engine *engine, struct ant_dest *dest, double elapsed)
{
	struct ant_traffic *traffic = &dest->traffic;

	traffic->latest_rate = 8 * (double)traffic->bytes / elapsed;
	traffic->bytes = 0;
	ant_smooth(&traffic->rate, traffic->latest_rate, elapsed, RATE_MEMORY);
	if (!ant_within(engine, traffic->seen, IDLE_AFTER))
		traffic->rate = 0;
	ant_smooth(&traffic->sample_rate, (traffic->samples - traffic->samples_counted) / elapsed,
		   elapsed, RATE_MEMORY);
	traffic->samples_counted = traffic->samples;
	if (traffic->rate >= ANT_DATA_RATE)
		traffic->carried = engine->now;
	else if (traffic->sample_rate < ANT_FLOW_PACKETS)
		return;
	ant_each_neighbor (engine, neighbor)
		if (dest->hops[neighbor->slot].in_kernel)
			ant_liveness_rely(engine, neighbor);
}

/*
 * A quiet router samples every packet, but a busy one may never see a thin flow. It goes by the
 * links' counters too, which a quiet one must not, for they hold the chatter of other protocols.
 */
void ant_traffic_conclude(struct ant_engine *engine, double rate, double sample_rate)
{
	engine->trails->traffic_rate = rate;
	if (sample_rate < ANT_FLOW_PACKETS)
		return;
	ant_each_neighbor (engine, neighbor)
		if (neighbor->gauge.packet_rate >= ANT_FLOW_PACKETS)
			ant_liveness_rely(engine, neighbor);
}

bool ant_traffic_is_idle(const struct ant_engine *engine, const struct ant_dest *dest)
{
	if (ant_within(engine, dest->traffic.seen, IDLE_AFTER))
		return false;
	if (ant_within(engine, engine->trails->sampled, IDLE_AFTER))
		return true;
	/* With no samples at all, sampling may be out of order: go by the links. */
	ant_each_neighbor (engine, neighbor)
		if (dest->hops[neighbor->slot].weight &&
		    ant_within(engine, neighbor->gauge.carried, IDLE_AFTER))
			return false;
	return true;
}
