// SPDX-License-Identifier: GPL-2.0-or-later
/* Puts the BPF program on the uplinks and on the inside, and tells it which is which. */
#ifndef ANTD_DAEMON_UPLINK_SIDES_H
#define ANTD_DAEMON_UPLINK_SIDES_H

#include "antd/daemon/uplink/state.h"

/* Takes over what an earlier run has left. */
void antd_sides_start(struct antd_instance *instance);
void antd_sides_review(struct antd_instance *instance);
void antd_sides_stop(struct antd_instance *instance);

/* Whether the program has yet to reach some interface on which flows arrive or leave. */
bool antd_sides_are_awaited(const struct antd_instance *instance);
/* NULL if the program is on the uplink or soon will be, or else why it is not. */
const char *antd_sides_obstacle(const struct antd_provider *provider);

#endif
