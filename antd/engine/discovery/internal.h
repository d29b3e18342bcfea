// SPDX-License-Identifier: GPL-2.0-or-later
/* Discovery: on-demand routes and small routers. */
#ifndef ANT_DISCOVERY_INTERNAL_H
#define ANT_DISCOVERY_INTERNAL_H

#include "antd/engine/internal.h"

/* sought.c */
/* The trail of a prefix, created and marked as wanted; NULL at the limit. */
struct ant_dest *ant_sought_open(struct ant_engine *engine, const struct prefix *prefix);
void ant_sought_update(struct ant_engine *engine, struct ant_dest *dest);
/* False if the advert offers a trail that this router does not want. */
bool ant_sought_accepts(struct ant_engine *engine, struct ant_dest *dest,
			struct ant_neighbor *neighbor, const ant_msg_advert *message);

/* seek.c */
void ant_seek_receive(struct ant_engine *engine, struct ant_neighbor *neighbor,
		      const ant_msg_seek *message);
bool ant_seeks_want(const struct ant_engine *engine, const struct prefix *prefix);
void ant_seeks_answer(struct ant_engine *engine, struct ant_dest *dest);
void ant_seeks_expire(struct ant_engine *engine);

/* small.c */
/* Whether the neighbour is told of a router or a set of routers. */
bool ant_small_shares(const struct ant_engine *engine, const struct ant_dest *dest,
		      const struct ant_neighbor *neighbor);
void ant_small_change_role(struct ant_engine *engine);
void ant_small_choose_default(struct ant_engine *engine);

#endif
