// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <linux/filter.h>
#include <linux/pkt_sched.h>
#include <netinet/ip.h>

#include "lib/sockunion.h"
#include "lib/vrf.h"

#include "antd/daemon/core/antd.h"
#include "antd/daemon/core/descriptors.h"
#include "antd/daemon/net/socket.h"
#include "antd/daemon/net/stamp.h"
#include "antd/wire/codec.h"

#define RECEIVE_BUFFER (1 << 20)

union control {
	struct cmsghdr header;
	uint8_t bytes[128];
};

static bool set(int fd, int level, int option, int value)
{
	return setsockopt(fd, level, option, &value, sizeof(value)) == 0;
}

struct ipaddr antd_socket_group(int family)
{
	struct ipaddr group;

	str2ipaddr(family == AF_INET ? ANTD_GROUP_IPV4 : ANTD_GROUP_IPV6, &group);
	return group;
}

static socklen_t socket_address(union sockunion *out, const struct ipaddr *address,
				ifindex_t ifindex, uint16_t port)
{
	if (IS_IPADDR_V4(address)) {
		out->sin = (struct sockaddr_in){ .sin_family = AF_INET,
						 .sin_port = htons(port),
						 .sin_addr = address->ipaddr_v4 };
		return sizeof(out->sin);
	}
	out->sin6 = (struct sockaddr_in6){ .sin6_family = AF_INET6,
					   .sin6_port = htons(port),
					   .sin6_addr = address->ipaddr_v6,
					   .sin6_scope_id = ifindex };
	return sizeof(out->sin6);
}

bool antd_socket_join_ipv4(int fd, const struct interface *ifp)
{
	struct ip_mreqn join = { .imr_multiaddr = antd_socket_group(AF_INET).ipaddr_v4,
				 .imr_ifindex = ifp->ifindex };

	return setsockopt(fd, IPPROTO_IP, IP_ADD_MEMBERSHIP, &join, sizeof(join)) == 0;
}

static bool set_ipv4_options(int fd, const struct interface *ifp)
{
	return set(fd, IPPROTO_IP, IP_TTL, ANTD_HOP_LIMIT) &&
	       set(fd, IPPROTO_IP, IP_MULTICAST_TTL, ANTD_HOP_LIMIT) &&
	       set(fd, IPPROTO_IP, IP_MULTICAST_LOOP, 0) && antd_socket_join_ipv4(fd, ifp);
}

static bool set_ipv6_options(int fd, const struct interface *ifp)
{
	struct ipv6_mreq join = { .ipv6mr_multiaddr = antd_socket_group(AF_INET6).ipaddr_v6,
				  .ipv6mr_interface = ifp->ifindex };

	return set(fd, IPPROTO_IPV6, IPV6_UNICAST_HOPS, ANTD_HOP_LIMIT) &&
	       set(fd, IPPROTO_IPV6, IPV6_MULTICAST_HOPS, ANTD_HOP_LIMIT) &&
	       set(fd, IPPROTO_IPV6, IPV6_MULTICAST_LOOP, 0) &&
	       setsockopt(fd, IPPROTO_IPV6, IPV6_JOIN_GROUP, &join, sizeof(join)) == 0;
}

static bool tie_to(int fd, ifindex_t ifindex)
{
	return set(fd, SOL_SOCKET, SO_BINDTOIFINDEX, ifindex) &&
	       set(fd, SOL_SOCKET, SO_TIMESTAMP, 1);
}

/* An IPv6 socket hears IPv4 too, so that a neighbour without IPv6 is noticed. */
static bool listen_on(int fd, const struct interface *ifp, int family, uint16_t port)
{
	struct ipaddr any = { .ipa_type = family == AF_INET ? IPADDR_V4 : IPADDR_V6 };
	union sockunion local;
	socklen_t length = socket_address(&local, &any, 0, port);

	antd_set_receive_buffer(fd, RECEIVE_BUFFER);
	return tie_to(fd, ifp->ifindex) && set(fd, IPPROTO_IP, IP_RECVTTL, 1) &&
	       set(fd, IPPROTO_IP, IP_MULTICAST_ALL, 0) &&
	       (family == AF_INET || (set(fd, IPPROTO_IPV6, IPV6_V6ONLY, 0) &&
				      set(fd, IPPROTO_IPV6, IPV6_RECVHOPLIMIT, 1))) &&
	       bind(fd, &local.sa, length) == 0;
}

static bool set_up_main(int fd, const struct interface *ifp, int family)
{
	return (family == AF_INET ? set_ipv4_options : set_ipv6_options)(fd, ifp) &&
	       listen_on(fd, ifp, family, ANTD_UDP_PORT);
}

static bool set_up_beacons(int fd, const struct interface *ifp, int family)
{
	return (family == AF_INET ? set_ipv4_options : set_ipv6_options)(fd, ifp) &&
	       listen_on(fd, ifp, family, ANTD_BEACON_PORT);
}

