// SPDX-License-Identifier: GPL-2.0-or-later
/* The table of neighbours: one for each router on each link. */
#include <zebra.h>

#include "antd/engine/neighbor/internal.h"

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

static void neighbor_free(struct ant_neighbor *neighbor)
{
	ant_link_count_heard(neighbor->link, -1);
	ant_beacon_forget(neighbor);
	ant_channel_reset(&neighbor->channel);
	XFREE(MTYPE_ANT_NEIGHBOR, neighbor);
}

void ant_neighbors_free(struct ant_engine *engine)
{
	for (size_t slot = 0; slot < darr_len(engine->neighbors); slot++)
		if (engine->neighbors[slot])
			neighbor_free(engine->neighbors[slot]);
	darr_free(engine->neighbors);
	darr_free(engine->flaps);
}

void ant_neighbor_notify(struct ant_engine *engine, enum ant_event_kind kind,
			 const struct ant_neighbor *neighbor, const char *reason)
{
	ant_notify(engine, &(struct ant_event){ kind, neighbor->link->id, neighbor, reason });
}

/*
 * Finds an unfinished handshake on another link that can give way to a new sender. Forged senders
 * on one link must not use up the slots that real ones need on the others.
 */
static struct ant_neighbor *oldest_candidate(const struct ant_engine *engine,
					     const struct ant_link *exempt)
{
	struct ant_neighbor *oldest = NULL;
	size_t own = 0, others = 0;

	for (size_t slot = 0; slot < darr_len(engine->neighbors); slot++) {
		struct ant_neighbor *neighbor = engine->neighbors[slot];

		if (!neighbor || ant_neighbor_is_up(neighbor))
			continue;
		own += neighbor->link == exempt;
		others += neighbor->link != exempt;
		if (neighbor->link != exempt && (!oldest || neighbor->since < oldest->since))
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
		ant_notify_limit(engine, "max-neighbors");
		neighbor = oldest_candidate(engine, link);
		if (!neighbor)
			return NULL;
		slot = neighbor->slot;
		neighbor_free(neighbor);
	}
	neighbor = XCALLOC(MTYPE_ANT_NEIGHBOR, sizeof(*neighbor));
	neighbor->link = link;
	ant_link_count_heard(link, +1);
	ant_gauge_reset(&neighbor->gauge, link);
	neighbor->router_id = router_id;
	neighbor->slot = slot;
	neighbor->since = engine->now;
	neighbor->heard.hold_time = ant_hold_time(engine);
	neighbor->session.challenge = ant_random_nonce(engine);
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

/* Rule S8. */
static void go_down(struct ant_engine *engine, struct ant_neighbor *neighbor, const char *reason)
{
	if (!ant_neighbor_is_up(neighbor))
		return;
	engine->events->neighbor_going(engine, neighbor);
	neighbor->state = ANT_NEIGHBOR_CANDIDATE;
	ant_link_drop_neighbor(engine, neighbor->link);
	ant_liveness_forget(engine, neighbor);
	engine->stats.neighbors_lost++;
	ant_neighbor_notify(engine, ANT_EVENT_NEIGHBOR_DOWN, neighbor, reason);
	engine->events->neighbor_down(engine, neighbor);
}

void ant_neighbor_remove(struct ant_engine *engine, struct ant_neighbor *neighbor,
			 const char *reason)
{
	go_down(engine, neighbor, reason);
	engine->neighbors[neighbor->slot] = NULL;
	neighbor_free(neighbor);
}

void ant_neighbor_fail(struct ant_engine *engine, struct ant_neighbor *neighbor, double penalty,
		       const char *reason)
{
	neighbor->failed = true;
	ant_damping_note(engine, neighbor, penalty);
	ant_neighbor_remove(engine, neighbor, reason);
}

/*
 * A router that is back on one link is back on all. Where it is not heard soon the link has failed,
 * and if it has not resumed, the routes that it left behind are gone. Rule R9.
 */
static void end_grace_elsewhere(struct ant_engine *engine, const struct ant_neighbor *back,
				bool resumed)
{
	ant_each_neighbor (engine, other) {
		ant_time_t end = engine->now + (resumed ? ant_hold_time(engine) : 0);

		if (other != back && other->router_id == back->router_id &&
		    ant_neighbor_is_restarting(other) && end < ant_neighbor_expiry(other))
			other->heard.hold_time -= ant_neighbor_expiry(other) - end;
	}
}

/*
 * A session has become two-way. Only a neighbour that resumed keeps its adverts. Rules S5 and R7.
 */
void ant_neighbor_begin(struct ant_engine *engine, struct ant_neighbor *neighbor, bool resumed)
{
	neighbor->restarted = true;
	if (!resumed)
		go_down(engine, neighbor, "it restarted");
	neighbor->restarted = false;
	end_grace_elsewhere(engine, neighbor, resumed);
	ant_channel_reset(&neighbor->channel);
	ant_gauge_reset(&neighbor->gauge, neighbor->link);
	ant_beacon_forget(neighbor);
	/* It is back, but its routes count as frozen until its own flags say otherwise. */
	if (ant_neighbor_is_restarting(neighbor))
		neighbor->heard.flags |= ANT_FLAG_RESUMED;
	neighbor->heard.flags &= ~(ANT_FLAG_RESTARTING | ANT_FLAG_BEACONS);
	/* The last hold time that was heard may have been a grace period, which is now over. */
	neighbor->heard.hold_time = ant_hold_time(engine);
	neighbor->last_hello = 0;
	if (!ant_neighbor_is_up(neighbor)) {
		neighbor->state = ANT_NEIGHBOR_TWO_WAY;
		neighbor->introduced = false;
		neighbor->since = engine->now;
		neighbor->damped = ant_damping_applies(engine, neighbor);
		ant_link_add_neighbor(neighbor->link);
		engine->events->neighbor_up(engine, neighbor);
		ant_neighbor_notify(engine, ANT_EVENT_NEIGHBOR_UP, neighbor, "two-way");
	}
	neighbor->introduction_due = true;
	engine->events->session_begun(engine, neighbor);
	ant_send_soon(engine, neighbor, true);
}

void ant_neighbor_introduce(struct ant_engine *engine, struct ant_neighbor *neighbor,
			    const ant_msg_introduction *introduction)
{
	struct in_addr ipv4 = {};
	struct in6_addr ipv6 = {};

	neighbor->hostname = ant_name_decode(introduction->hostname);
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
	engine->events->neighbor_readdressed(engine, neighbor);
	engine->events->neighbors_changed(engine);
}

void ant_neighbors_relink(struct ant_engine *engine, const struct ant_link *link, bool readdressed)
{
	ant_each_neighbor (engine, neighbor) {
		if (neighbor->link != link)
			continue;
		neighbor->introduction_due |= readdressed;
		if (readdressed)
			engine->events->neighbor_readdressed(engine, neighbor);
		ant_send_soon(engine, neighbor, true);
	}
	engine->events->neighbors_changed(engine);
}

void ant_neighbors_reintroduce(struct ant_engine *engine)
{
	ant_each_neighbor (engine, neighbor) {
		neighbor->introduction_due = true;
		ant_send_soon(engine, neighbor, false);
	}
}

void ant_neighbors_reset(struct ant_engine *engine, const char *reason)
{
	ant_each_neighbor (engine, neighbor)
		ant_send_farewell(engine, neighbor, ANT_FLAG_LEAVING, 0);
	for (size_t slot = 0; slot < darr_len(engine->neighbors); slot++)
		if (engine->neighbors[slot])
			ant_neighbor_remove(engine, engine->neighbors[slot], reason);
}
