// SPDX-License-Identifier: GPL-2.0-or-later
/* Links: their load, their price, and the cap on control traffic. */
#ifndef ANT_LINK_INTERNAL_H
#define ANT_LINK_INTERNAL_H

#include "antd/engine/internal.h"

/* link.c */
void ant_link_free(struct ant_link *link);
double ant_link_budget_rate(const struct ant_engine *engine, const struct ant_link *link);
/* Bytes that optional traffic may still use; negative when overdrawn. */
double ant_link_budget(const struct ant_engine *engine, struct ant_link *link);
void ant_link_send(struct ant_engine *engine, struct ant_link *link, const struct ipaddr *to,
		   ant_msg_packet *packet, const struct ant_frame *encoded, bool routine);

/* meter.c */
void ant_meter_read(struct ant_engine *engine, struct ant_link *link);
double ant_meter_backlog_bits(const struct ant_engine *engine, const struct ant_link *link);

/* price.c */
void ant_price_update(struct ant_engine *engine, struct ant_neighbor *neighbor, double elapsed);
double ant_link_distance(const struct ant_neighbor *neighbor);
double ant_link_utilization(const struct ant_neighbor *neighbor);
double ant_link_room(const struct ant_neighbor *neighbor);
double ant_link_estimate(const struct ant_engine *engine, const struct ant_neighbor *neighbor);

#endif
