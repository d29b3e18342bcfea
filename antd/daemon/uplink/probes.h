// SPDX-License-Identifier: GPL-2.0-or-later
/* Carries the pings and boomerangs of the engine through the uplinks. */
#ifndef ANTD_DAEMON_UPLINK_PROBES_H
#define ANTD_DAEMON_UPLINK_PROBES_H

#include "antd/daemon/uplink/state.h"

/* Opens or closes the socket, as the uplink's route for the family calls for. */
void antd_probes_review(struct antd_service *service, bool wanted);
/* What the BPF program has counted. False without one. */
bool antd_probes_tally(const struct antd_service *service, struct antd_bpf_tally *tally);

/* The engine's callbacks. */
void antd_probes_ping(void *instance, uint32_t link_id, const struct ipaddr *to, ant_time_t stamp);
bool antd_probes_read_signs(void *instance, uint32_t link_id, enum ant_family family,
			    struct ant_signs *signs);
void antd_probes_boomerang(struct antd_instance *instance, uint32_t link_id,
			   enum ant_family family);

#endif
