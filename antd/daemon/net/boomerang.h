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
/* The same on any interface, from and to `own`. One without link addresses needs no neighbour. */
void antd_boomerang_throw(struct antd_instance *instance, ifindex_t ifindex,
			  const struct ipaddr *neighbor, const struct ipaddr *own);

bool antd_is_routable(const struct connected *connected);
/* The first such address of the interface, or NULL. */
const struct connected *antd_routable_address(struct interface *ifp, int af);
/* That, or else another of the router's which a reverse path filter beyond may pass. */
const struct connected *antd_boomerang_address(struct interface *ifp, int af);

#endif
