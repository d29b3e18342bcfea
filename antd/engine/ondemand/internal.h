// SPDX-License-Identifier: GPL-2.0-or-later
/* On-demand routes and small routers. */
#ifndef ANT_ONDEMAND_INTERNAL_H
#define ANT_ONDEMAND_INTERNAL_H

#include "antd/engine/ondemand/model.h"
#include "antd/engine/prefix/internal.h"

/* demand.c */
void ant_ondemand_init(struct ant_engine *engine);
void ant_ondemand_free(struct ant_engine *engine);
void ant_ondemand_drop_dest(struct ant_dest *dest);
void ant_ondemand_drop_neighbor(struct ant_engine *engine, const struct ant_neighbor *neighbor);
/* A session has begun. */
void ant_ondemand_restart(struct ant_engine *engine, const struct ant_neighbor *neighbor);
/* The trail of a prefix, created and marked as wanted; NULL at the limit. */
struct ant_dest *ant_sought_open(struct ant_engine *engine, const struct prefix *prefix);
void ant_sought_subscribe(struct ant_engine *engine, struct ant_dest *dest,
			  struct ant_neighbor *neighbor);
/* Traffic keeps a trail alive. */
void ant_sought_use(const struct ant_engine *engine, struct ant_dest *dest);
void ant_sought_update(struct ant_engine *engine, struct ant_dest *dest);
/* False if the advert offers a trail that this router does not want. */
bool ant_sought_accepts(struct ant_engine *engine, struct ant_dest *dest,
			struct ant_neighbor *neighbor, const ant_msg_advert *message);
bool ant_sought_is_offered(const struct ant_dest *dest, const struct ant_neighbor *neighbor);
void ant_sought_mark_advert(const struct ant_dest *dest, const struct ant_neighbor *neighbor,
			    ant_msg_advert *message, ant_msg_claim *prefix);

/* seek.c */
bool ant_seek_start(struct ant_engine *engine, const struct prefix *address, uint8_t least_length);
void ant_seek_receive(struct ant_engine *engine, struct ant_neighbor *neighbor,
		      const ant_msg_seek *message);
bool ant_seeks_want(const struct ant_engine *engine, const struct prefix *prefix);
void ant_seeks_answer(struct ant_engine *engine, struct ant_dest *dest);
void ant_seeks_expire(struct ant_engine *engine);

/* small.c */
void ant_small_change_role(struct ant_engine *engine);
void ant_small_choose_default(struct ant_engine *engine);

#endif
