// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The kernel heeds the hash that the BPF program sets only under fib_multipath_hash_policy 1. antd
 * sets that while it chooses among uplinks. A file remembers the policy before, through a crash
 * too.
 */
#ifndef ANTD_DAEMON_UPLINK_HASHING_H
#define ANTD_DAEMON_UPLINK_HASHING_H

#include "antd/daemon/uplink/state.h"

/* Returns whether the policy is now the one that is needed. */
bool antd_hashing_claim(struct antd_instance *instance, enum ant_family family);
void antd_hashing_release(struct antd_instance *instance, enum ant_family family);

#endif
