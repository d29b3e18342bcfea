// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Says which flow a packet belongs to. A flow is named as it leaves this router, so a packet that
 * arrives, or that an ICMP error quotes, names the flow that runs the other way.
 */
#ifndef ANTD_DAEMON_STEER_KEY_BPF_H
#define ANTD_DAEMON_STEER_KEY_BPF_H

#include "antd/daemon/bpf/packet.bpf.h"

#define MOST_EXTENSION_HEADERS 3
#define IPV6_MORE_FRAGMENTS 0x0001
#define IPV6_OFFSET_MASK 0xfff8
#define IP_DONT_FRAGMENT 0x4000

#define TCP_FLAGS_AT 13
#define TCP_FIN 0x01
#define TCP_SYN 0x02
#define TCP_RST 0x04
#define TCP_ACK 0x10

#define ICMP_HEADER_SIZE 8
#define ICMP_ECHO_REPLY 0
#define ICMP_UNREACHABLE 3
#define ICMP_ECHO_REQUEST 8
#define ICMP_TIME_EXCEEDED 11
#define ICMP_PARAMETER_PROBLEM 12
#define ICMPV6_ECHO_REQUEST 128 /* lower types are errors */
#define ICMPV6_ECHO_REPLY 129

enum fragment {
	WHOLE,
	FIRST_FRAGMENT,
	LATER_FRAGMENT
};

struct headers {
	__u64 source[2], destination[2]; /* an IPv4 address is followed by zeros */
	__u32 transport;		 /* where that header starts */
	__u32 datagram;			 /* the number that its fragments share */
	__be32 class;			 /* IPv4's TOS, or IPv6's class and flow label */
	__be16 ports[2];		 /* an echo has its identifier in both */
	__u8 protocol, fragment, icmp_type, tcp_flags;
	bool may_fragment;
};

static __always_inline bool read_ipv4(struct __sk_buff *skb, __u32 start, struct headers *headers)
{
	struct iphdr copy;
	const struct iphdr *ip = view(skb, start, &copy, sizeof(copy));

	if (!ip)
		return false;
	headers->source[0] = headers->destination[0] = 0;
	__builtin_memcpy(headers->source, &ip->saddr, sizeof(ip->saddr));
	__builtin_memcpy(headers->destination, &ip->daddr, sizeof(ip->daddr));
	headers->transport = start + ip->ihl * 4;
	headers->protocol = ip->protocol;
	headers->class = ip->tos;
	headers->datagram = ip->id;
	headers->may_fragment = !(ip->frag_off & bpf_htons(IP_DONT_FRAGMENT));
	if (ip->frag_off & bpf_htons(IP_OFFSET_MASK))
		headers->fragment = LATER_FRAGMENT;
	else if (ip->frag_off & bpf_htons(IP_MORE_FRAGMENTS))
		headers->fragment = FIRST_FRAGMENT;
	return true;
}

static __always_inline bool is_extension(__u8 protocol)
{
	return protocol == IPPROTO_HOPOPTS || protocol == IPPROTO_ROUTING ||
	       protocol == IPPROTO_DSTOPTS || protocol == IPPROTO_FRAGMENT;
}

static __always_inline bool read_ipv6(struct __sk_buff *skb, __u32 start, struct headers *headers)
{
	struct ipv6hdr ip;

	if (bpf_skb_load_bytes(skb, start, &ip, sizeof(ip)))
		return false;
	__builtin_memcpy(headers->source, &ip.saddr, sizeof(ip.saddr));
	__builtin_memcpy(headers->destination, &ip.daddr, sizeof(ip.daddr));
	__builtin_memcpy(&headers->class, &ip, sizeof(headers->class));
	headers->class &= bpf_htonl(0x0fffffff);
	headers->transport = start + sizeof(ip);
	headers->protocol = ip.nexthdr;

	for (int i = 0; i < MOST_EXTENSION_HEADERS && is_extension(headers->protocol); i++) {
		struct {
			__u8 next, length;
			__be16 offset; /* this and the rest are the fragment header's */
			__u32 datagram;
		} extension;
		bool is_fragment = headers->protocol == IPPROTO_FRAGMENT;

		if (bpf_skb_load_bytes(skb, headers->transport, &extension, sizeof(extension)))
			return false;
		headers->protocol = extension.next;
		headers->transport += sizeof(extension) * (is_fragment ? 1 : extension.length + 1);
		if (!is_fragment)
			continue;
		headers->datagram = extension.datagram;
		if (extension.offset & bpf_htons(IPV6_OFFSET_MASK)) {
			headers->fragment = LATER_FRAGMENT;
			break;
		}
		headers->fragment = FIRST_FRAGMENT;
	}
	return true;
}

