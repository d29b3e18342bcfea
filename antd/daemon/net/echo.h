// SPDX-License-Identifier: GPL-2.0-or-later
/* ICMP echoes, which a neighbour's kernel answers whether or not its antd gets to run. */
#ifndef ANTD_DAEMON_NET_ECHO_H
#define ANTD_DAEMON_NET_ECHO_H

#include "antd/daemon/core/interface.h"

/* The engine's callback, whose `arg` is the instance. */
void antd_echo_send(void *arg, uint32_t link_id, const struct ipaddr *to);
/* Hands the engine the answers that have arrived. An answer does not wake the daemon by itself. */
void antd_echo_poll(struct antd_instance *instance);
void antd_echo_start(struct antd_instance *instance);
void antd_echo_stop(struct antd_instance *instance);

#endif
