// SPDX-License-Identifier: GPL-2.0-or-later
/* The table of neighbours: one for each router on each link. */
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"
#include "antd/engine/neighbor/internal.h"
#include "antd/engine/prefix/internal.h"
#include "antd/engine/trail/internal.h"

DEFINE_MTYPE_STATIC(ANT_ENGINE, ANT_NEIGHBOR, "Ant neighbor");

struct ant_neighbor *ant_neighbor_find(const struct ant_engine *engine, uint32_t link_id,
				       uint32_t router_id)
{
	for (size_t slot = 0; slot < darr_len(engine->neighbors); slot++) {
		struct ant_neighbor *neighbor = engine->neighbors[slot];

		if (neighbor && neighbor->router_id == router_id && neighbor->link->id == link_id)
			return neighbor;
	}
	return NULL;
}

/* Made-up senders on one link must not keep real ones off the others. */
static struct ant_neighbor *oldest_candidate(const struct ant_engine *engine,
					     const struct ant_link *spared)
{
	struct ant_neighbor *oldest = NULL;
	size_t own = 0, others = 0;

	for (size_t slot = 0; slot < darr_len(engine->neighbors); slot++) {
		struct ant_neighbor *neighbor = engine->neighbors[slot];

		if (!neighbor || neighbor->up)
			continue;
		own += neighbor->link == spared;
		others += neighbor->link != spared;
		if (neighbor->link != spared && (!oldest || neighbor->since < oldest->since))
			oldest = neighbor;
	}
	return others > own + 1 ? oldest : NULL;
}

struct ant_neighbor *ant_neighbor_new(struct ant_engine *engine, struct ant_link *link,
				      uint32_t router_id)
{
	struct ant_neighbor *neighbor;
	uint32_t slot = 0;

	while (slot < darr_len(engine->neighbors) && engine->neighbors[slot])
		slot++;
	if (slot >= engine->config.max_neighbors) {
		ant_report_limit(engine, "max-neighbors");
		neighbor = oldest_candidate(engine, link);
		if (!neighbor)
			return NULL;
		slot = neighbor->slot;
		ant_neighbor_free(neighbor);
	}
	neighbor = XCALLOC(MTYPE_ANT_NEIGHBOR, sizeof(*neighbor));
	neighbor->link = link;
	neighbor->router_id = router_id;
	neighbor->slot = slot;
	neighbor->since = engine->now;
	neighbor->hold_time = ant_hold_time(engine);
	neighbor->expires = engine->now + neighbor->hold_time;
	neighbor->session.standby = ant_random_nonce(engine);
	*darr_ensure_i(engine->neighbors, slot) = neighbor;
	return neighbor;
}

unsigned int ant_neighbor_count(const struct ant_engine *engine)
{
	unsigned int count = 0;

	ant_each_neighbor (engine, neighbor)
		count++;
	return count;
}

bool ant_neighbor_carries_ipv6(const struct ant_neighbor *neighbor)
{
	return !IN6_IS_ADDR_UNSPECIFIED(&neighbor->ipv6) &&
	       !IN6_IS_ADDR_UNSPECIFIED(&neighbor->link->config.ipv6);
}

static void drop_queues(struct ant_neighbor *neighbor)
{
	ant_channel_reset(&neighbor->channel);
	darr_free(neighbor->trail_queue);
	darr_free(neighbor->prefix_queue);
	darr_free(neighbor->cost_queue);
	darr_free(neighbor->communicators);
	darr_free(neighbor->requests);
}

void ant_neighbor_free(struct ant_neighbor *neighbor)
{
	if (!neighbor)
		return;
	drop_queues(neighbor);
	XFREE(MTYPE_ANT_NEIGHBOR, neighbor);
}

static void go_down(struct ant_engine *engine, struct ant_neighbor *neighbor, const char *reason)
{
	if (!neighbor->up)
		return;
	for (size_t i = 0; engine->config.algorithm->lose && i < darr_len(engine->dests); i++)
		engine->config.algorithm->lose(engine, engine->dests[i], neighbor);
	neighbor->up = false;
	neighbor->link->neighbor_count--;
	neighbor->link->next_discovery = engine->now;
	neighbor->link->discovery_gap = 0;
	engine->stats.neighbors_lost++;
	ant_report(engine, ANT_EVENT_NEIGHBOR_DOWN, neighbor, reason);
	ant_dests_clear_slot(engine, neighbor->slot);
}

