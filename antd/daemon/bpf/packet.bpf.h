// SPDX-License-Identifier: GPL-2.0-or-later
/* The part of the BPF program that reads a packet's IP header. */
#ifndef ANTD_DAEMON_BPF_PACKET_BPF_H
#define ANTD_DAEMON_BPF_PACKET_BPF_H

#include <stdbool.h>

#include <linux/bpf.h>
#include <linux/if_ether.h>
#include <linux/in.h>
#include <linux/ip.h>
#include <linux/ipv6.h>
#include <linux/udp.h>

#include <bpf/bpf_endian.h>
#include <bpf/bpf_helpers.h>

#include "antd/daemon/bpf/maps.h"

/*
 * The verifier follows an inlined function anew on each path that leads to it, and antd's start
 * waits for that. It checks a global function once, but then takes any pointer to be possibly NULL.
 */
#define VERIFIED_ONCE __noinline

/* The verifier wants a bound on offsets. */
#define NEAR_MASK 0xff
#define VLAN_ID_MASK 0xfff
#define IP_MORE_FRAGMENTS 0x2000
#define IP_OFFSET_MASK 0x1fff
#define TCP_DATA_OFFSET_AT 12

struct packet {
	struct antd_bpf_pair pair;
	__u32 family;
	__u32 start, length; /* of the IP packet */
	__u32 transport;     /* where that header starts */
	__u8 protocol;	     /* 0 if this fragment has no such header */
	__u8 hop_limit, dscp;
	__u8 kind; /* an enum ant_class, where steering needs it */
	bool multicast, link_local;
};

static __always_inline void *only_entry(void *map)
{
	__u32 key = 0;

	return bpf_map_lookup_elem(map, &key);
}

/* An index that is known to be under `size`, a power of two, in a form that any verifier sees. */
static __always_inline __u64 bounded(__u64 index, __u64 size)
{
	barrier_var(index);
	return index & (size - 1);
}

/* The bytes at `offset`: in place, which saves a call, or else in `copy`. NULL if missing. */
static __always_inline const void *view(struct __sk_buff *skb, __u32 offset, void *copy, __u32 size)
{
	const void *place = (void *)(long)skb->data + (offset & NEAR_MASK);

	if (offset <= NEAR_MASK && place + size <= (void *)(long)skb->data_end)
		return place;
	return bpf_skb_load_bytes(skb, offset, copy, size) ? NULL : copy;
}

/* Without Ethernet, what precedes the IP header depends on the device. */
static __always_inline const void *view_ip(struct __sk_buff *skb, bool ethernet, void *copy,
					   __u32 size)
{
	if (ethernet)
		return view(skb, ETH_HLEN, copy, size);
	return bpf_skb_load_bytes_relative(skb, 0, copy, size, BPF_HDR_START_NET) ? NULL : copy;
}

static __always_inline bool parse_ipv4(struct __sk_buff *skb, bool ethernet, struct packet *packet)
{
	struct iphdr copy;
	const struct iphdr *ip = view_ip(skb, ethernet, &copy, sizeof(copy));

	if (!ip)
		return false;
	packet->family = ANTD_BPF_IPV4;
	packet->length = bpf_ntohs(ip->tot_len);
	packet->transport = ip->ihl * 4;
	packet->protocol = ip->frag_off & bpf_htons(IP_OFFSET_MASK) ? 0 : ip->protocol;
	packet->dscp = ip->tos >> 2;
	packet->hop_limit = ip->ttl;
	packet->multicast = bpf_ntohl(ip->daddr) >> 28 == 0xe || ip->daddr == INADDR_BROADCAST;
	return true;
}

static __always_inline bool parse_ipv6(struct __sk_buff *skb, bool ethernet, struct packet *packet)
{
	struct ipv6hdr copy;
	const struct ipv6hdr *ip = view_ip(skb, ethernet, &copy, sizeof(copy));

	if (!ip)
		return false;
	packet->family = ANTD_BPF_IPV6;
	packet->length = ip->payload_len ? sizeof(*ip) + bpf_ntohs(ip->payload_len) : 0;
	packet->transport = sizeof(*ip);
	packet->protocol = ip->nexthdr;
	packet->hop_limit = ip->hop_limit;
	packet->dscp = ip->priority << 2 | ip->flow_lbl[0] >> 6;
	packet->multicast = ip->daddr.in6_u.u6_addr8[0] == 0xff;
	packet->link_local = (bpf_ntohs(ip->saddr.in6_u.u6_addr16[0]) & 0xffc0) == 0xfe80;
	return true;
}

/* The address is read in halfwords, because no larger unit is aligned on every machine. */
static __always_inline __u64 read_mac(const void *mac)
{
	const __u16 *halves = mac;

	return halves[0] | (__u64)halves[1] << 16 | (__u64)halves[2] << 32;
}

/*
 * Returns false unless the packet is unicast IP. A packet with a VLAN tag is refused too, since it
 * belongs to the VLAN's device and not to this one.
 */
static __always_inline bool parse(struct __sk_buff *skb, bool ethernet, bool ingress,
				  struct packet *packet)
{
	const struct ethhdr *frame = (void *)(long)skb->data;

	if (skb->vlan_present && (skb->vlan_tci & VLAN_ID_MASK))
		return false;
	packet->pair.ifindex = skb->ifindex;
	if (ethernet) {
		if ((const void *)(frame + 1) > (void *)(long)skb->data_end)
			return false;
		packet->pair.local = read_mac(ingress ? frame->h_dest : frame->h_source);
		packet->pair.remote = read_mac(ingress ? frame->h_source : frame->h_dest);
	}

	if (!(skb->protocol == bpf_htons(ETH_P_IP) && parse_ipv4(skb, ethernet, packet)) &&
	    !(skb->protocol == bpf_htons(ETH_P_IPV6) && parse_ipv6(skb, ethernet, packet)))
		return false;
	/* A merged packet of over 64 KB gives no length. */
	if (!packet->length)
		packet->length = skb->len - (ethernet ? ETH_HLEN : 0);
	packet->start = ethernet ? ETH_HLEN : skb->len - packet->length;
	packet->transport += packet->start;
	return !packet->multicast;
}

/* The bytes that each segment of a merged packet repeats. */
static __always_inline __u32 headers_size(struct __sk_buff *skb, const struct packet *packet)
{
	__u32 size = packet->transport - packet->start;
	__u8 words;

	if (packet->protocol == IPPROTO_UDP)
		return size + sizeof(struct udphdr);
	if (packet->protocol == IPPROTO_TCP &&
	    !bpf_skb_load_bytes(skb, packet->transport + TCP_DATA_OFFSET_AT, &words, sizeof(words)))
		return size + (words >> 4) * 4;
	return size;
}

#endif
