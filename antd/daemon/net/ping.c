// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <netinet/icmp6.h>
#include <netinet/ip.h>
#include <netinet/ip_icmp.h>

#include "lib/checksum.h"
#include "lib/sockunion.h"
#include "lib/vrf.h"

#include "antd/daemon/core/antd.h"
#include "antd/daemon/net/ping.h"

/* The socket gets the rest of the interface's ICMP too. */
#define MOST_READS 1024
#define LONGEST_IPV4_HEADER 60

struct echo {
	uint8_t type, code;
	uint16_t checksum;
	uint32_t token; /* the identifier and the sequence number */
};

int antd_ping_open(vrf_id_t vrf_id, ifindex_t ifindex, int family)
{
	int fd = -1;

	/* A VRF's id is its device's index, and the default one's is 0. */
	if (!ifindex && !vrf_is_backend_netns())
		ifindex = vrf_id;
	frr_with_privs (&antd_privs) {
		fd = vrf_socket(family, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC,
				family == AF_INET ? IPPROTO_ICMP : IPPROTO_ICMPV6, vrf_id, NULL);
		if (fd >= 0 &&
		    setsockopt(fd, SOL_SOCKET, SO_BINDTOIFINDEX, &ifindex, sizeof(ifindex)) < 0) {
			close(fd);
			fd = -1;
		}
	}
	return fd;
}

void antd_icmp_send(int fd, const struct ipaddr *to, void *message, size_t length)
{
	union sockunion name = {};

	/* The kernel sums IPv6's. */
	if (IS_IPADDR_V4(to))
		((struct echo *)message)->checksum = in_cksum(message, length);
	sockunion_set(&name, ipaddr_family(to), (const uint8_t *)&to->ip, IPADDRSZ(to));
	sendto(fd, message, length, 0, &name.sa, sizeof(name));
}

void antd_ping_send(int fd, const struct ipaddr *to, uint32_t token)
{
	struct echo echo = { IS_IPADDR_V4(to) ? ICMP_ECHO : ICMP6_ECHO_REQUEST, .token = token };

	antd_icmp_send(fd, to, &echo, sizeof(echo));
}

bool antd_ping_answered(int fd, int family, uint32_t token)
{
	uint8_t reply = family == AF_INET ? ICMP_ECHOREPLY : ICMP6_ECHO_REPLY;
	bool answered = false;

	for (int i = 0; i < MOST_READS; i++) {
		uint8_t packet[LONGEST_IPV4_HEADER + sizeof(struct echo)] = {};
		struct echo echo;

		if (recv(fd, packet, sizeof(packet), 0) < 0)
			break;
		memcpy(&echo, packet + (family == AF_INET ? (packet[0] & 0xf) * 4 : 0),
		       sizeof(echo));
		answered |= echo.type == reply && echo.token == token;
	}
	return answered;
}
