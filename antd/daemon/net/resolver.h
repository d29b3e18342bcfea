// SPDX-License-Identifier: GPL-2.0-or-later
/* Has the kernel resolve a live neighbour's address anew, where ARP or ND would be slow to. */
#ifndef ANTD_DAEMON_NET_RESOLVER_H
#define ANTD_DAEMON_NET_RESOLVER_H

#include "antd/daemon/core/instance.h"

void antd_resolver_start(struct antd_instance *instance);
void antd_resolver_stop(struct antd_instance *instance);
/* The kernel's news waits until the engine's tick, so that it never wakes the daemon. */
void antd_resolver_review(struct antd_instance *instance);

#endif
