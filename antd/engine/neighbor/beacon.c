// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * On a crowded link, one multicast beacon stands in for the hellos to all idle neighbours. Its
 * roster lists the sender's sessions, as OSPF's hello does. A beacon only ever prolongs a session:
 * its id is learned within that session, and its number must rise. Rules B1 to B4.
 */
#include <zebra.h>

#include "antd/engine/neighbor/internal.h"

/* The roster is spelled out when it has changed, and now and then. Otherwise its digest will do. */
#define ROSTER_REPEATS 3
#define ROSTER_PERIOD 8
/*
 * With more delay or loss than this, a way through a third router may be better than the direct
 * one, so the neighbour is listed as far. Rule B2.
 */
#define NEAR_DELAY 0.002
#define NEAR_LOSS 0.1
/* Time for a new session to show in the rosters. */
#define ROSTER_LAG (3 * ANT_SECOND)
#define MOST_MISSED 3

struct roster {
	uint32_t near[ANT_MAX_ROSTER], far[ANT_MAX_ROSTER];
};

static int compare_ids(const void *a, const void *b)
{
	return numcmp(*(const uint32_t *)a, *(const uint32_t *)b);
}

static bool is_near(const struct ant_neighbor *neighbor)
{
	const struct ant_gauge *gauge = &neighbor->gauge;

	return !ant_neighbor_is_suspect(neighbor) && !neighbor->damped &&
	       gauge->delay + gauge->beyond.queue.delay < NEAR_DELAY && gauge->loss < NEAR_LOSS &&
	       gauge->capacity_source != ANT_SOURCE_DATA;
}

static void list_sessions(const struct ant_engine *engine, const struct ant_link *link,
			  ant_msg_beacon *beacon)
{
	ant_each_neighbor (engine, neighbor) {
		bool near = is_near(neighbor);

		if (neighbor->link != link || beacon->n_near + beacon->n_far == ANT_MAX_ROSTER)
			continue;
		if (near)
			beacon->near[beacon->n_near++] = neighbor->router_id;
		else
			beacon->far[beacon->n_far++] = neighbor->router_id;
		beacon->digest += (uint32_t)ant_mix((uint64_t)neighbor->router_id << 1 | near);
	}
}

/* Delay and loss are measured by hellos, so each neighbour in turn still gets one. */
static void greet_one(struct ant_engine *engine, const struct ant_link *link)
{
	ant_msg_packet packet = ANT__WIRE__PACKET__INIT;
	struct ant_neighbor *next = NULL;

	ant_each_neighbor (engine, neighbor)
		if (neighbor->link == link && ant_liveness_is_by_beacon(engine, neighbor) &&
		    (!next || neighbor->last_hello < next->last_hello))
			next = neighbor;
	if (next)
		ant_send(engine, next, &packet, NULL, false);
}

ant_time_t ant_beacon_deadline(const struct ant_engine *engine, const struct ant_link *link)
{
	if (!ant_link_is_crowded(link))
		return ANT_NEVER;
	return MAX(link->beacon.sent + engine->config.hello_interval * ANT_MS, engine->now);
}

void ant_beacon_send(struct ant_engine *engine, struct ant_link *link)
{
	ant_time_t interval = engine->config.hello_interval * ANT_MS;
	ant_msg_packet packet = ANT__WIRE__PACKET__INIT;
	ant_msg_beacon beacon = ANT__WIRE__BEACON__INIT;
	const struct ant_beacon *own = &link->beacon;
	struct roster roster;

	/*
	 * A beacon may leave up to a fifth of the interval early, which saves it a wake-up of its
	 * own.
	 */
	if (!ant_link_is_crowded(link) || ant_within(engine, own->sent, interval * 4 / 5))
		return;
	beacon.near = roster.near;
	beacon.far = roster.far;
	list_sessions(engine, link, &beacon);
	ant_link_next_beacon(engine, link, beacon.digest);
	beacon.id = own->id;
	beacon.number = own->number;
	if (own->number - own->changed_at >= ROSTER_REPEATS && own->number % ROSTER_PERIOD)
		beacon.n_near = beacon.n_far = 0;

	packet.beacon = &beacon;
	packet.interval = engine->config.hello_interval;
	ant_link_send(engine, link, NULL, &packet, NULL, true);
	greet_one(engine, link);
}

void ant_beacon_forget(struct ant_neighbor *neighbor)
{
	darr_free(neighbor->beacon.near);
	neighbor->beacon = (struct ant_peer_beacon){};
	neighbor->heard.beacon = 0;
}

void ant_beacon_learn(struct ant_neighbor *neighbor, const ant_msg_hello *hello)
{
	if (hello->beacon_id != neighbor->beacon.id) {
		ant_beacon_forget(neighbor);
		neighbor->beacon.id = hello->beacon_id;
		neighbor->beacon.number = neighbor->beacon.listed_at = hello->beacon_number;
	}
	neighbor->beacon.announced = hello->beacon_number;
}

/*
 * A neighbour's roster is out of date once several of its beacons have been missed. They are
 * counted and not timed, because a stall of all routers on the link would otherwise outdate every
 * roster at once. Rule B6.
 */
void ant_beacon_check(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	struct ant_peer_beacon *known = &neighbor->beacon;
	bool outdated = known->announced > known->listed_at + MOST_MISSED;

	if (outdated != known->outdated)
		ant_note_change(engine);
	known->outdated = outdated;
}

static bool contains(const uint32_t *ids, size_t count, uint32_t id)
{
	while (count--)
		if (ids[count] == id)
			return true;
	return false;
}

static void take_roster(struct ant_engine *engine, struct ant_peer_beacon *known,
			const ant_msg_beacon *beacon)
{
	uint32_t own_id = engine->options.router_id;

	known->digest = beacon->digest;
	known->listed = contains(beacon->near, beacon->n_near, own_id) ||
			contains(beacon->far, beacon->n_far, own_id);
	darr_reset(known->near);
	for (size_t i = 0; i < beacon->n_near; i++)
		darr_push(known->near, beacon->near[i]);
	if (beacon->n_near)
		qsort(known->near, beacon->n_near, sizeof(*known->near), compare_ids);
	ant_note_change(engine);
}

/* Rule B3. */
bool ant_beacon_receive(struct ant_engine *engine, const struct ant_link *link,
			const ant_msg_packet *packet, ant_time_t arrived)
{
	struct ant_neighbor *neighbor = ant_neighbor_find(engine, link->id, packet->sender);
	const ant_msg_beacon *beacon = packet->beacon;
	struct ant_peer_beacon *known = neighbor ? &neighbor->beacon : NULL;

	if (!neighbor || !ant_neighbor_is_up(neighbor) || beacon->id != known->id)
		return false;
	if (beacon->number <= known->number)
		return true;
	known->number = beacon->number;
	if (beacon->digest != known->digest && beacon->n_near + beacon->n_far)
		take_roster(engine, known, beacon);
	if (beacon->digest != known->digest || !known->listed)
		return false;
	known->listed_at = beacon->number;
	ant_liveness_beacon(engine, neighbor, packet, arrived);
	return true;
}

bool ant_neighbor_is_near(const struct ant_neighbor *neighbor, const struct ant_neighbor *other)
{
	const uint32_t *near = neighbor->beacon.near;

	if (other->link != neighbor->link || neighbor->beacon.outdated)
		return false;
	if (neighbor->heard.beacon < MAX(neighbor->since, other->since) + ROSTER_LAG)
		return true;
	return near && bsearch(&other->router_id, near, darr_len(near), sizeof(*near), compare_ids);
}
