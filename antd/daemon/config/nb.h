// SPDX-License-Identifier: GPL-2.0-or-later
/* The northbound: frr-antd.yang, served to mgmtd. */
#ifndef ANTD_DAEMON_CONFIG_NB_H
#define ANTD_DAEMON_CONFIG_NB_H

#include "lib/northbound.h"

#include "antd/daemon/core/xpaths.h"

extern const struct frr_yang_module_info frr_antd_info;

void antd_nb_serve(const char *xpath, struct nb_callbacks callbacks);
void antd_nb_apply_instances(struct nb_cb_apply_finish_args *args);
void antd_nb_apply_interface(struct nb_cb_apply_finish_args *args);
void antd_nb_state_init(void);

void antd_nb_notify_neighbor(const char *vrf_name, const char *interface, struct in_addr router_id,
			     const char *state, const char *reason);

void antd_nb_init(void);

#endif
