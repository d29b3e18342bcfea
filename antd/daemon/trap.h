// SPDX-License-Identifier: GPL-2.0-or-later
#ifndef ANTD_DAEMON_TRAP_H
#define ANTD_DAEMON_TRAP_H

/*
 * On-demand routes. Each range is routed into a tun device; a packet that falls in waits while
 * the engine seeks its route, and is sent on once the kernel has it.
 */
#include "lib/frrevent.h"

#include "antd/daemon/net/tun.h"

struct antd_instance;

struct antd_trap {
	struct antd_tun tun;
	int failure;		       /* errno, if it could not be made */
	struct antd_waiting **waiting; /* darr, oldest first */
	struct event *t_review, *t_read, *t_check;
};

void antd_trap_start(struct antd_instance *instance);
/* Makes or removes the device, as the settings ask. */
void antd_trap_review(struct antd_instance *instance);
void antd_trap_stop(struct antd_instance *instance);

#endif
