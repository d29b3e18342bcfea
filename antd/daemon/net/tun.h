// SPDX-License-Identifier: GPL-2.0-or-later
/* The device into which packets without a route fall, and the way back out. */
#ifndef ANTD_DAEMON_NET_TUN_H
#define ANTD_DAEMON_NET_TUN_H

#include "lib/prefix.h"
#include "lib/vrf.h"

struct mnl_socket;

struct antd_tun {
	int fd; /* 0 while closed */
	ifindex_t ifindex;
	int raw[2]; /* for IPv4 and IPv6; -1 where the kernel lacks the family */
};

/* False, with errno set, on failure. The device is made in the VRF's namespace. */
bool antd_tun_open(struct antd_tun *tun, const struct vrf *vrf);
void antd_tun_close(struct antd_tun *tun);

/* Whether the kernel now routes the address anywhere but into the device. */
bool antd_tun_is_bypassed(const struct antd_tun *tun, struct mnl_socket *netlink,
			  const struct vrf *vrf, const struct prefix *address);
bool antd_tun_send_on(const struct antd_tun *tun, const struct prefix *address,
		      const uint8_t *packet, size_t length);

#endif
