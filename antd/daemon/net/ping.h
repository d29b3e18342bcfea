// SPDX-License-Identifier: GPL-2.0-or-later
/* ICMP echo through one interface. */
#ifndef ANTD_DAEMON_NET_PING_H
#define ANTD_DAEMON_NET_PING_H

#include "lib/if.h"
#include "lib/ipaddr.h"

/* -1, with errno set, on failure. */
/* An `ifindex` of 0 stands for the whole VRF. */
int antd_ping_open(vrf_id_t vrf_id, ifindex_t ifindex, int family);
/* Any ICMP message, whose checksum it fills in. */
void antd_icmp_send(int fd, const struct ipaddr *to, void *message, size_t length);
void antd_ping_send(int fd, const struct ipaddr *to, uint32_t token);
/* Takes the waiting replies. True if one of them had the token. */
bool antd_ping_answered(int fd, int family, uint32_t token);

#endif
