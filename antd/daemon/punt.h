// SPDX-License-Identifier: GPL-2.0-or-later
#ifndef ANTD_DAEMON_PUNT_H
#define ANTD_DAEMON_PUNT_H

/*
 * On-demand routes. Each range is routed into a tun device; a packet that falls in is held while
 * the engine seeks its route, and sent on once the kernel has it.
 */
#include "lib/frrevent.h"

#include "antd/daemon/net/tun.h"

struct antd_instance;

struct antd_punt {
	struct antd_tun tun;
	int failure;		 /* errno, if it could not be made */
	struct antd_held **held; /* darr, oldest first */
	struct event *t_review, *t_read, *t_held;
};

void antd_punt_start(struct antd_instance *instance);
/* Makes or removes the device, as the settings ask. */
void antd_punt_review(struct antd_instance *instance);
void antd_punt_stop(struct antd_instance *instance);

#endif
