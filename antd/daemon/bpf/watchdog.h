// SPDX-License-Identifier: GPL-2.0-or-later
/* Has the kernel time the neighbours' hellos, so that only a late one wakes the daemon. */
#ifndef ANTD_DAEMON_BPF_WATCHDOG_H
#define ANTD_DAEMON_BPF_WATCHDOG_H

#include "antd/daemon/core/instance.h"

void antd_watchdog_start(struct antd_instance *instance);
void antd_watchdog_stop(struct antd_instance *instance);

/* The engine's `watch`. Where that fails, the engine's own timers do the work. */
bool antd_watchdog_set(void *instance, uint32_t link_id, const struct ipaddr *neighbor,
		       ant_time_t gap);

#endif
