// SPDX-License-Identifier: GPL-2.0-or-later
/* Every event that a layer raises, and who hears it, in order. */
#include <zebra.h>

#include "antd/engine/wiring.h"

static void neighbor_up(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	ant_checks_add_neighbor(neighbor);
	ant_dests_add_neighbor(engine, neighbor);
	ant_prefixes_add_neighbor(engine, neighbor);
	ant_colony_add_neighbor(engine, neighbor);
}

static void session_begun(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	ant_checks_restart(neighbor);
	ant_adverts_restart(engine, neighbor);
	ant_clearance_restart(neighbor);
	ant_notice_restart(neighbor);
	ant_flood_restart(engine, neighbor);
	ant_ondemand_restart(engine, neighbor);
	ant_communicators_restart(engine, neighbor);
}

static void neighbor_readdressed(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	ant_install_renew(engine, neighbor);
}

static void neighbor_going(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		ant_host_notify(engine, engine->dests[i], neighbor,
				&(struct ant_news){ ANT_NEWS_HOP_GOING });
}

static void neighbor_down(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	ant_host_drop_neighbor(engine, neighbor);
	ant_colony_drop_neighbor(engine, neighbor);
	ant_ondemand_drop_neighbor(engine, neighbor);
	ant_prefixes_drop_neighbor(engine, neighbor);
	ant_notice_drop_neighbor(engine, neighbor);
	ant_dests_drop_neighbor(engine, neighbor);
	ant_checks_drop_neighbor(neighbor);
}

static void dest_added(struct ant_engine *engine, struct ant_dest *dest)
{
	ant_prefixes_add_dest(dest);
	ant_colony_add_dest(dest);
	ant_prefixes_join_renewal(engine, dest);
}

static void dest_routed(struct ant_engine *engine, struct ant_dest *dest, bool replay)
{
	ant_small_choose_default(engine);
	ant_routes_review(engine, dest, replay);
}

static bool dest_is_needed(const struct ant_engine *engine, const struct ant_dest *dest)
{
	return ant_prefixes_need(engine, dest) || ant_colony_needs(dest);
}

static void dest_removed(struct ant_engine *engine, struct ant_dest *dest)
{
	ant_moves_drop_dest(dest);
	ant_host_drop_dest(engine, dest);
	ant_colony_drop_dest(dest);
	ant_ondemand_drop_dest(dest);
	ant_prefixes_drop_dest(engine, dest);
}

static bool advert_is_wanted(const struct ant_engine *engine, const struct ant_dest *dest,
			     const struct ant_neighbor *neighbor)
{
	if (ant_dest_is_sought(dest->id))
		return ant_sought_is_offered(dest, neighbor);
	return ant_advert_suits_roles(engine, dest, neighbor);
}

static bool news_is_waiting(const struct ant_neighbor *neighbor)
{
	return ant_adverts_are_waiting(neighbor) || darr_len(neighbor->prefixes->logs);
}

static void advert_leaving(const struct ant_engine *engine, struct ant_dest *dest,
			   const struct ant_neighbor *neighbor, ant_msg_advert *message,
			   ant_msg_claim *prefix)
{
	ant_flood_mark_advert(dest, neighbor, message);
	ant_progress_mark_advert(engine, dest, neighbor, message);
	if (ant_dest_is_sought(dest->id))
		ant_sought_mark_advert(dest, neighbor, message, prefix);
}

const struct ant_events ant_events = {
	.notice = ant_history_notice,

	.neighbor_up = neighbor_up,
	.session_begun = session_begun,
	.neighbor_readdressed = neighbor_readdressed,
	.neighbors_changed = ant_dests_touch,
	.neighbor_going = neighbor_going,
	.neighbor_down = neighbor_down,

	.dest_added = dest_added,
	.dest_routed = dest_routed,
	.dest_returned = ant_flood_spread,
	.dest_renewing = ant_prefixes_renew_log,
	.dest_is_needed = dest_is_needed,
	.dest_removed = dest_removed,
	.advert_is_wanted = advert_is_wanted,
	.news_is_waiting = news_is_waiting,
	.advert_leaving = advert_leaving,

	.ant_news = ant_host_notify,
};
