// SPDX-License-Identifier: GPL-2.0-or-later
/* Asks the kernel where a tunnel's own packets go. */
#ifndef ANTD_DAEMON_NET_TUNNEL_H
#define ANTD_DAEMON_NET_TUNNEL_H

#include "antd/daemon/core/interface.h"

struct antd_tunnel {
	struct prefix *far_ends; /* darr of host prefixes */
	uint32_t mark;		 /* of its packets */
	ifindex_t underlay;	 /* the interface to which it is bound, or 0 */
	bool known;		 /* of a kind whose far ends the kernel tells */
	bool opaque;		 /* it may be a tunnel, but the kernel cannot say where to */
};

/* Any other link has no far ends; nor has a tunnel whose packets leave in another namespace. */
void antd_tunnel_read(const struct antd_interface *link, struct antd_tunnel *tunnel);
/* `size` tells the family. Anything but a new unicast address is ignored. */
void antd_tunnel_add_end(struct antd_tunnel *tunnel, const void *address, size_t size);
/* Finds the length of the route to it, -1 if none. False if that is not in the VRF's table. */
bool antd_tunnel_lookup(const struct antd_interface *link, const struct antd_tunnel *tunnel,
			const struct prefix *far_end, int *length);

#endif
