// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/engine/model.h"

#include "antd/sim/base/alloc.h"
#include "antd/sim/routing/steer.h"

#define FLOWS 4096
#define PATHS 1024

static const struct sim_node *node_of(const struct sim_steering *steering)
{
	return &steering->network->topology->nodes[steering->node];
}

static uint32_t arc_to(const struct sim_steering *steering, const struct ant_neighbor *neighbor)
{
	return node_of(steering)->arcs[neighbor->link->id - 1];
}

void sim_steering_init(struct sim_steering *steering, struct sim_network *network, uint32_t node)
{
	*steering = (struct sim_steering){ network, node };
	steering->lines = sim_alloc(node_of(steering)->degree, sizeof(*steering->lines));
	if (!network->settings.spraying && !network->settings.shaping)
		return;
	steering->flows = sim_alloc(FLOWS, sizeof(*steering->flows));
	steering->paths = sim_alloc(PATHS, sizeof(*steering->paths));
}

void sim_steering_fini(struct sim_steering *steering)
{
	sim_free(steering->lines);
	sim_free(steering->flows);
	sim_free(steering->paths);
}

void sim_steering_pace(struct sim_steering *steering, uint32_t port, const struct ant_pace *pace)
{
	struct sim_shaper *shaper = steering->network->ports[node_of(steering)->arcs[port]].shaper;

	steering->lines[port].pace = *pace;
	if (!shaper)
		return;
	shaper->rate = pace->rate;
	shaper->queue = pace->booked ? 2 * pace->queue : pace->queue;
}

double sim_steering_book(struct sim_steering *steering, uint32_t port, double seconds)
{
	struct sim_booking *line = &steering->lines[port];
	sim_time now = steering->network->clock.now;
	sim_time ahead = MAX((sim_time)line->booked_until - now, 0) + sim_from_seconds(seconds);

	line->booked_until = now + MAX(ahead, 0);
	return sim_to_seconds(MAX(ahead, 0));
}

static ant_ns_t *path_of(const struct sim_steering *steering, const struct ant_dest *dest,
			 const struct ant_bonded_hop *hop)
{
	return &steering->paths[ant_mix(dest->id << 16 ^ hop->neighbor->slot) % PATHS];
}

static const struct ant_bonded_hop *earliest(const struct sim_steering *steering,
					     const struct ant_dest *dest,
					     const struct ant_bond *bond, uint32_t bytes)
{
	const struct ant_bonded_hop *best = NULL;
	ant_ns_t now = steering->network->clock.now, least = 0;

	for (size_t i = bond->too_near; i < bond->count; i++) {
		const struct ant_bonded_hop *hop = &bond->hops[i];
		const struct sim_booking *line = &steering->lines[hop->neighbor->link->id - 1];
		ant_ns_t sent = ant_booking_end(line->booked_until, now, bytes,
						ANT_SLOWNESS(line->pace.rate));
		ant_ns_t passed = ant_booking_end(*path_of(steering, dest, hop), now, bytes,
						  ANT_SLOWNESS(hop->rate));
		ant_ns_t arrival = MAX(sent, passed) + sim_from_seconds(hop->delay);

		if (!best || arrival < least) {
			best = hop;
			least = arrival;
		}
	}
	if (best && best->rate > 0)
		*path_of(steering, dest, best) = ant_path_booking(
			*path_of(steering, dest, best), now, bytes, ANT_SLOWNESS(best->rate));
	return best;
}

static void spray(const struct sim_steering *steering, const struct ant_engine *engine,
		  const struct ant_dest *dest, const struct sim_packet *packet, struct sim_way *way)
{
	const struct ant_bonded_hop *hop = NULL;
	struct ant_bond bond;

	ant_spray_bond(engine, dest, &bond);
	for (size_t i = 0; i < bond.count && !hop; i++)
		if (arc_to(steering, bond.hops[i].neighbor) == way->arc)
			hop = &bond.hops[i];
	if (!hop)
		return;
	if (bond.by_weight && way->kind != ANT_CLASS_REALTIME) {
		way->arc =
			sim_fib_pick(&steering->network->fib, steering->node, packet->destination,
				     (uint32_t)ant_random_next(&steering->network->random));
		return;
	}
	if (way->kind == ANT_CLASS_BULK)
		hop = earliest(steering, dest, &bond, packet->size);
	else
		hop = &bond.hops[packet->kind == SIM_SEGMENT ? bond.too_near : 0];
	way->arc = arc_to(steering, hop->neighbor);
}

static void book(struct sim_steering *steering, uint32_t bytes, struct sim_way *way)
{
	struct sim_booking *line =
		&steering->lines[steering->network->topology->arcs[way->arc].port];
	ant_ns_t now = steering->network->clock.now;

	if (!line->pace.booked)
		return;
	way->refused = way->kind == ANT_CLASS_BULK && line->pace.queue > 0 &&
		       line->booked_until > now + sim_from_seconds(line->pace.queue);
	if (!way->refused)
		line->booked_until = ant_booking_end(line->booked_until, now, bytes,
						     ANT_SLOWNESS(line->pace.rate));
}

void sim_steer(struct sim_steering *steering, const struct ant_engine *engine,
	       const struct ant_dest *dest, const struct sim_packet *packet, struct sim_way *way)
{
	const struct sim_network *network = steering->network;
	const struct ant_neighbor *realtime = dest ? dest->realtime : NULL;
	/* The two directions of a flow have one id. */
	uint32_t flow = ant_mix((uint64_t)packet->flow << 16 ^ packet->destination) % FLOWS;

	if (packet->kind == SIM_VOICE)
		way->kind = ANT_CLASS_REALTIME;
	else if (steering->flows &&
		 ant_flow_is_thin(&steering->flows[flow], network->clock.now, packet->size))
		way->kind = ANT_CLASS_THIN;

	if (way->kind == ANT_CLASS_REALTIME && realtime && dest->hops[realtime->slot].requested)
		way->arc = arc_to(steering, realtime);
	else if (dest && dest->colony->spray.bonded)
		spray(steering, engine, dest, packet, way);
	book(steering, packet->size, way);
}
