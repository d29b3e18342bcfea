// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The kernel checks a packet against the link that it chose itself. If the flow is held on a link
 * with a smaller MTU, the ICMP error for that must come from antd (RFC 1191, RFC 8201).
 */
#ifndef ANTD_DAEMON_STEER_OVERSIZE_H
#define ANTD_DAEMON_STEER_OVERSIZE_H

#include "antd/daemon/steer/state.h"

void antd_oversize_start(struct antd_instance *instance);
void antd_oversize_stop(struct antd_instance *instance);

#endif
