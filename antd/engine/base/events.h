// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * News from a layer for those above it, and the few questions that it has for them. The layer that
 * raises each is named here; ../events.c says who hears it.
 */
#ifndef ANT_BASE_EVENTS_H
#define ANT_BASE_EVENTS_H

#include "antd/engine/base/types.h"
#include "antd/wire/codec.h"

struct ant_dest;
struct ant_news;

struct ant_events {
	/* base/. The caller is about to be told. */
	void (*notice)(struct ant_engine *engine, const struct ant_event *event);

	/* neighbor/. A session that is resumed begins without the neighbour having been down. */
	void (*neighbor_up)(struct ant_engine *engine, struct ant_neighbor *neighbor);
	void (*session_begun)(struct ant_engine *engine, struct ant_neighbor *neighbor);
	/* An address at either end of its link has changed. */
	void (*neighbor_readdressed)(struct ant_engine *engine, struct ant_neighbor *neighbor);
	/* Some neighbour is a better or a worse next hop than it was. */
	void (*neighbors_changed)(struct ant_engine *engine);
	void (*neighbor_going)(struct ant_engine *engine, struct ant_neighbor *neighbor);
	void (*neighbor_down)(struct ant_engine *engine, struct ant_neighbor *neighbor);

	/* trail/ */
	void (*dest_added)(struct ant_engine *engine, struct ant_dest *dest);
	/* It gained or lost its next hops; with `replay`, the caller has lost its routes. */
	void (*dest_routed)(struct ant_engine *engine, struct ant_dest *dest, bool replay);
	/* It can be reached again, after it was long gone. */
	void (*dest_returned)(struct ant_engine *engine, struct ant_dest *dest);
	/* Its numbers are about to start again. */
	void (*dest_renewing)(struct ant_engine *engine, struct ant_dest *dest);
	bool (*dest_is_needed)(const struct ant_engine *engine, const struct ant_dest *dest);
	void (*dest_removed)(struct ant_engine *engine, struct ant_dest *dest);
	bool (*advert_is_wanted)(const struct ant_engine *engine, const struct ant_dest *dest,
				 const struct ant_neighbor *neighbor);
	/* Whether any update for the neighbour is still waiting for a place in the channel. */
	bool (*news_is_waiting)(const struct ant_neighbor *neighbor);
	/*
	 * The layers that hear this add their own fields to the advert. `prefix` is storage for the
	 * claim that the message may point to.
	 */
	void (*advert_leaving)(const struct ant_engine *engine, struct ant_dest *dest,
			       const struct ant_neighbor *neighbor, ant_msg_advert *message,
			       ant_msg_claim *prefix);

	/* colony/. `dest` is NULL for news of no one destination. */
	void (*ant_news)(struct ant_engine *engine, struct ant_dest *dest,
			 const struct ant_neighbor *via, const struct ant_news *news);
};

#endif
