// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BeeHive (Wedde, Farooq and Zhang, 2004). Each router floods short-distance bees through its zone,
 * and the representative of each region floods long-distance ones. Traffic for a router beyond the
 * zone is split like that for its representative. A hop's memory is its queueing and its other
 * delay.
 */
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"
#include "antd/engine/colony/internal.h"
#include "antd/engine/link/internal.h"
#include "antd/engine/trail/internal.h"

#define MISSED_FLIGHTS 3
/* Every so often a bee goes all the way, to tell the network which region its router is in. */
#define ANNOUNCE_EVERY 16

enum {
	QUEUED,
	PROPAGATED
};

static ant_time_t patience(const struct ant_engine *engine)
{
	return MISSED_FLIGHTS * ANT_MS * engine->config.flight_interval;
}

static bool is_fresh(const struct ant_engine *engine, const struct ant_hop *hop)
{
	return ant_within(engine, hop->learned, patience(engine));
}

static double goodness(const struct ant_hop *hop)
{
	double queued = hop->memory[QUEUED], propagated = hop->memory[PROPAGATED];
	double calm = exp(-queued / propagated);

	return calm / propagated + (queued > 0 ? (1 - calm) / queued : 0);
}

/* What flies on is the mean of this router's ways, weighted by their goodness. */
static void fly_on(struct ant_engine *engine, const struct ant_dest *dest,
		   const struct ant_neighbor *from, struct ant_communicator bee)
{
	double total = 0, queued = 0, propagated = 0;

	ant_each_neighbor (engine, neighbor) {
		const struct ant_hop *hop = &dest->hops[neighbor->slot];
		double weight = neighbor == from || (is_fresh(engine, hop) && hop->weight)
					? goodness(hop)
					: 0;

		total += weight;
		queued += weight * hop->memory[QUEUED];
		propagated += weight * hop->memory[PROPAGATED];
	}
	bee.queued = queued / total;
	bee.time = (queued + propagated) / total;
	bee.range--;
	ant_communicate(engine, from, &bee);
}

static void receive_bee(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *via,
			const struct ant_communicator *bee)
{
	struct ant_hop *hop = &dest->hops[via->slot];
	double at_rest = ant_link_distance(via);
	/* Any long-distance bee starts with a range that no zone has. */
	uint32_t flown =
		(bee->range > engine->config.zone_hops ? ANT_MAX_PATH : engine->config.zone_hops) -
		bee->range;

	if (!bee->flight)
		return;
	hop->memory[QUEUED] =
		(float)(bee->queued + fmax(ant_link_estimate(engine, via) - at_rest, 0));
	hop->memory[PROPAGATED] = (float)(bee->time - bee->queued + at_rest);
	hop->learned = engine->now;
	dest->representative = bee->representative;
	if (bee->representative == dest->id && flown < engine->config.zone_hops)
		ant_leader_offer(engine, bee->representative, false, patience(engine));
	if (ant_flight_copy(engine, dest, bee->flight) == 1 && bee->range > 1)
		fly_on(engine, dest, via, *bee);
}

static void fly(struct ant_engine *engine)
{
	struct ant_dest *self = engine->self;
	struct ant_communicator bee = { self->id, .range = engine->config.zone_hops };
	bool represents =
		ant_leader_offer(engine, engine->options.router_id, false, patience(engine));

	if (engine->now < engine->next_flight)
		return;
	engine->next_flight =
		engine->now + ant_jitter(engine, engine->config.flight_interval * ANT_MS);
	bee.flight = ant_next_flight(engine);
	bee.representative = engine->leader.id;
	if (represents || bee.representative != self->representative ||
	    (bee.flight + self->id) % ANNOUNCE_EVERY == 0)
		bee.range = ANT_MAX_PATH;
	self->representative = bee.representative;
	ant_communicate(engine, NULL, &bee);
}

static const struct ant_dest *table_for(const struct ant_engine *engine,
					const struct ant_dest *dest)
{
	const struct ant_dest *representative = ant_dest_find(engine, dest->representative);

	return ant_within(engine, dest->flown, patience(engine)) || !representative
		       ? dest
		       : representative;
}

static double score(const struct ant_engine *engine, const struct ant_dest *dest,
		    const struct ant_neighbor *via)
{
	const struct ant_dest *table = table_for(engine, dest);
	const struct ant_hop *hop = &table->hops[via->slot];

	/* No bee flies back the way that it came, so a hop without one leads away. */
	if (ant_within(engine, table->flown, patience(engine)) && table != engine->self)
		return is_fresh(engine, hop) ? goodness(hop) : 0;
	return via == ant_hop_nearest(engine, dest);
}

static void tick(struct ant_engine *engine, struct ant_dest *dest, double elapsed)
{
	ant_pheromone_score(engine, dest, score);
}

const struct ant_algorithm ant_beehive = {
	.name = "beehive",
	.attract = ant_attract_curiously,
	.tip = receive_bee,
	.fly = fly,
	.tick = tick,
};
