// SPDX-License-Identifier: GPL-2.0-or-later
#ifndef ANTD_DAEMON_ZEBRA_ROUTE_H
#define ANTD_DAEMON_ZEBRA_ROUTE_H

/*
 * Sends routes to zebra. Only the prefix is queued, and its route is looked up when its turn comes,
 * so a large table leaves in slices that hold up neither hellos nor changes of next hops.
 */
#include "antd/engine/engine.h"

struct antd_instance;

struct antd_routes {
	struct prefix_ipv6 *queue; /* darr; large enough for either family */
	size_t sent, compacted;	   /* the second is its length after the last compaction */
	struct event *t_send;
};

void antd_routes_changed(void *instance, const struct prefix *prefix,
			 const struct ant_route *route);
void antd_routes_flush(void *arg);
void antd_routes_touch(struct antd_instance *instance, const struct prefix *prefix);
/* The two routes that stand in for the default route while the uplink is dead. */
void antd_routes_touch_halves(struct antd_instance *instance, int family);
/* Sends every route again, after a change of policy. */
void antd_routes_resend(struct antd_instance *instance);
void antd_routes_start(struct antd_instance *instance);
/* Removes every route, at once. */
void antd_routes_stop(struct antd_instance *instance);

/* Whether `distribute-list ... in` lets the prefix be installed. */
bool antd_routes_admit(const struct antd_instance *instance, const struct prefix *prefix);

#endif
