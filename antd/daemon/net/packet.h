// SPDX-License-Identifier: GPL-2.0-or-later
/* Packet sockets, without link headers. */
#ifndef ANTD_DAEMON_NET_PACKET_H
#define ANTD_DAEMON_NET_PACKET_H

#include <linux/filter.h>

#include "lib/if.h"

/* Each returns -1 on failure. */
int antd_packet_socket(vrf_id_t vrf_id);
/* One that gets a copy of what crosses the interface and passes the filter. */
int antd_packet_tap(const struct interface *ifp, const struct sock_fprog *filter);
/* Closes it a little later, because that takes long. */
void antd_packet_close(int fd);

#endif
