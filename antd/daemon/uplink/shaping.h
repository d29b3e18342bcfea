// SPDX-License-Identifier: GPL-2.0-or-later
/* `ant-routing shape` on an uplink: one shaper on the interface, and one behind an ifb. */
#ifndef ANTD_DAEMON_UPLINK_SHAPING_H
#define ANTD_DAEMON_UPLINK_SHAPING_H

#include "antd/daemon/uplink/state.h"

/* Sets the shapers up, or takes them down. */
void antd_shaping_review(struct antd_provider *provider, bool wanted);
/* Gives them the engine's rates. */
void antd_shaping_follow(struct antd_provider *provider);
/* Removes the devices of an earlier run that this one has no use for. */
void antd_shaping_sweep(struct antd_instance *instance);

#endif
