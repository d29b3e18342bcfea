// SPDX-License-Identifier: GPL-2.0-or-later
#ifndef ANTD_DAEMON_ZEBRA_QUEUE_H
#define ANTD_DAEMON_ZEBRA_QUEUE_H

/*
 * The prefixes whose routes are to be sent to zebra. Only the prefix is queued, and route.c looks
 * its route up when it is sent. So whatever a route depends on can queue it without knowing
 * route.c, and a large table leaves in slices that delay neither hellos nor changes of next hops.
 */
#include "antd/daemon/core/instance.h"

struct antd_routes {
	struct prefix_ipv6 *queue;	   /* darr; large enough for either family */
	size_t sent, compacted;		   /* the second is its length after the last compaction */
	void (*send)(struct event *event); /* run, with the instance, when there is work */
	struct event *t_send;

	bool uplink_dead[2]; /* for IPv4 and IPv6 */
	/* The device into which on-demand ranges are routed; 0 until zebra knows it. */
	ifindex_t trap_ifindex;
	vrf_id_t trap_vrf_id;
};

void antd_routes_touch(struct antd_instance *instance, const struct prefix *prefix);

/* While the uplink is dead, two halves stand in for another gateway's default route. */
void antd_routes_set_uplink_dead(struct antd_instance *instance, int family, bool dead);

static inline bool antd_routes_uplink_is_dead(const struct antd_instance *instance, int family)
{
	return instance->routes->uplink_dead[family == AF_INET6];
}

#endif
