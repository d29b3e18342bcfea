// SPDX-License-Identifier: GPL-2.0-or-later
/* The engine's entry points for news and commands. Each passes them to the layers concerned. */
#include <zebra.h>

#include "antd/engine/wiring.h"

void ant_engine_link_set(struct ant_engine *engine, uint32_t link_id,
			 const struct ant_link_config *config, ant_time_t now)
{
	const struct ant_link *link;
	bool readdressed;

	ant_enter(engine, now);
	link = ant_link_set(engine, link_id, config, &readdressed);
	ant_neighbors_relink(engine, link, readdressed);
	ant_conclude(engine);
}

void ant_engine_link_remove(struct ant_engine *engine, uint32_t link_id, ant_time_t now)
{
	struct ant_link *link = ant_link_find(engine, link_id);

	if (!link)
		return;
	ant_enter(engine, now);
	for (size_t slot = 0; slot < darr_len(engine->neighbors); slot++)
		if (engine->neighbors[slot] && engine->neighbors[slot]->link == link)
			ant_neighbor_fail(engine, engine->neighbors[slot], 1, "link down");
	ant_link_remove(engine, link);
	ant_conclude(engine);
}

void ant_engine_expect_links(struct ant_engine *engine, size_t count)
{
	engine->links_expected = count;
}

void ant_engine_link_keys(struct ant_engine *engine, uint32_t link_id,
			  const struct ant_keyring *keys)
{
	struct ant_link *link = ant_link_find(engine, link_id);

	if (link)
		ant_link_set_keys(link, keys);
}

void ant_engine_link_underlay(struct ant_engine *engine, uint32_t link_id, const ant_dest_id_t *ids,
			      size_t count, ant_time_t now)
{
	struct ant_link *link = ant_link_find(engine, link_id);

	if (!link || !ant_link_set_underlay(link, ids, count))
		return;
	ant_enter(engine, now);
	ant_dests_touch(engine);
}

void ant_engine_uplink_set(struct ant_engine *engine, uint32_t link_id,
			   const struct ant_uplink_config *config, ant_time_t now)
{
	ant_enter(engine, now);
	ant_uplink_set(engine, link_id, config);
}

void ant_engine_uplink_answered(struct ant_engine *engine, uint32_t link_id,
				const struct ipaddr *from, ant_time_t stamp, ant_time_t arrived,
				ant_time_t now)
{
	struct ant_uplink *uplink = ant_uplink_find(engine, link_id);

	if (!uplink)
		return;
	ant_enter(engine, now);
	ant_uplink_hear(engine, uplink, from, stamp, arrived);
	ant_report_uplinks(engine);
}

void ant_engine_uplink_remove(struct ant_engine *engine, uint32_t link_id, ant_time_t now)
{
	ant_enter(engine, now);
	ant_uplink_remove(engine, link_id);
}

void ant_engine_neighbor_lost(struct ant_engine *engine, uint32_t link_id, uint32_t router_id,
			      ant_time_t now)
{
	struct ant_neighbor *neighbor = ant_neighbor_find(engine, link_id, router_id);

	if (!neighbor)
		return;
	ant_enter(engine, now);
	ant_neighbor_fail(engine, neighbor, 1, "reported dead");
	ant_conclude(engine);
}

void ant_engine_echoed(struct ant_engine *engine, uint32_t link_id, const struct ipaddr *from,
		       ant_time_t sent, ant_time_t arrived)
{
	ant_each_neighbor (engine, neighbor)
		if (neighbor->link->id == link_id && !ipaddr_cmp(&neighbor->address, from))
			ant_echo_answered(neighbor, sent, arrived);
}

void ant_engine_installed(struct ant_engine *engine, ant_dest_id_t id, bool success, ant_time_t now)
{
	struct ant_dest *dest = ant_dest_find(engine, id);

	if (!dest || !dest->pending)
		return;
	ant_enter(engine, now);
	ant_install_answered(engine, dest, success);
	ant_conclude(engine);
}

void ant_engine_set_install_cost(struct ant_engine *engine, ant_dest_id_t id, ant_time_t cost)
{
	struct ant_dest *dest = ant_dest_find(engine, id);

	if (dest)
		ant_split_set_cost(dest, cost);
}

