// SPDX-License-Identifier: GPL-2.0-or-later
/* The state of on-demand routes. */
#ifndef ANT_ONDEMAND_MODEL_H
#define ANT_ONDEMAND_MODEL_H

#include "antd/engine/prefix/model.h"

/* A search for a route that has passed here. */
struct ant_seek {
	uint32_t asker, number;
	struct prefix address;
	uint8_t least_length;
	uint32_t link_id, router_id; /* of the neighbour to answer; 0 for none */
	ant_time_t heard;
};

struct ant_dest_ondemand {
	struct ant_prefix *prefix; /* NULL once the trail is gone */
	ant_time_t wanted;	   /* its last use; 0 once it lapses */
	bool *subscribed;	   /* darr, by neighbour slot; false past its end */
};

struct ant_ondemand {
	struct ant_seek *seeks; /* darr, oldest first */
	struct ant_bucket seek_budget;
	struct ant_dest *default_via; /* of a small router */
};

static inline bool ant_dest_is_on_demand(const struct ant_dest *dest)
{
	return dest->ondemand && dest->ondemand->prefix;
}

static inline bool ant_dest_is_wanted(const struct ant_dest *dest)
{
	return dest->ondemand && dest->ondemand->wanted;
}

static inline bool ant_is_subscribed(const struct ant_dest *dest,
				     const struct ant_neighbor *neighbor)
{
	return dest->ondemand && neighbor->slot < darr_len(dest->ondemand->subscribed) &&
	       dest->ondemand->subscribed[neighbor->slot];
}

#endif
