// SPDX-License-Identifier: GPL-2.0-or-later
/* Runs an instance's engine on the event loop. */
#ifndef ANTD_DAEMON_DRIVER_H
#define ANTD_DAEMON_DRIVER_H

#include "antd/daemon/core/instance.h"

void antd_driver_init(const struct ant_callbacks *callbacks);
void antd_driver_start(struct antd_instance *instance, uint32_t router_id);
void antd_driver_stop(struct antd_instance *instance);
/* Does what is due at the engine's deadline, or when the watchdog has timed out. */
void antd_driver_run(struct antd_instance *instance, bool timed_out);

#endif
