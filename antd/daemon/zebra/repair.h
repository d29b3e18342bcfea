// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds out which nexthop groups the kernel has dropped. */
#ifndef ANTD_DAEMON_ZEBRA_REPAIR_H
#define ANTD_DAEMON_ZEBRA_REPAIR_H

#include "antd/daemon/core/instance.h"

/* Listens for groups that are deleted, by zebra or by anything else. */
void antd_repair_watch(struct antd_instance *instance);
void antd_repair_unwatch(struct antd_instance *instance);

/* The kernel drops a group silently when its last interface goes down. */
void antd_repair_interface(struct antd_instance *instance, ifindex_t ifindex);
void antd_repair_everything(struct antd_instance *instance);

#endif
