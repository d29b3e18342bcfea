// SPDX-License-Identifier: GPL-2.0-or-later
#ifndef ANTD_DAEMON_ZEBRA_ROUTE_H
#define ANTD_DAEMON_ZEBRA_ROUTE_H

/* Decides what route each queued prefix gets, and sends that to zebra. */
#include "antd/engine/engine.h"

struct antd_instance;

void antd_routes_changed(void *instance, const struct prefix *prefix,
			 const struct ant_route *route);
void antd_routes_flush(void *arg);
/* Sends every route again, after a change of policy. */
void antd_routes_resend(struct antd_instance *instance);
/* With an `ifindex` of 0 there is no such device. The caller has the ranges' routes sent again. */
void antd_routes_set_trap(struct antd_instance *instance, vrf_id_t vrf_id, ifindex_t ifindex);
void antd_routes_start(struct antd_instance *instance);
/* Removes every route, at once. */
void antd_routes_stop(struct antd_instance *instance);

/* Whether `distribute-list ... in` lets the prefix be installed. */
bool antd_routes_admit(const struct antd_instance *instance, const struct prefix *prefix);
/* The destination has new next hops, and routes that cannot share its group must name them. */
void antd_routes_follow_path(struct antd_instance *instance, ant_dest_id_t dest);

#endif
