// SPDX-License-Identifier: GPL-2.0-or-later
/* The one place that builds, sends and parses ICMP echoes: to neighbours, and through uplinks. */
#ifndef ANTD_DAEMON_NET_PING_H
#define ANTD_DAEMON_NET_PING_H

#include <netinet/ip.h>
#include <netinet/ip6.h>

#include "antd/daemon/net/socket.h"

union antd_ip_header {
	struct ip ipv4;
	struct ip6_hdr ipv6;
};

/* Returns the header's size. `length` is that of what follows it. */
size_t antd_ip_header(union antd_ip_header *header, const struct ipaddr *from,
		      const struct ipaddr *to, uint8_t protocol, uint16_t length);

/* A socket that hears only the answers to its own echoes. A zeroed one counts as closed. */
struct antd_ping {
	bool open;
	int fd;
	uint32_t cookie; /* ICMP's identifier and sequence number */
};

/* An `ifindex` of 0 stands for the whole VRF. -1, with errno set, on failure. */
int antd_icmp_open(vrf_id_t vrf_id, ifindex_t ifindex, int family);
/*
 * Sends any ICMP message, and fills in its checksum. If `link` is set, the message leaves by that
 * interface without being routed.
 */
bool antd_icmp_send(int fd, ifindex_t link, const struct ipaddr *to, void *message, size_t length);

/* False, with errno set, on failure. */
bool antd_ping_open(struct antd_ping *ping, vrf_id_t vrf_id, ifindex_t ifindex, int family);
void antd_ping_close(struct antd_ping *ping);
bool antd_ping_send(const struct antd_ping *ping, ifindex_t link, const struct ipaddr *to);
/* A socket of this kind sends through a given gateway, whatever the routes say. */
bool antd_ping_open_uplink(struct antd_ping *ping, vrf_id_t vrf_id, ifindex_t ifindex, int family);
bool antd_ping_send_via(const struct antd_ping *ping, ifindex_t link, const struct ipaddr *gateway,
			const struct ipaddr *from, const struct ipaddr *to, ant_time_t stamp);
/* The identifier of its echoes, in network order. */
uint16_t antd_ping_id(const struct antd_ping *ping);
/* When the echo left, for an answer that antd_socket_receive() has read. 0 if it is cut short. */
ant_time_t antd_ping_sent(const struct antd_datagram *answer);

#endif
