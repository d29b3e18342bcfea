// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Boomerang ants: bare IP headers, from and to this router, that a neighbour's kernel must forward.
 */
#ifndef ANTD_DAEMON_NET_BOOMERANG_H
#define ANTD_DAEMON_NET_BOOMERANG_H

#include "antd/daemon/core/interface.h"

void antd_boomerang_start(struct antd_instance *instance);
void antd_boomerang_stop(struct antd_instance *instance);
void antd_boomerang_send(const struct antd_interface *link, const struct ipaddr *neighbor,
			 enum ant_family family);
/*
 * Sends a boomerang on any interface, with `own` as its source and destination. On an interface
 * without link-layer addresses, `neighbor` is not needed.
 */
void antd_boomerang_throw(struct antd_instance *instance, ifindex_t ifindex,
			  const struct ipaddr *neighbor, const struct ipaddr *own);

bool antd_is_routable(const struct connected *connected);
/* The first such address of the interface, or NULL. */
const struct connected *antd_routable_address(struct interface *ifp, int af);
/*
 * Returns such an address of the interface, or else another address of the router's that the
 * neighbour's reverse path filter may accept.
 */
const struct connected *antd_boomerang_address(struct interface *ifp, int af);

#endif
