// SPDX-License-Identifier: GPL-2.0-or-later
/* An interface, and whether it is one of the engine's links. */
#ifndef ANTD_DAEMON_CORE_INTERFACE_H
#define ANTD_DAEMON_CORE_INTERFACE_H

#include "lib/if.h"

#include "antd/daemon/core/instance.h"

struct antd_interface {
	struct interface *ifp;
	struct antd_interface_settings own_settings; /* of the block with its name */
	/* The interface's own settings, with those that a matching pattern adds. */
	struct antd_interface_settings settings;
	const char *status;
	char failure[96];
	bool lacks_descriptor;
	struct event *t_update;
	struct antd_link_net *net;
	/*
	 * The ifindex and VRF that the interface had when the BPF program was attached, or 0. The
	 * program stays attached while the interface is down.
	 */
	ifindex_t hooked;
	vrf_id_t hooked_vrf;

	/* The rest is valid only while the interface is a link, that is while `instance` is set. */
	struct antd_instance *instance;
	uint32_t link_id;
	struct ant_link_config config;
	ant_time_t drained; /* when a shutdown takes effect; 0 without one */

	struct antd_link_counts *counts;
	int tap; /* the sampler's socket where there is no BPF program, or -1 */
	struct antd_bfd *bfd;
};

struct antd_interface *antd_link_find(const struct antd_instance *instance, uint32_t link_id);
/* NULL unless one that is up sends from that address. */
const struct ant_neighbor *antd_link_neighbor(const struct antd_interface *link,
					      const struct ipaddr *address);

#endif