static __always_inline bool is_icmp(const struct headers *headers)
{
	return headers->protocol == IPPROTO_ICMP || headers->protocol == IPPROTO_ICMPV6;
}

static __always_inline bool has_ports(const struct headers *headers)
{
	return headers->protocol == IPPROTO_TCP || headers->protocol == IPPROTO_UDP ||
	       headers->protocol == IPPROTO_SCTP || headers->protocol == IPPROTO_DCCP ||
	       headers->protocol == IPPROTO_UDPLITE;
}

/* Reads the IP packet at `start` into `headers`, which must be zeroed. */
VERIFIED_ONCE int read_headers(struct __sk_buff *skb, __u32 family, __u32 start,
			       struct headers *headers)
{
	const __be16 *words;
	__be16 copy[3];

	if (!headers || !(family == ANTD_BPF_IPV4 ? read_ipv4(skb, start, headers)
						  : read_ipv6(skb, start, headers)))
		return false;
	if (headers->fragment == LATER_FRAGMENT || !(has_ports(headers) || is_icmp(headers)))
		return true;
	words = view(skb, headers->transport, copy, sizeof(copy));
	if (!words)
		return false;
	headers->icmp_type = *(const __u8 *)words;
	headers->ports[0] = is_icmp(headers) ? words[2] : words[0];
	headers->ports[1] = is_icmp(headers) ? words[2] : words[1];
	if (headers->protocol == IPPROTO_TCP) {
		const __u8 *flags = view(skb, headers->transport + TCP_FLAGS_AT, copy, 1);

		headers->tcp_flags = flags ? *flags : 0;
	}
	return true;
}

static __always_inline bool is_icmp_type(const struct headers *headers, __u8 ipv4, __u8 ipv6)
{
	return headers->icmp_type == (headers->protocol == IPPROTO_ICMP ? ipv4 : ipv6);
}

static __always_inline bool is_icmp_error(const struct headers *headers)
{
	if (!is_icmp(headers) || headers->fragment != WHOLE)
		return false;
	if (headers->protocol == IPPROTO_ICMPV6)
		return headers->icmp_type < ICMPV6_ECHO_REQUEST;
	return headers->icmp_type == ICMP_UNREACHABLE || headers->icmp_type == ICMP_TIME_EXCEEDED ||
	       headers->icmp_type == ICMP_PARAMETER_PROBLEM;
}

static __always_inline __u64 hash_ends(const __u64 *from, const __u64 *to, __u64 rest)
{
	return antd_bpf_mix(
		antd_bpf_mix(antd_bpf_mix(antd_bpf_mix(antd_bpf_mix(0, rest), from[0]), from[1]),
			     to[0]),
		to[1]);
}

/* The key that all fragments of a datagram share. */
static __always_inline __u64 datagram_key(const struct headers *headers, __u32 seed)
{
	return ~hash_ends(headers->source, headers->destination,
			  (__u64)headers->datagram << 32 | seed);
}

/* A later fragment has no ports, so it goes by its datagram. */
static __always_inline __u64 flow_key(const struct headers *headers, __u32 seed)
{
	__u64 ports = (__u32)headers->ports[0] << 16 | headers->ports[1];

	if (headers->fragment == LATER_FRAGMENT)
		return datagram_key(headers, seed);
	return hash_ends(headers->source, headers->destination,
			 ports << 32 | (seed + headers->protocol));
}

/* The key of the flow that answers this packet. */
static __always_inline __u64 answer_key(const struct headers *headers, __u32 seed)
{
	__u64 ports = (__u32)headers->ports[1] << 16 | headers->ports[0];

	return hash_ends(headers->destination, headers->source,
			 ports << 32 | (seed + headers->protocol));
}

#endif
