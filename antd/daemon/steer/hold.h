// SPDX-License-Identifier: GPL-2.0-or-later
/* Tells the BPF program by which links it can reach each neighbour that flows may be held on. */
#ifndef ANTD_DAEMON_STEER_HOLD_H
#define ANTD_DAEMON_STEER_HOLD_H

#include "antd/daemon/steer/state.h"

/* Keeps what the last run wrote for this target, until the new one has resumed. */
void antd_hold_inherit(struct antd_instance *instance, const struct antd_bpf_target *target);
void antd_hold_review(struct antd_instance *instance);
/* The router's daemon has gone, but may be back soon. */
void antd_hold_wait_for(struct antd_instance *instance, uint32_t router_id);
void antd_hold_stop(struct antd_instance *instance);

/* NULL if flows can be held on every neighbour, or else why not. */
const char *antd_hold_obstacle(const struct antd_instance *instance);

#endif
