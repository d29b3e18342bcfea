// SPDX-License-Identifier: GPL-2.0-or-later
/* An interface, and whether it is one of the engine's links. */
#ifndef ANTD_DAEMON_CORE_INTERFACE_H
#define ANTD_DAEMON_CORE_INTERFACE_H

#include "lib/if.h"

#include "antd/daemon/core/instance.h"
#include "antd/daemon/zebra/bfd.h"

enum {
	ANTD_IPV4,
	ANTD_IPV6,
	ANTD_FAMILIES
};

struct antd_port {
	int fd;
	int routine_fd; /* or -1 */
	bool priority;
	ant_time_t crowded_until;
	struct event *t_read, *t_routine;
	struct antd_interface *link; /* NULL while closed */
};

struct antd_interface {
	struct interface *ifp;
	struct antd_interface_settings settings;
	const char *status;
	char failure[96];
	struct event *t_update;

	/* The rest holds only while the interface is a link, that is while `instance` is set. */
	struct antd_instance *instance;
	uint32_t link_id;
	struct ant_link_config config;
	struct antd_port ports[ANTD_FAMILIES];
	bool heard_only_ipv4;
	ant_time_t drained; /* when a shutdown takes effect; 0 without one */
	ant_time_t heard_off_link;

	struct antd_link_sensor *sensor;
	int tap; /* the sampler's socket, or -1 */
	struct antd_bfd bfd;
	const char *key_trouble;
	struct event *t_keys;
};

struct antd_interface *antd_link_find(const struct antd_instance *instance, uint32_t link_id);

/* Takes over what `settings` points to. */
void antd_interface_configure(struct interface *ifp,
			      const struct antd_interface_settings *settings);
/* Soon starts, stops or changes the link, as the settings and the interface's state ask. */
void antd_interface_review(struct interface *ifp);
/* The same at once, for a whole VRF. */
void antd_interfaces_update(struct vrf *vrf);

void antd_interfaces_init(void);

#endif
