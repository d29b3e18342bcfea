// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Counts the data that is sent to and received from each neighbour, for direct loss measurement
 * (RFC 6374). Both ends must count a packet alike, however it was merged, split or padded between
 * them. No packet is changed or dropped.
 */
#include <stdbool.h>

#include <linux/bpf.h>
#include <linux/if_ether.h>
#include <linux/in.h>
#include <linux/ip.h>
#include <linux/ipv6.h>
#include <linux/pkt_cls.h>
#include <linux/udp.h>

#include <bpf/bpf_endian.h>
#include <bpf/bpf_helpers.h>

#include "antd/daemon/sense/bpf/maps.h"

#define MAX_PAIRS 4096
/* Enough for the control packets of the second for which they may wait unread. */
#define MAX_ARRIVALS 4096
#define MAX_CPUS 1024

#define VLAN_ID_MASK 0xfff
#define IP_OFFSET_MASK 0x1fff
#define TCP_DATA_OFFSET_AT 12
#define ND_FIRST_TYPE 133
#define ND_LAST_TYPE 137

/* Only the daemon adds pairs, so strangers cannot fill the table. */
struct {
	__uint(type, BPF_MAP_TYPE_PERCPU_HASH);
	__uint(map_flags, BPF_F_NO_PREALLOC);
	__uint(max_entries, MAX_PAIRS);
	__type(key, struct antd_bpf_pair);
	__type(value, struct antd_bpf_counts);
} antd_counts SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_LRU_HASH);
	__uint(max_entries, MAX_ARRIVALS);
	__type(key, struct antd_bpf_packet);
	__type(value, struct antd_bpf_arrival);
} antd_arrivals SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_PERCPU_ARRAY);
	__uint(max_entries, ANTD_BPF_FAMILIES);
	__type(key, __u32);
	__type(value, struct antd_bpf_forwarded);
} antd_forwarded SEC(".maps");

/* A set of ifindexes. What a host forwards for its containers is no transit. */
struct {
	__uint(type, BPF_MAP_TYPE_HASH);
	__uint(map_flags, BPF_F_NO_PREALLOC);
	__uint(max_entries, MAX_PAIRS);
	__type(key, __u32);
	__type(value, __u8);
} antd_links SEC(".maps");

struct packet {
	struct antd_bpf_pair pair;
	__u32 family;
	__u32 start, length; /* of the IP packet */
	__u32 transport;     /* where that header starts */
	__u8 protocol;	     /* 0 if this fragment has no such header */
	__u8 hop_limit;
	bool multicast, link_local;
};

/* Without Ethernet, what precedes the IP header depends on the device. */
static __always_inline bool load_ip(struct __sk_buff *skb, bool ethernet, void *to, __u32 size)
{
	if (ethernet)
		return !bpf_skb_load_bytes(skb, ETH_HLEN, to, size);
	return !bpf_skb_load_bytes_relative(skb, 0, to, size, BPF_HDR_START_NET);
}

static __always_inline bool parse_ipv4(struct __sk_buff *skb, bool ethernet, struct packet *packet)
{
	struct iphdr ip;

	if (!load_ip(skb, ethernet, &ip, sizeof(ip)))
		return false;
	packet->family = ANTD_BPF_IPV4;
	packet->length = bpf_ntohs(ip.tot_len);
	packet->transport = ip.ihl * 4;
	packet->protocol = ip.frag_off & bpf_htons(IP_OFFSET_MASK) ? 0 : ip.protocol;
	packet->hop_limit = ip.ttl;
	packet->multicast = bpf_ntohl(ip.daddr) >> 28 == 0xe || ip.daddr == INADDR_BROADCAST;
	return true;
}

static __always_inline bool parse_ipv6(struct __sk_buff *skb, bool ethernet, struct packet *packet)
{
	struct ipv6hdr ip;

	if (!load_ip(skb, ethernet, &ip, sizeof(ip)))
		return false;
	packet->family = ANTD_BPF_IPV6;
	packet->length = ip.payload_len ? sizeof(ip) + bpf_ntohs(ip.payload_len) : 0;
	packet->transport = sizeof(ip);
	packet->protocol = ip.nexthdr;
	packet->hop_limit = ip.hop_limit;
	packet->multicast = ip.daddr.in6_u.u6_addr8[0] == 0xff;
	packet->link_local = (bpf_ntohs(ip.saddr.in6_u.u6_addr16[0]) & 0xffc0) == 0xfe80;
	return true;
}

/* False unless it is unicast IP, and this device's own and not a VLAN's above it. */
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
		__builtin_memcpy(packet->pair.local, ingress ? frame->h_dest : frame->h_source,
				 ETH_ALEN);
		__builtin_memcpy(packet->pair.remote, ingress ? frame->h_source : frame->h_dest,
				 ETH_ALEN);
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

