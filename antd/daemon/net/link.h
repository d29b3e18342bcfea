// SPDX-License-Identifier: GPL-2.0-or-later
/* This folder's part of an interface. */
#ifndef ANTD_DAEMON_NET_LINK_H
#define ANTD_DAEMON_NET_LINK_H

#include "antd/daemon/core/interface.h"

struct antd_port {
	int fd;
	int routine_fd, beacon_fd; /* or -1 */
	struct ipaddr group;
	bool priority;
	ant_time_t crowded_until;
	struct event *t_read, *t_routine;
	struct antd_interface *link; /* NULL while closed */
};

/* A run of failed sends to one address. Those to others may succeed meanwhile. */
struct antd_failure {
	struct ipaddr to;
	int error; /* 0 without a run */
	ant_time_t first, last;
};

struct antd_link_net {
	struct antd_failure failure;
	struct antd_recursion *recursion; /* NULL until the link is watched */
	struct antd_port port;
	bool heard_only_ipv4;
	ant_time_t heard_off_link;
	const char *key_trouble;
	struct event *t_keys;
};

#endif