void ant_engine_flushed(struct ant_engine *engine, ant_time_t now)
{
	ant_enter(engine, now);
	ant_progress_flushed(engine);
	ant_conclude(engine);
}

void ant_engine_reinstall(struct ant_engine *engine, ant_dest_id_t id, ant_time_t now)
{
	ant_enter(engine, now);
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		if (!id || engine->dests[i]->id == id)
			ant_install_again(engine, engine->dests[i]);
	ant_conclude(engine);
}

void ant_engine_sample(struct ant_engine *engine, ant_dest_id_t id, uint32_t flow, uint64_t bytes)
{
	struct ant_dest *dest = ant_dest_find(engine, id);

	if (!dest)
		return;
	ant_traffic_sample(engine, dest, flow, bytes);
	ant_sought_use(engine, dest);
}

void ant_engine_sample_passage(struct ant_engine *engine, ant_dest_id_t id,
			       const struct ant_passage *passage)
{
	struct ant_dest *dest = ant_dest_find(engine, id);

	if (dest)
		ant_traffic_sample_passage(engine, dest, passage);
}

void ant_engine_realtime(struct ant_engine *engine, ant_dest_id_t id, uint64_t bytes)
{
	struct ant_dest *dest = ant_dest_find(engine, id);

	if (dest)
		ant_realtime_note(engine, dest, bytes);
}

void ant_engine_surge(struct ant_engine *engine, ant_time_t now)
{
	ant_enter(engine, now);
	ant_hurry(engine);
}

void ant_engine_set_spraying(struct ant_engine *engine, bool spraying, ant_time_t now)
{
	ant_enter(engine, now);
	ant_spray_enable(engine, spraying);
}

void ant_engine_set_holding(struct ant_engine *engine, bool holding)
{
	ant_split_fix_sets(engine, !holding);
}

void ant_engine_originate(struct ant_engine *engine, const struct prefix *prefix,
			  const struct ant_origination *origination, ant_time_t now)
{
	ant_enter(engine, now);
	ant_originate(engine, prefix, origination);
}

void ant_engine_withdraw(struct ant_engine *engine, const struct prefix *prefix, ant_time_t now)
{
	ant_enter(engine, now);
	ant_originate(engine, prefix, NULL);
}

ant_dest_id_t ant_engine_lookup(const struct ant_engine *engine, const struct prefix *address)
{
	const struct ant_prefix *prefix = ant_prefix_match(engine, address);

	return prefix ? prefix->route.dest : 0;
}

bool ant_engine_seek(struct ant_engine *engine, const struct prefix *address, uint8_t least_length,
		     ant_time_t now)
{
	ant_enter(engine, now);
	return ant_seek_start(engine, address, least_length);
}

void ant_engine_scout(struct ant_engine *engine, ant_dest_id_t id, ant_time_t now)
{
	ant_enter(engine, now);
	ant_scouts_order(engine, id);
}

/* Rule I1. */
void ant_engine_set_hostname(struct ant_engine *engine, const char *hostname, ant_time_t now)
{
	struct ant_name name = ant_name_from(hostname);

	if (!strcmp(name.text, engine->hostname.text))
		return;
	ant_enter(engine, now);
	engine->hostname = name;
	ant_neighbors_reintroduce(engine);
	ant_originate_name(engine);
}

void ant_engine_set_warnings(struct ant_engine *engine, uint32_t count)
{
	engine->warnings = count;
}

void ant_engine_clear_neighbors(struct ant_engine *engine, ant_time_t now)
{
	ant_enter(engine, now);
	ant_neighbors_reset(engine, "cleared");
	darr_reset(engine->flaps);
	ant_conclude(engine);
}

void ant_engine_clear_pheromones(struct ant_engine *engine, ant_time_t now)
{
	ant_enter(engine, now);
	ant_host_forget(engine);
	ant_pheromones_from_nearest(engine);
	ant_dests_touch(engine);
	ant_conclude(engine);
}

void ant_engine_clear_statistics(struct ant_engine *engine)
{
	memset(&engine->stats, 0, sizeof(engine->stats));
}
