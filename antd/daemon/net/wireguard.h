// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads the endpoints of a WireGuard interface's peers, and its mark. */
#ifndef ANTD_DAEMON_NET_WIREGUARD_H
#define ANTD_DAEMON_NET_WIREGUARD_H

#include "antd/daemon/net/tunnel.h"

void antd_wireguard_read(const struct antd_interface *link, struct antd_tunnel *tunnel);

#endif