static __always_inline bool is_control(struct __sk_buff *skb, const struct packet *packet)
{
	__be16 port;

	return packet->protocol == IPPROTO_UDP &&
	       !bpf_skb_load_bytes(skb, packet->transport + offsetof(struct udphdr, dest), &port,
				   sizeof(port)) &&
	       port == bpf_htons(ANTD_BPF_UDP_PORT);
}

static __always_inline bool is_discovery(struct __sk_buff *skb, const struct packet *packet)
{
	__u8 type;

	return packet->protocol == IPPROTO_ICMPV6 &&
	       !bpf_skb_load_bytes(skb, packet->transport, &type, sizeof(type)) &&
	       type >= ND_FIRST_TYPE && type <= ND_LAST_TYPE;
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

static __always_inline void count(struct __sk_buff *skb, const struct packet *packet, bool ingress)
{
	struct antd_bpf_counts *counts = bpf_map_lookup_elem(&antd_counts, &packet->pair);
	__u32 segment_size = skb->gso_size, segments = 1, headers = 0;
	struct antd_bpf_count *total;

	if (!counts || packet->link_local || is_discovery(skb, packet))
		return;
	if (segment_size) {
		headers = headers_size(skb, packet);
		segments = skb->gso_segs;
		/* What a virtual machine has merged comes without their number. */
		if (!segments)
			segments = packet->length > headers
					   ? (packet->length - headers - 1) / segment_size + 1
					   : 1;
	}
	total = ingress ? &counts->received : &counts->sent;
	total->packets += segments;
	total->bytes += packet->length + (segments - 1) * headers + segments * ETH_HLEN;
}

static long add_cpu(__u32 cpu, struct antd_bpf_arrival *arrival)
{
	const struct antd_bpf_counts *counts =
		bpf_map_lookup_percpu_elem(&antd_counts, &arrival->pair, cpu);

	if (!counts)
		return 1;
	arrival->received.packets += counts->received.packets;
	arrival->received.bytes += counts->received.bytes;
	arrival->counted = true;
	return 0;
}

/* The daemon may read the packet much later. The first copy stays, so a replay changes nothing. */
static __always_inline void latch(struct __sk_buff *skb, const struct packet *packet)
{
	struct antd_bpf_packet name = { .ifindex = packet->pair.ifindex };
	struct antd_bpf_arrival arrival = { .pair = packet->pair };
	__u32 payload = packet->transport + sizeof(struct udphdr);
	/* Less one, which lets the verifier see that the size is not zero. */
	__u64 last = (__u64)packet->start + packet->length - payload - 1;

	barrier_var(last);
	if (last >= sizeof(name.head))
		last = sizeof(name.head) - 1;
	barrier_var(last);
	if (bpf_skb_load_bytes(skb, payload, name.head, last + 1))
		return;
	bpf_loop(MAX_CPUS, add_cpu, &arrival, 0);
	bpf_map_update_elem(&antd_arrivals, &name, &arrival, BPF_NOEXIST);
}

static __always_inline int receive(struct __sk_buff *skb, bool ethernet)
{
	struct packet packet = {};

	if (!parse(skb, ethernet, true, &packet))
		return TC_ACT_UNSPEC;
	if (!is_control(skb, &packet))
		count(skb, &packet, true);
	else if (packet.hop_limit == ANTD_BPF_HOP_LIMIT)
		latch(skb, &packet);
	return TC_ACT_UNSPEC;
}

static __always_inline int send(struct __sk_buff *skb, bool ethernet)
{
	struct packet packet = {};
	struct antd_bpf_forwarded *forwarded;
	__u32 ingress = skb->ingress_ifindex;

	if (!parse(skb, ethernet, false, &packet))
		return TC_ACT_UNSPEC;
	if (!is_control(skb, &packet))
		count(skb, &packet, false);
	if (!ingress || !bpf_map_lookup_elem(&antd_links, &ingress))
		return TC_ACT_UNSPEC;
	forwarded = bpf_map_lookup_elem(&antd_forwarded, &packet.family);
	if (forwarded && packet.protocol == ANTD_BPF_BOOMERANG)
		forwarded->boomerangs++;
	else if (forwarded)
		forwarded->data++;
	return TC_ACT_UNSPEC;
}

SEC("tc") int antd_ether_in(struct __sk_buff *skb)
{
	return receive(skb, true);
}

SEC("tc") int antd_ether_out(struct __sk_buff *skb)
{
	return send(skb, true);
}

SEC("tc") int antd_ip_in(struct __sk_buff *skb)
{
	return receive(skb, false);
}

SEC("tc") int antd_ip_out(struct __sk_buff *skb)
{
	return send(skb, false);
}

char antd_license[] SEC("license") = "GPL";