static bool set_up_routine(int fd, const struct interface *ifp, int family)
{
	/*
	 * This filter sees the UDP payload, and returns the index of the socket that is to get it.
	 * The sockets are numbered in the order in which they were bound.
	 */
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_B | BPF_ABS, ANT_WIRE_FLAGS_AT),
		BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, ANT_WIRE_ROUTINE, 1, 0),
		BPF_STMT(BPF_RET | BPF_K, 0),
		BPF_STMT(BPF_RET | BPF_K, 1),
	};
	struct sock_fprog program = { array_size(code), code };

	return set(fd, SOL_SOCKET, SO_REUSEPORT, 1) &&
	       (family == AF_INET || set(fd, IPPROTO_IPV6, IPV6_MULTICAST_ALL, 0)) &&
	       listen_on(fd, ifp, family, ANTD_UDP_PORT) &&
	       setsockopt(fd, SOL_SOCKET, SO_ATTACH_REUSEPORT_CBPF, &program, sizeof(program)) == 0;
}

static int open_socket(const struct interface *ifp, int family,
		       bool (*set_up)(int, const struct interface *, int))
{
	int fd = -1, error = 0;

	frr_with_privs (&antd_privs) {
		fd = antd_descriptor_admit(vrf_socket(family,
						      SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC,
						      IPPROTO_UDP, ifp->vrf->vrf_id, NULL));
		if (fd < 0 || !set_up(fd, ifp, family))
			error = errno;
	}
	if (!error)
		return fd;
	if (fd >= 0)
		close(fd);
	errno = error;
	return -1;
}

int antd_socket_open(const struct interface *ifp, int family)
{
	return open_socket(ifp, family, set_up_main);
}

int antd_socket_open_routine(int main_fd, const struct interface *ifp, int family)
{
	/*
	 * SO_REUSEPORT is set only after the main socket is bound, so that a second daemon is still
	 * refused the port.
	 */
	if (!set(main_fd, SOL_SOCKET, SO_REUSEPORT, 1))
		return -1;
	return open_socket(ifp, family, set_up_routine);
}

int antd_socket_open_beacons(const struct interface *ifp, int family)
{
	return open_socket(ifp, family, set_up_beacons);
}

/* The hop limit and the priority tell the traffic sampler that it is no data. */
bool antd_socket_set_up_echo(int fd, int family)
{
	antd_set_receive_buffer(fd, RECEIVE_BUFFER);
	return set(fd, SOL_SOCKET, SO_TIMESTAMP, 1) && antd_socket_set_priority(fd, family, true) &&
	       (family == AF_INET ? set(fd, IPPROTO_IP, IP_TTL, ANTD_HOP_LIMIT) &&
					    set(fd, IPPROTO_IP, IP_PKTINFO, 1)
				  : set(fd, IPPROTO_IPV6, IPV6_UNICAST_HOPS, ANTD_HOP_LIMIT) &&
					    set(fd, IPPROTO_IPV6, IPV6_RECVPKTINFO, 1));
}

/* Rule P9. */
bool antd_socket_set_priority(int fd, int family, bool priority)
{
	int class = priority ? IPTOS_PREC_INTERNETCONTROL : 0;

	/* In this order, for IP_TOS overwrites the socket's priority. */
	return (family == AF_INET ? set(fd, IPPROTO_IP, IP_TOS, class)
				  : set(fd, IPPROTO_IPV6, IPV6_TCLASS, class)) &&
	       set(fd, SOL_SOCKET, SO_PRIORITY,
		   priority ? TC_PRIO_INTERACTIVE : TC_PRIO_BESTEFFORT);
}

static size_t put_control(union control *control, int level, int type, const void *data,
			  size_t length)
{
	control->header = (struct cmsghdr){
		.cmsg_len = CMSG_LEN(length),
		.cmsg_level = level,
		.cmsg_type = type,
	};
	memcpy(CMSG_DATA(&control->header), data, length);
	return CMSG_SPACE(length);
}

static size_t put_source(union control *control, ifindex_t ifindex, const struct ipaddr *from)
{
	struct in_pktinfo ipv4 = { .ipi_ifindex = ifindex, .ipi_spec_dst = from->ipaddr_v4 };
	struct in6_pktinfo ipv6 = { .ipi6_ifindex = ifindex, .ipi6_addr = from->ipaddr_v6 };

	if (IS_IPADDR_V4(from))
		return put_control(control, IPPROTO_IP, IP_PKTINFO, &ipv4, sizeof(ipv4));
	return put_control(control, IPPROTO_IPV6, IPV6_PKTINFO, &ipv6, sizeof(ipv6));
}

static bool send_on_link(int fd, ifindex_t ifindex, const struct ipaddr *from,
			 const struct ipaddr *to, uint16_t port, struct iovec payload[2], int flags)
{
	union sockunion name;
	union control control = { .bytes = {} };
	struct msghdr message = {
		.msg_name = &name,
		.msg_namelen = socket_address(&name, to, ifindex, port),
		.msg_iov = payload,
		.msg_iovlen = 2,
		.msg_control = &control,
		.msg_controllen = put_source(&control, ifindex, from),
	};

	/* On an unnumbered link, a route to the neighbour's address may lead through another. */
	return sendmsg(fd, &message, MSG_DONTROUTE | flags) >= 0;
}

