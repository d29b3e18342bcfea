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
		/* A raw socket sees the IP header only in IPv4, so only there is it skipped. */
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

size_t antd_ip_header(union antd_ip_header *header, const struct ipaddr *from,
		      const struct ipaddr *to, uint8_t protocol, uint16_t length)
{
	if (IS_IPADDR_V6(to)) {
		header->ipv6 =
			(struct ip6_hdr){ .ip6_src = from->ipaddr_v6, .ip6_dst = to->ipaddr_v6 };
		header->ipv6.ip6_vfc = 6 << 4;
		header->ipv6.ip6_plen = htons(length);
		header->ipv6.ip6_nxt = protocol;
		header->ipv6.ip6_hlim = ANTD_HOP_LIMIT;
		return sizeof(header->ipv6);
	}
	header->ipv4 = (struct ip){ .ip_v = IPVERSION,
				    .ip_hl = sizeof(struct ip) / 4,
				    .ip_len = htons(sizeof(struct ip) + length),
				    .ip_ttl = ANTD_HOP_LIMIT,
				    .ip_p = protocol,
				    .ip_src = from->ipaddr_v4,
				    .ip_dst = to->ipaddr_v4 };
	header->ipv4.ip_sum = in_cksum(header, sizeof(header->ipv4));
	return sizeof(header->ipv4);
}

bool antd_ping_open_uplink(struct antd_ping *ping, vrf_id_t vrf_id, ifindex_t ifindex, int family)
{
	const int on = 1;

	if (antd_ping_open(ping, vrf_id, ifindex, family) &&
	    (setsockopt(ping->fd, SOL_SOCKET, SO_TIMESTAMP, &on, sizeof(on)) < 0 ||
	     setsockopt(ping->fd, family == AF_INET ? IPPROTO_IP : IPPROTO_IPV6,
			family == AF_INET ? IP_HDRINCL : IPV6_HDRINCL, &on, sizeof(on)) < 0))
		antd_ping_close(ping);
	return ping->open;
}

/*
 * The packet is built with its own IP header. The kernel then hands it to the address that the send
 * call names, here the gateway, whatever destination the header has.
 */
bool antd_ping_send_via(const struct antd_ping *ping, ifindex_t link, const struct ipaddr *gateway,
			const struct ipaddr *from, const struct ipaddr *to, ant_time_t stamp)
{
	bool ipv4 = IS_IPADDR_V4(to), has_gateway = gateway->ipa_type == to->ipa_type;
	uint8_t protocol = ipv4 ? IPPROTO_ICMP : IPPROTO_ICMPV6;
	struct echo_message message = { .type = ipv4 ? ICMP_ECHO : ICMP6_ECHO_REQUEST,
					.cookie = htonl(ping->cookie),
					.sent = stamp };
	struct ipv6_ph pseudo_header = { from->ipaddr_v6, to->ipaddr_v6, htonl(sizeof(message)),
					 .next_hdr = protocol };
	const struct ipaddr *next = has_gateway ? gateway : to;
	union antd_ip_header header;
	struct iovec parts[] = { { &header,
				   antd_ip_header(&header, from, to, protocol, sizeof(message)) },
				 { &message, sizeof(message) } };
	union sockunion name = {};

	message.checksum = ipv4 ? in_cksum(&message, sizeof(message))
				: in_cksum_with_ph6(&pseudo_header, &message, sizeof(message));
	sockunion_set(&name, ipaddr_family(next), (const uint8_t *)&next->ip, IPADDRSZ(next));
	if (!ipv4)
		name.sin6.sin6_scope_id = link;
	return sendmsg(ping->fd, &(struct msghdr){ &name, sizeof(name), parts, array_size(parts) },
		       has_gateway ? MSG_DONTROUTE : 0) >= 0;
}

uint16_t antd_ping_id(const struct antd_ping *ping)
{
	return htons(ping->cookie >> 16);
}

ant_time_t antd_ping_sent(const struct antd_datagram *answer)
{
	struct echo_message message = {};

	/* From the end, because IPv4's header comes first and its length varies. */
	if (answer->length >= sizeof(message))
		memcpy(&message, answer->data + answer->length - sizeof(message), sizeof(message));
	return message.sent;
}
