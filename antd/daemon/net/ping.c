// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <linux/filter.h>
#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>

#include "lib/checksum.h"
#include "lib/network.h"
#include "lib/sockunion.h"
#include "lib/vrf.h"

#include "antd/daemon/core/antd.h"
#include "antd/daemon/net/ping.h"

/* The same in ICMP and ICMPv6. */
struct echo_message {
	uint8_t type, code;
	uint16_t checksum;
	uint32_t cookie;
	ant_time_t sent;
};

int antd_icmp_open(vrf_id_t vrf_id, ifindex_t ifindex, int family)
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

bool antd_icmp_send(int fd, ifindex_t link, const struct ipaddr *to, void *message, size_t length)
{
	union sockunion name = {};

	/* The kernel sums IPv6's. */
	if (IS_IPADDR_V4(to))
		((struct icmphdr *)message)->checksum = in_cksum(message, length);
	if (link)
		return antd_socket_send_echo(fd, link, to, message, length);
	sockunion_set(&name, ipaddr_family(to), (const uint8_t *)&to->ip, IPADDRSZ(to));
	return sendto(fd, message, length, 0, &name.sa, sizeof(name)) >= 0;
}

/* Other ICMP must not crowd the answers out of the socket. */
static bool hear_only_answers(const struct antd_ping *ping, int family)
{
	bool ipv4 = family == AF_INET;
	struct sock_filter code[] = {
		/* Only IPv4's header is passed up. */
		BPF_STMT(BPF_LDX | (ipv4 ? BPF_B | BPF_MSH : BPF_IMM), 0),
		BPF_STMT(BPF_LD | BPF_B | BPF_IND, offsetof(struct echo_message, type)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ipv4 ? ICMP_ECHOREPLY : ICMP6_ECHO_REPLY, 0, 3),
		BPF_STMT(BPF_LD | BPF_W | BPF_IND, offsetof(struct echo_message, cookie)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ping->cookie, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
		BPF_STMT(BPF_RET | BPF_K, 0),
	};
	struct sock_fprog program = { array_size(code), code };

	return setsockopt(ping->fd, SOL_SOCKET, SO_ATTACH_FILTER, &program, sizeof(program)) == 0;
}

bool antd_ping_open(struct antd_ping *ping, vrf_id_t vrf_id, ifindex_t ifindex, int family)
{
	ping->fd = antd_icmp_open(vrf_id, ifindex, family);
	ping->open = ping->fd >= 0;
	ping->cookie = frr_weak_random();
	if (ping->open && !hear_only_answers(ping, family))
		antd_ping_close(ping);
	return ping->open;
}

void antd_ping_close(struct antd_ping *ping)
{
	if (ping->open)
		close(ping->fd);
	ping->open = false;
}

bool antd_ping_send(const struct antd_ping *ping, ifindex_t link, const struct ipaddr *to)
{
	struct echo_message message = { .type = IS_IPADDR_V4(to) ? ICMP_ECHO : ICMP6_ECHO_REQUEST,
					.cookie = htonl(ping->cookie),
					.sent = antd_now() };

	return antd_icmp_send(ping->fd, link, to, &message, sizeof(message));
}

ant_time_t antd_ping_sent(const struct antd_datagram *answer)
{
	struct echo_message message = {};

	/* From the end, because IPv4's header comes first and its length varies. */
	if (answer->length >= sizeof(message))
		memcpy(&message, answer->data + answer->length - sizeof(message), sizeof(message));
	return message.sent;
}
