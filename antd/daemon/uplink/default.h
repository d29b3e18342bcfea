// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads a default route out of one of the kernel's messages. */
#ifndef ANTD_DAEMON_UPLINK_DEFAULT_H
#define ANTD_DAEMON_UPLINK_DEFAULT_H

#include "lib/if.h"

#include "antd/engine/base/types.h"

#define ANTD_RTPROT 199
/* A route's metric leaves room below it for the distance, which orders zebra's routes. */
#define ANTD_DISTANCE_BITS 8

struct nlmsghdr;

/* One next hop of a default route that is not antd's. */
struct antd_default {
	enum ant_family family;
	ifindex_t ifindex;
	struct ipaddr gateway; /* none on a point-to-point device */
	struct prefix source;  /* of length 0 if it is for every source */
	uint64_t metric;       /* the kernel uses the lowest */
};

/*
 * Appends its next hops to the darr, if it is a default route of that table. Those of FRR's daemons
 * are left out, unless they have a source: zebra tells of them.
 */
void antd_default_parse(const struct nlmsghdr *message, uint32_t table, struct antd_default **hops);

#endif
