// SPDX-License-Identifier: GPL-2.0-or-later
/* Prefixes: who originates each, and which destination it follows. */
#ifndef ANT_PREFIX_INTERNAL_H
#define ANT_PREFIX_INTERNAL_H

#include "antd/engine/prefix/model.h"
#include "antd/engine/trail/internal.h"

/* state.c */
void ant_prefixes_init(struct ant_engine *engine);
void ant_prefixes_free(struct ant_engine *engine);
void ant_prefixes_add_dest(struct ant_dest *dest);
bool ant_prefixes_need(const struct ant_engine *engine, const struct ant_dest *dest);
void ant_prefixes_drop_dest(struct ant_engine *engine, struct ant_dest *dest);
void ant_prefixes_add_neighbor(struct ant_engine *engine, struct ant_neighbor *neighbor);
void ant_prefixes_drop_neighbor(struct ant_engine *engine, struct ant_neighbor *neighbor);

/* prefix.c */
struct ant_prefix *ant_prefix_get(struct ant_engine *engine, const struct prefix *prefix);
/* Frees the prefix once nothing refers to it. */
void ant_prefix_release(struct ant_engine *engine, struct ant_prefix *prefix);
/* The longest prefix around `address`, of at most `length` bits, that passes the test. */
struct ant_prefix *ant_prefix_longest(const struct ant_engine *engine, const struct prefix *address,
				      int length, bool (*test)(const struct ant_prefix *));
void ant_prefix_encode(struct prefix *prefix, ant_msg_claim *message);
struct prefix ant_prefix_decode(const ant_msg_claim *message);
bool ant_prefix_is_covered(const struct ant_engine *engine, const struct ant_prefix *prefix);

/* route.c */
/* May free the prefix. */
void ant_route_select(struct ant_engine *engine, struct ant_prefix *prefix);
/* Where the prefix goes without a claim; may be NULL. The caller selects its route. */
void ant_route_set_fallback(struct ant_prefix *prefix, struct ant_dest *fallback);
void ant_routes_review(struct ant_engine *engine, struct ant_dest *dest, bool replay);
void ant_routes_tick(struct ant_engine *engine);

/* ipv6.c */
void ant_ipv6_tick(struct ant_engine *engine);
/* The destination that a prefix follows to `original`: the IPv6 one, or that itself. */
ant_dest_id_t ant_ipv6_choose(const struct ant_engine *engine, const struct prefix *prefix,
			      ant_dest_id_t original);

/* log.c */
struct ant_claim *ant_claim_find(const struct ant_engine *engine, const struct ant_dest *origin,
				 const struct prefix *prefix);
/* `origination` is NULL for a withdrawal. */
void ant_claim_record(struct ant_engine *engine, struct ant_dest *origin,
		      const struct prefix *prefix, const struct ant_origination *origination,
		      uint32_t version);
void ant_claim_remove(struct ant_engine *engine, struct ant_claim *claim);
void ant_log_begin_epoch(struct ant_dest *origin, uint64_t epoch);
void ant_log_remove_through(struct ant_engine *engine, struct ant_dest *origin, uint64_t position);

/* originate.c */
void ant_originate_begin(struct ant_engine *engine);
/* `origination` is NULL for a withdrawal. */
void ant_originate(struct ant_engine *engine, const struct prefix *prefix,
		   const struct ant_origination *origination);
void ant_originate_tick(struct ant_engine *engine);
void ant_originate_again(struct ant_engine *engine);
void ant_originate_check_rival(struct ant_engine *engine, uint64_t epoch, uint32_t version);

/* flood.c */
/* A session has begun: every log is sent anew. */
void ant_flood_restart(struct ant_engine *engine, struct ant_neighbor *neighbor);
void ant_flood_spread(struct ant_engine *engine, struct ant_dest *origin);
bool ant_flood_push(struct ant_engine *engine, struct ant_neighbor *neighbor);
void ant_flood_receive(struct ant_engine *engine, struct ant_neighbor *neighbor,
		       const ant_msg_prefix_log *message);
void ant_flood_ask_resend(struct ant_engine *engine, struct ant_dest *origin);
void ant_flood_mark_advert(struct ant_dest *origin, const struct ant_neighbor *neighbor,
			   ant_msg_advert *message);
void ant_flood_tick(struct ant_engine *engine, struct ant_dest *origin);

#endif