void ant_neighbor_remove(struct ant_engine *engine, struct ant_neighbor *neighbor,
			 const char *reason)
{
	go_down(engine, neighbor, reason);
	engine->neighbors[neighbor->slot] = NULL;
	ant_neighbor_free(neighbor);
}

static void send_tables(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	neighbor->introduction_due = true;
	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		struct ant_dest *dest = engine->dests[i];
		struct ant_hop *hop = &dest->hops[neighbor->slot];

		hop->advert_queued = hop->prefixes_queued = hop->cost_queued = false;
		hop->prefixes_sent = 0;
		hop->cost_told = 0;
		/* A neighbour that resumed has forgotten who sought what. */
		if (ant_dest_is_sought(dest->id)) {
			hop->advert.reach = ANT_UNREACHABLE;
			ant_dest_touch(engine, dest);
		}
		if (dest->advert.label.sequence)
			ant_advert_queue(engine, dest, neighbor, true);
		ant_flood_queue(engine, dest, neighbor);
	}
	ant_send_soon(engine, neighbor, true);
}

/* A session has become two-way. Only a neighbour that resumed keeps its adverts. */
void ant_neighbor_begin(struct ant_engine *engine, struct ant_neighbor *neighbor, bool resumed)
{
	if (!resumed)
		go_down(engine, neighbor, "it restarted");
	drop_queues(neighbor);
	neighbor->gauge = (struct ant_gauge){ .least_wait = INFINITY };
	neighbor->restarting = false;
	neighbor->last_hello = 0;
	if (!neighbor->up) {
		neighbor->up = true;
		neighbor->suspect = neighbor->silent = neighbor->unheard = false;
		neighbor->introduced = false;
		neighbor->since = engine->now;
		neighbor->damped = ant_damping_applies(engine, neighbor);
		neighbor->link->neighbor_count++;
		ant_dests_add_slot(engine, neighbor->slot);
		ant_report(engine, ANT_EVENT_NEIGHBOR_UP, neighbor, "two-way");
	}
	send_tables(engine, neighbor);
}

void ant_neighbor_introduce(struct ant_engine *engine, struct ant_neighbor *neighbor,
			    const ant_msg_introduction *introduction)
{
	struct in_addr ipv4 = {};
	struct in6_addr ipv6 = {};

	if (introduction->ipv4.len)
		memcpy(&ipv4, introduction->ipv4.data, sizeof(ipv4));
	if (introduction->ipv6.len)
		memcpy(&ipv6, introduction->ipv6.data, sizeof(ipv6));
	if (neighbor->introduced && IPV4_ADDR_SAME(&ipv4, &neighbor->ipv4) &&
	    IPV6_ADDR_SAME(&ipv6, &neighbor->ipv6))
		return;

	neighbor->ipv4 = ipv4;
	neighbor->ipv6 = ipv6;
	neighbor->introduced = true;
	ant_install_renew(engine, neighbor);
	ant_dests_touch(engine);
}

void ant_engine_neighbor_lost(struct ant_engine *engine, uint32_t link_id, uint32_t router_id,
			      ant_time_t now)
{
	struct ant_neighbor *neighbor = ant_neighbor_find(engine, link_id, router_id);

	if (!neighbor)
		return;
	ant_enter(engine, now);
	ant_damping_note(engine, neighbor, 1);
	ant_neighbor_remove(engine, neighbor, "reported dead");
	ant_conclude(engine);
}

void ant_neighbors_reset(struct ant_engine *engine, const char *reason)
{
	ant_each_neighbor (engine, neighbor)
		ant_send_farewell(engine, neighbor, ANT_FLAG_LEAVING, 0);
	for (size_t slot = 0; slot < darr_len(engine->neighbors); slot++)
		if (engine->neighbors[slot])
			ant_neighbor_remove(engine, engine->neighbors[slot], reason);
}

void ant_engine_clear_neighbors(struct ant_engine *engine, ant_time_t now)
{
	ant_enter(engine, now);
	ant_neighbors_reset(engine, "cleared");
	darr_reset(engine->flaps);
	ant_conclude(engine);
}
