// SPDX-License-Identifier: GPL-2.0-or-later
/* Prefixes: who originates each, and which destination it follows. */
#ifndef ANT_PREFIX_INTERNAL_H
#define ANT_PREFIX_INTERNAL_H

#include "antd/engine/internal.h"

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
void ant_prefixes_free(struct ant_engine *engine);

/* route.c */
/* May free the prefix. */
void ant_route_select(struct ant_engine *engine, struct ant_prefix *prefix);
void ant_routes_review(struct ant_engine *engine, struct ant_dest *dest, bool replay);
void ant_routes_tick(struct ant_engine *engine);

/* twin.c */
void ant_twins_tick(struct ant_engine *engine);
/* The destination that a prefix follows to `original`: its twin, or itself. */
ant_dest_id_t ant_twin_choose(const struct ant_engine *engine, const struct prefix *prefix,
			      ant_dest_id_t original);

/* catalog.c */
struct ant_claim *ant_claim_find(const struct ant_engine *engine, const struct ant_dest *origin,
				 const struct prefix *prefix);
/* `origination` is NULL for a withdrawal. */
void ant_claim_record(struct ant_engine *engine, struct ant_dest *origin,
		      const struct prefix *prefix, const struct ant_origination *origination,
		      uint32_t version);
void ant_claim_remove(struct ant_engine *engine, struct ant_claim *claim);
void ant_catalog_begin_epoch(struct ant_dest *origin, uint64_t epoch);
void ant_catalog_remove_through(struct ant_engine *engine, struct ant_dest *origin,
				uint64_t position);

/* originate.c */
void ant_originate_begin(struct ant_engine *engine);
void ant_originate_tick(struct ant_engine *engine);
void ant_originate_again(struct ant_engine *engine);
void ant_originate_check_rival(struct ant_engine *engine, uint64_t epoch, uint32_t version);

/* flood.c */
void ant_flood_queue(struct ant_engine *engine, struct ant_dest *origin,
		     struct ant_neighbor *neighbor);
void ant_flood_spread(struct ant_engine *engine, struct ant_dest *origin);
bool ant_flood_push(struct ant_engine *engine, struct ant_neighbor *neighbor);
void ant_flood_receive(struct ant_engine *engine, struct ant_neighbor *neighbor,
		       const ant_msg_catalog *message);
void ant_flood_ask_resend(struct ant_engine *engine, struct ant_dest *origin);
void ant_flood_tick(struct ant_engine *engine, struct ant_dest *origin);

#endif
