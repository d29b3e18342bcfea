// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Routes a family by several uplinks of this router. The group in the kernel changes only when an
 * uplink comes or goes, and the BPF program places each flow (steer/choose.bpf.h).
 */
#ifndef ANTD_DAEMON_UPLINK_CHOICE_H
#define ANTD_DAEMON_UPLINK_CHOICE_H

#include "antd/daemon/uplink/state.h"

void antd_choice_start(struct antd_instance *instance);
/* Follows the engine. With `thorough` it also checks the kernel, and tries again what failed. */
void antd_choice_review(struct antd_instance *instance, enum ant_family family, bool thorough);
/* zebra has answered for the group, or has had to make it anew. */
void antd_choice_confirm(struct antd_instance *instance, enum ant_family family, bool installed);
void antd_choice_stop(struct antd_instance *instance);

#endif
