// SPDX-License-Identifier: GPL-2.0-or-later
/* What sampled data packets say of the traffic to each destination. */
#include <zebra.h>

#include "antd/engine/trail/internal.h"

#define RATE_MEMORY 1.0
#define SAMPLE_MEMORY 48.0F
/*
 * Each sample is compared with so many earlier ones, to see whether they are of the same flow. The
 * very latest are skipped, since a flow's packets come in bursts.
 */
#define COMPARED 4
/* What two matches add to the average. That much is put down to chance. */
#define CHANCE_MATCHES (2.0 / COMPARED / SAMPLE_MEMORY)
#define IDLE_AFTER (5 * ANT_SECOND)
/* A neighbour that sends the traffic here must not lose its link for a moment's pause. */
#define UPSTREAM_MEMORY (10 * ANT_SECOND)

void ant_traffic_sample(struct ant_engine *engine, struct ant_dest *dest, uint32_t flow,
			uint64_t bytes)
{
	struct ant_traffic *traffic = &dest->traffic;
	size_t kept = array_size(traffic->flows), oldest = traffic->samples++ % kept;

	traffic->last_match = 0;
	for (size_t i = 0; i < COMPARED; i++)
		traffic->last_match +=
			(float)(traffic->flows[(oldest + i) % kept] == flow) / COMPARED;
	traffic->flows[oldest] = flow;
	traffic->matches += (traffic->last_match - traffic->matches) / SAMPLE_MEMORY;
	if (traffic->last_match == 1)
		traffic->lone_flow = flow;
	if (traffic->matches < ANT_LONE_FLOW)
		traffic->lone_flow = 0;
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

		seen->share += ((float)(neighbor == next) - seen->share) / SAMPLE_MEMORY;
		seen->brought += ((float)brought - seen->brought) / SAMPLE_MEMORY;
		if (brought)
			seen->came = engine->now;
		seen->matches +=
			((neighbor == next ? dest->traffic.last_match : 0) - seen->matches) /
			SAMPLE_MEMORY;
	}
	/* An origin passes nothing on to another link. Rule H6. */
	if (next && dest->hops[next->slot].advert.label.rank)
		ant_transit_offer(next, passage->family);
}

/* Two packets are of one flow with a chance that is the sum of the squares of the flows' shares. */
double ant_traffic_concentration(const struct ant_dest *dest)
{
	return fmax(dest->traffic.matches - CHANCE_MATCHES, 0);
}

double ant_traffic_flow_share(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	const struct ant_hop_traffic *seen = &dest->hops[neighbor->slot].traffic;

	/* A hop that no flow has lately taken would lose one of the usual size. */
	if (seen->share < 1 / SAMPLE_MEMORY)
		return ant_traffic_concentration(dest);
	return fmax(seen->matches - CHANCE_MATCHES, 0) / seen->share;
}

bool ant_hop_is_upstream(const struct ant_engine *engine, const struct ant_hop *hop)
{
	return ant_within(engine, hop->traffic.came, UPSTREAM_MEMORY);
}

void ant_traffic_update(const struct ant_engine *engine, struct ant_dest *dest, double elapsed)
{
	struct ant_traffic *traffic = &dest->traffic;
	uint32_t samples = traffic->samples - traffic->samples_counted;
	double bits = 8 * (double)traffic->bytes;

	traffic->latest_rate = bits / elapsed;
	traffic->bytes = 0;
	if (samples)
		ant_follow_rate(&traffic->rate, bits, bits / samples, elapsed, RATE_MEMORY);
	else
		ant_smooth(&traffic->rate, 0, elapsed, RATE_MEMORY);
	if (!ant_within(engine, traffic->seen, IDLE_AFTER))
		traffic->rate = traffic->lone_flow = 0;
	ant_smooth(&traffic->sample_rate, samples / elapsed, elapsed, RATE_MEMORY);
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
 * A quiet router samples every packet, but a busy one may never sample a thin flow. So a busy
 * router also goes by the links' counters. A quiet one must not, for they include the chatter of
 * other protocols.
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
