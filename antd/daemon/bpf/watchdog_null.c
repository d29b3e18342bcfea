// SPDX-License-Identifier: GPL-2.0-or-later
/* In place of watchdog.c, in a build without BPF. */
#include <zebra.h>

#include "antd/daemon/bpf/watchdog.h"

void antd_watchdog_start(struct antd_instance *instance)
{
}

void antd_watchdog_stop(struct antd_instance *instance)
{
}

bool antd_watchdog_set(void *instance, uint32_t link_id, const struct ipaddr *neighbor,
		       ant_time_t gap)
{
	return false;
}
