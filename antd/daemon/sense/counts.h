// SPDX-License-Identifier: GPL-2.0-or-later
/* The data that went to and came from each neighbour, as the BPF program counts it. */
#ifndef ANTD_DAEMON_SENSE_COUNTS_H
#define ANTD_DAEMON_SENSE_COUNTS_H

#include "lib/json.h"

#include "antd/daemon/bpf/maps.h"
#include "antd/daemon/core/interface.h"
#include "antd/daemon/net/socket.h"

void antd_counts_start(struct antd_instance *instance);
void antd_counts_attach(struct antd_interface *link);
void antd_counts_detach(struct antd_interface *link);

/*
 * Learns from a neighbour's control packet which MAC addresses its data will have. Returns true if
 * they are new.
 */
bool antd_counts_hear(struct antd_interface *link, const struct antd_datagram *datagram);
/* What the BPF program knows the neighbour by, or NULL. */
const struct antd_bpf_pair *antd_counts_pair(const struct antd_interface *link,
					     const struct ipaddr *neighbor);
/* Where the program counts its data, or ANTD_BPF_PLACES. */
uint32_t antd_counts_place(const struct antd_interface *link, const struct ipaddr *neighbor);

/* The engine's callbacks. */
bool antd_counts_sent(void *instance, uint32_t link_id, const struct ipaddr *neighbor,
		      struct ant_counts *counts);
bool antd_counts_received(void *instance, uint32_t link_id, const struct ipaddr *neighbor,
			  const uint8_t *data, size_t length, struct ant_counts *counts);

/* For reports. False if the neighbour is not counted. */
bool antd_counts_of(const struct antd_interface *link, const struct ipaddr *neighbor,
		    struct ant_counts *sent, struct ant_counts *received);
/* The packets that came in on a link and left on one. False if they are not counted. */
bool antd_counts_forwarded(const struct antd_instance *instance, enum ant_family family,
			   struct ant_forwarded *forwarded);

/* NULL if the link's data is counted, or else why it is not. */
const char *antd_counts_obstacle(const struct antd_interface *link);
void antd_counts_warn(const struct antd_instance *instance, json_object *warnings);

#endif
