// SPDX-License-Identifier: GPL-2.0-or-later
/* Trails: the safe next hops to each destination, and their weights. */
#ifndef ANT_TRAIL_INTERNAL_H
#define ANT_TRAIL_INTERNAL_H

#include "antd/engine/internal.h"

/* dest.c */
/* Creates it if need be; NULL at the limit. */
struct ant_dest *ant_dest_get(struct ant_engine *engine, ant_dest_id_t id);
void ant_dest_free(struct ant_engine *engine, struct ant_dest *dest);
/* Hints for a walk: fetch a destination into the cache, and a step later its hops. */
void ant_dest_prefetch(const struct ant_dest *dest);
void ant_hops_prefetch(const struct ant_engine *engine, const struct ant_dest *dest);
void ant_dest_touch(struct ant_engine *engine, struct ant_dest *dest);
void ant_dests_touch(struct ant_engine *engine);
void ant_dests_add_slot(struct ant_engine *engine, uint32_t slot);
void ant_dests_clear_slot(struct ant_engine *engine, uint32_t slot);
void ant_dests_expire(struct ant_engine *engine);
bool ant_dest_is_long_gone(const struct ant_engine *engine, const struct ant_dest *dest);

/* hop.c */
bool ant_label_below(struct ant_label a, struct ant_label b);
double ant_path_quality(double delivery, double delay);
double ant_hop_distance(const struct ant_dest *dest, const struct ant_neighbor *neighbor);
double ant_hop_delivery(const struct ant_dest *dest, const struct ant_neighbor *neighbor);
enum ant_reach ant_hop_reach(const struct ant_engine *engine, const struct ant_dest *dest,
			     const struct ant_neighbor *neighbor);
/* As good a way as the destination has, whether or not it is safe. */
bool ant_hop_is_sound(const struct ant_engine *engine, const struct ant_dest *dest,
		      const struct ant_neighbor *neighbor);
/* Sound and safe: it may carry traffic. */
bool ant_hop_is_usable(const struct ant_engine *engine, const struct ant_dest *dest,
		       const struct ant_neighbor *neighbor);
struct ant_neighbor *ant_hop_nearest(const struct ant_engine *engine, const struct ant_dest *dest);
struct ant_neighbor *ant_hop_least_loaded(const struct ant_engine *engine,
					  const struct ant_dest *dest);

/* trail.c */
void ant_trail_update(struct ant_engine *engine, struct ant_dest *dest);
void ant_trail_learn_sequence(struct ant_engine *engine, struct ant_dest *dest, uint32_t sequence);

/* request.c */
void ant_request_receive(struct ant_engine *engine, const ant_msg_request *message);
/* Asks an unsafe neighbour to become safe, so that traffic can be shifted to it. */
void ant_request_wish(struct ant_engine *engine, struct ant_dest *dest,
		      struct ant_neighbor *neighbor);
/* The same if there is no second safe hop, so that a failure will need no message. */
void ant_request_spare(struct ant_engine *engine, struct ant_dest *dest,
		       struct ant_neighbor *neighbor);
void ant_request_repair(struct ant_engine *engine, struct ant_dest *dest);
void ant_requests_pass_on(struct ant_engine *engine, struct ant_dest *dest);
/* Whether a hop with this label would keep this router from meeting one. */
bool ant_requests_need_room(const struct ant_dest *dest, struct ant_label label);
/* Forgets those that are met or old. True if an urgent one was met. */
bool ant_requests_retire(struct ant_engine *engine, struct ant_dest *dest);

/* advert.c */
void ant_advert_queue(struct ant_engine *engine, struct ant_dest *dest,
		      struct ant_neighbor *neighbor, bool urgent);
void ant_advert_spread(struct ant_engine *engine, struct ant_dest *dest, bool urgent);
void ant_advert_receive(struct ant_engine *engine, struct ant_neighbor *neighbor,
			const ant_msg_advert *message);
/* Moves queued adverts and requests into the channel. False if there were none. */
bool ant_adverts_push(struct ant_engine *engine, struct ant_neighbor *neighbor);

/* split.c */
void ant_split_update(struct ant_engine *engine, struct ant_dest *dest);
/* Takes one optional change from the budget, if there is one left. */
bool ant_split_is_affordable(struct ant_engine *engine);

/* standby.c */
/* Takes on a standby hop, or dismisses one that has become dear. */
void ant_standby_tick(struct ant_engine *engine, struct ant_dest *dest);
/* Drops one that is unsafe, unneeded or in the way. */
void ant_standby_review(struct ant_engine *engine, struct ant_dest *dest);

/* install.c */
/* An address at either end of its link has changed. The caller touches the destinations. */
void ant_install_renew(struct ant_engine *engine, const struct ant_neighbor *neighbor);
void ant_install_update(struct ant_engine *engine, struct ant_dest *dest);

#endif