/* Rule P1. */
bool antd_socket_send(int fd, ifindex_t ifindex, const struct ipaddr *from, const struct ipaddr *to,
		      const struct ant_packet_out *packet, bool confirm)
{
	static uint8_t zeros[ANT_MAX_CHECK_SIZE];
	struct ipaddr group = antd_socket_group(ipaddr_family(to));
	bool is_beacon = !packet->to && ipaddr_is_same(to, &group) &&
			 packet->data[ANT_WIRE_FLAGS_AT] & ANT_WIRE_ROUTINE;
	struct iovec payload[] = { { (void *)packet->data, packet->length },
				   { zeros, packet->padding } };

	return send_on_link(fd, ifindex, from, to, is_beacon ? ANTD_BEACON_PORT : ANTD_UDP_PORT,
			    payload, confirm ? MSG_CONFIRM : 0);
}

bool antd_socket_send_echo(int fd, ifindex_t ifindex, const struct ipaddr *to, void *message,
			   size_t length)
{
	return send_on_link(fd, ifindex, &(struct ipaddr){ .ipa_type = to->ipa_type }, to, 0,
			    (struct iovec[2]){ { message, length } }, 0);
}

static ant_time_t arrival_of(const struct timeval *stamp)
{
	static struct antd_wall_clock clock;
	struct timeval wall;

	gettimeofday(&wall, NULL);
	return antd_stamp_convert(&clock, stamp->tv_sec * ANT_SECOND + stamp->tv_usec,
				  wall.tv_sec * ANT_SECOND + wall.tv_usec, antd_now());
}

static void read_control(const struct cmsghdr *item, struct antd_datagram *datagram)
{
	const void *value = CMSG_DATA(item);

	if (item->cmsg_level == SOL_SOCKET && item->cmsg_type == SCM_TIMESTAMP)
		datagram->arrived = arrival_of(value);
	else if ((item->cmsg_level == IPPROTO_IP && item->cmsg_type == IP_TTL) ||
		 (item->cmsg_level == IPPROTO_IPV6 && item->cmsg_type == IPV6_HOPLIMIT))
		datagram->on_link = *(const int *)value == ANTD_HOP_LIMIT;
	else if (item->cmsg_level == IPPROTO_IP && item->cmsg_type == IP_PKTINFO)
		datagram->ifindex = ((const struct in_pktinfo *)value)->ipi_ifindex;
	else if (item->cmsg_level == IPPROTO_IPV6 && item->cmsg_type == IPV6_PKTINFO)
		datagram->ifindex = ((const struct in6_pktinfo *)value)->ipi6_ifindex;
}

static void describe(struct antd_datagram *datagram, struct mmsghdr *received)
{
	struct msghdr *message = &received->msg_hdr;
	const union sockunion *name = message->msg_name;

	memset(datagram, 0, offsetof(struct antd_datagram, data));
	datagram->length = received->msg_len;
	if (name->sa.sa_family == AF_INET) {
		datagram->from.ipa_type = IPADDR_V4;
		datagram->from.ipaddr_v4 = name->sin.sin_addr;
	} else if (IN6_IS_ADDR_V4MAPPED(&name->sin6.sin6_addr)) {
		datagram->from.ipa_type = IPADDR_V4;
		ipv4_mapped_ipv6_to_ipv4(&name->sin6.sin6_addr, &datagram->from.ipaddr_v4);
	} else {
		datagram->from.ipa_type = IPADDR_V6;
		datagram->from.ipaddr_v6 = name->sin6.sin6_addr;
	}
	for (struct cmsghdr *item = CMSG_FIRSTHDR(message); item; item = CMSG_NXTHDR(message, item))
		read_control(item, datagram);
}

void antd_socket_receive(int fd, struct antd_batch *batch)
{
	union sockunion names[ANTD_BATCH_SIZE];
	union control controls[ANTD_BATCH_SIZE];
	struct iovec payloads[ANTD_BATCH_SIZE];
	struct mmsghdr messages[ANTD_BATCH_SIZE];
	int count;

	for (size_t i = 0; i < ANTD_BATCH_SIZE; i++) {
		payloads[i] = (struct iovec){ batch->datagrams[i].data,
					      sizeof(batch->datagrams[i].data) };
		messages[i].msg_hdr = (struct msghdr){ .msg_name = &names[i],
						       .msg_namelen = sizeof(names[i]),
						       .msg_iov = &payloads[i],
						       .msg_iovlen = 1,
						       .msg_control = &controls[i],
						       .msg_controllen = sizeof(controls[i]) };
	}
	count = recvmmsg(fd, messages, ANTD_BATCH_SIZE, 0, NULL);
	batch->count = MAX(count, 0);
	for (size_t i = 0; i < batch->count; i++)
		describe(&batch->datagrams[i], &messages[i]);
}
