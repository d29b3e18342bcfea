// SPDX-License-Identifier: GPL-2.0-or-later
/* Path checks: is a neighbour that answers hellos also a way for data? */
#ifndef ANT_CHECK_INTERNAL_H
#define ANT_CHECK_INTERNAL_H

#include "antd/engine/check/model.h"
#include "antd/engine/neighbor/internal.h"

/* check.c */
void ant_checks_init(struct ant_engine *engine);
void ant_checks_free(struct ant_engine *engine);
void ant_checks_add_neighbor(struct ant_neighbor *neighbor);
void ant_checks_drop_neighbor(struct ant_neighbor *neighbor);
/* A session has begun. */
void ant_checks_restart(struct ant_neighbor *neighbor);
/* Why the neighbour is only a last resort, or NULL. `transit`: the data is not for it. */
const char *ant_checks_doubt(const struct ant_neighbor *neighbor, bool transit, bool ipv6_only);
/* Whether the link's cap on control traffic, stretched by so many seconds, lets an ant go. */
bool ant_checks_may_send(struct ant_engine *engine, struct ant_link *link, double credit);

/* size.c */
void ant_size_introduce(struct ant_neighbor *neighbor, uint32_t mtu);
void ant_size_tick(struct ant_engine *engine);
/* Takes a packet that has a `check`. Such packets have no number in their session. */
void ant_size_receive(struct ant_engine *engine, struct ant_link *link,
		      const ant_msg_packet *packet);

/* train.c */
void ant_train_introduce(struct ant_neighbor *neighbor, uint32_t longest);
void ant_trains_tick(struct ant_engine *engine);
/* Takes a packet that has a `train`. Such packets have no number in their session. */
void ant_train_receive(struct ant_engine *engine, struct ant_link *link,
		       const ant_msg_packet *packet, ant_time_t arrived);

/* transit.c */
/* Data that the neighbour should forward has just left for it. */
void ant_transit_offer(struct ant_neighbor *neighbor, enum ant_family family);
void ant_transit_receive(struct ant_engine *engine, struct ant_neighbor *neighbor, uint32_t bits,
			 bool newest);
void ant_transit_tick(struct ant_engine *engine, bool routes_ipv4, bool routes_ipv6);
/* Whether IPv6 needs trails of its own to go round this router. */
bool ant_transit_stops_only_ipv6(const struct ant_neighbor *neighbor);

/* firewall.c */
void ant_firewall_offered(const struct ant_engine *engine, struct ant_neighbor *neighbor,
			  enum ant_family family);
void ant_firewall_tick(struct ant_engine *engine, enum ant_family family);

#endif
