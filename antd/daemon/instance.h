// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts, stops and reconfigures an instance, with all its parts. */
#ifndef ANTD_DAEMON_INSTANCE_H
#define ANTD_DAEMON_INSTANCE_H

#include "antd/daemon/core/instance.h"

/* Creates the instance if need be, and takes over what `settings` points to. */
void antd_instance_configure(const char *vrf_name, const struct antd_settings *settings);
void antd_instance_delete(struct antd_instance *instance);

/* Soon starts, stops or restarts the protocol, as the settings, the VRF and the router id ask. */
void antd_instance_review(struct antd_instance *instance);
/* Stops without telling the neighbours. With `may_return`, flows stay held for the next run. */
void antd_instance_halt(struct antd_instance *instance, const char *obstacle, bool may_return);
void antd_instances_router_id(vrf_id_t vrf_id, struct in_addr router_id);

void antd_vrfs_init(void);
void antd_instances_terminate(void);

#endif
