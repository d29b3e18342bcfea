// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds the far end of an opaque tunnel, once a route has led its packets into it. */
#ifndef ANTD_DAEMON_NET_RECURSION_H
#define ANTD_DAEMON_NET_RECURSION_H

#include "antd/daemon/net/tunnel.h"

/* Looks at what leaves on the link for the next few seconds. */
void antd_recursion_watch(struct antd_interface *link);
/* A neighbour on the link has failed. True if that proves a far end. */
bool antd_recursion_confirm(struct antd_interface *link);
/* Adds those that were proved. */
void antd_recursion_far_ends(const struct antd_interface *link, struct antd_tunnel *tunnel);
void antd_recursion_stop(struct antd_interface *link);

#endif
