// SPDX-License-Identifier: GPL-2.0-or-later
#ifndef ANTD_DAEMON_ZEBRA_QUEUE_H
#define ANTD_DAEMON_ZEBRA_QUEUE_H

/*
 * The prefixes whose routes are to be sent to zebra. Only the prefix is queued, and route.c looks
 * its route up when it is sent. So whatever a route depends on can queue it without knowing
 * route.c, and a large table leaves in slices that delay neither hellos nor changes of next hops.
 */
#include "antd/daemon/core/instance.h"

/* A default route that this router has by an uplink: for every source, or as wire/source.h has it.
 */
struct antd_own_default {
	struct prefix prefix;
	struct ant_next_hop hop;
};

struct antd_routes {
	struct prefix_ipv6 *queue; /* darr; large enough for either family */
	/*
	 * How many of the queue's prefixes have been sent, and its length after the last
	 * compaction.
	 */
	size_t sent, compacted;
	void (*send)(struct event *event); /* run, with the instance, when there is work */
	struct event *t_send;

	/*
	 * A gateway's own default route is not antd's to remove, so two halves stand in for it.
	 * They take a detour to another gateway, or else lead to a group of uplinks.
	 */
	bool detours[ANT_FAMILIES];
	uint32_t uplink_groups[ANT_FAMILIES];
	struct antd_own_default *own_defaults; /* darr */
	struct prefix *by_source;	       /* darr: such routes that lead to other routers */
	/* The device into which on-demand ranges are routed; 0 until zebra knows it. */
	ifindex_t trap_ifindex;
	vrf_id_t trap_vrf_id;
};

void antd_routes_touch(struct antd_instance *instance, const struct prefix *prefix);

void antd_routes_set_detour(struct antd_instance *instance, enum ant_family family, bool detours);
/* A `group` of 0 ends that. */
void antd_routes_set_uplinks(struct antd_instance *instance, enum ant_family family,
			     uint32_t group);
void antd_routes_touch_halves(struct antd_instance *instance, enum ant_family family);
/* Takes the darr over. Returns whether it differs from the last. */
bool antd_routes_set_own_defaults(struct antd_instance *instance, struct antd_own_default *own);
/* The first for the prefix, or NULL. */
const struct antd_own_default *antd_routes_own_default(const struct antd_instance *instance,
						       const struct prefix *prefix);

#endif
