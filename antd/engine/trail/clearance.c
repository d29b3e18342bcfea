// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A router that starts without its labels may route once nobody forwards to it by the labels of its
 * last run. Each neighbour confirms that for itself in a clearance. The clearance also says how
 * many neighbours it has on the link, which shows whether there are others still to be heard.
 */
#include <zebra.h>

#include "antd/engine/trail/internal.h"

/* What a neighbour is allowed for taking a hop out of its kernel. */
#define INSTALL_TIME (500 * ANT_MS)
/* From the end of a session until its hops are out of the kernel. */
#define REMOVAL_TIME (ANT_REPAIR_TIME + ANT_TICK + INSTALL_TIME)
/* Long enough for two discovery packets, in case a link has a third router after all. */
#define LISTENING_TIME (75 * ANT_MS)

/* Rule R2. */
ant_time_t ant_reliance_time(const struct ant_engine *engine)
{
	return ant_hold_time(engine) + REMOVAL_TIME;
}

/* No neighbour can speak for a router on a shared link that it does not hear. */
ant_time_t ant_clearance_listening_time(const struct ant_engine *engine)
{
	for (size_t i = 0; i < darr_len(engine->links); i++)
		if (engine->links[i]->config.shared)
			return ant_least_hold_time(engine) + REMOVAL_TIME;
	return LISTENING_TIME;
}

void ant_clearance_restart(struct ant_neighbor *neighbor)
{
	neighbor->trails->clearance_due = true;
	neighbor->trails->link_peers = 0;
}

/*
 * Whether the kernel may have a hop from an ended session. It is not recorded whose hop that was,
 * so any such hop holds back every clearance.
 */
static bool has_lost_hop(const struct ant_engine *engine)
{
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		if (engine->dests[i]->lost_hop)
			return true;
	return false;
}

/* Rule R3. */
void ant_clearance_give(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	ant_msg_update update = ANT__WIRE__UPDATE__INIT;

	if (!neighbor->trails->clearance_due || ant_is_resuming(engine) || has_lost_hop(engine))
		return;
	neighbor->trails->clearance_due = false;
	update.clearance = neighbor->link->neighbor_count;
	ant_channel_push(&neighbor->channel, &update, true);
	ant_channel_expect(engine, neighbor, true);
}

void ant_clearance_receive(struct ant_neighbor *neighbor, uint32_t link_peers)
{
	neighbor->trails->link_peers = link_peers;
}

/* Rule R4. */
bool ant_clearance_is_complete(const struct ant_engine *engine)
{
	if (darr_len(engine->links) < MAX(engine->links_expected, 1))
		return false;
	for (size_t i = 0; i < darr_len(engine->links); i++)
		if (!engine->links[i]->neighbor_count)
			return false;
	for (size_t slot = 0; slot < darr_len(engine->neighbors); slot++) {
		const struct ant_neighbor *neighbor = engine->neighbors[slot];

		if (neighbor && (!ant_neighbor_is_up(neighbor) || !neighbor->trails->link_peers ||
				 neighbor->trails->link_peers > neighbor->link->neighbor_count))
			return false;
	}
	return true;
}
