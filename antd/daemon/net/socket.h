// SPDX-License-Identifier: GPL-2.0-or-later
/* The protocol's UDP sockets, each of which is for one link. */
#ifndef ANTD_DAEMON_NET_SOCKET_H
#define ANTD_DAEMON_NET_SOCKET_H

#include "lib/if.h"
#include "lib/ipaddr.h"

#include "antd/engine/engine.h"

/* The port and the groups are those that RFC 4727 sets aside for experiments. */
#define ANTD_UDP_PORT 1021
/* Beacons have their own port, so that they can wait in a socket that does not wake the daemon. */
#define ANTD_BEACON_PORT 1022
#define ANTD_GROUP_IPV4 "224.0.0.254"
#define ANTD_GROUP_IPV6 "ff02::114"
#define ANTD_HOP_LIMIT 255
/*
 * RFC 3692 sets this protocol number aside for experiments. No firewall rule about ports, TCP, UDP
 * or ICMP matches it.
 */
#define ANTD_BOOMERANG_PROTOCOL 253

struct antd_datagram {
	struct ipaddr from;
	/* Its hop limit is still 255, so no router has forwarded it (RFC 5082). */
	bool on_link;
	ifindex_t ifindex;  /* only from an echo socket */
	ant_time_t arrived; /* in the kernel */
	size_t length;
	uint8_t data[2048]; /* only padding lies beyond */
};

#define ANTD_BATCH_SIZE 32

struct antd_batch {
	size_t count;
	struct antd_datagram datagrams[ANTD_BATCH_SIZE];
};

struct ipaddr antd_socket_group(int family);

/* Each of these fails with -1 or false, and sets errno. */
int antd_socket_open(const struct interface *ifp, int family);
/* A second socket, to which the kernel hands the routine packets that were meant for `main_fd`. */
int antd_socket_open_routine(int main_fd, const struct interface *ifp, int family);
int antd_socket_open_beacons(const struct interface *ifp, int family);
/* Lets an IPv6 socket hear IPv4's group too. */
bool antd_socket_join_ipv4(int fd, const struct interface *ifp);
/* For a raw ICMP socket, which serves all links. */
bool antd_socket_set_up_echo(int fd, int family);
bool antd_socket_send_echo(int fd, ifindex_t ifindex, const struct ipaddr *to, void *message,
			   size_t length);
bool antd_socket_set_priority(int fd, int family, bool priority);
/* `confirm` tells the kernel that `to` is known to hear. */
bool antd_socket_send(int fd, ifindex_t ifindex, const struct ipaddr *from, const struct ipaddr *to,
		      const struct ant_packet_out *packet, bool confirm);

/* Takes what is waiting, oldest first. */
void antd_socket_receive(int fd, struct antd_batch *batch);

#endif
