// SPDX-License-Identifier: GPL-2.0-or-later
/* Whether a packet follows one of antd's routes, and how it is moved to another next hop. */
#ifndef ANTD_DAEMON_STEER_ROUTE_BPF_H
#define ANTD_DAEMON_STEER_ROUTE_BPF_H

#include <linux/pkt_cls.h>

#include "antd/daemon/steer/key.bpf.h"
#include "antd/daemon/steer/maps.h"

#define MAX_ROUTES (1 << 24)
#define MAX_TARGETS (1 << 17)
#define SOURCE_TAG 0x05 /* as in wire/source.h */
#define FAMILY_INET 2
#define FAMILY_INET6 10
/*
 * A packet that has been moved carries this in its control block, mixed with its new link's index.
 */
#define MOVED 0x616e7464 /* "antd" */

struct {
	__uint(type, BPF_MAP_TYPE_LPM_TRIE);
	__uint(map_flags, BPF_F_NO_PREALLOC);
	__uint(max_entries, MAX_ROUTES);
	__type(key, struct antd_bpf_prefix);
	__type(value, struct antd_bpf_route);
} antd_routes SEC(".maps");

/* The next run of antd takes these two over by name, so another layout needs another name. */
struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__uint(max_entries, 1);
	__type(key, __u32);
	__type(value, struct antd_bpf_steering);
} antd_steering SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_HASH);
	__uint(map_flags, BPF_F_NO_PREALLOC);
	__uint(max_entries, MAX_TARGETS);
	__type(key, struct antd_bpf_target);
	__type(value, struct antd_bpf_hops);
} antd_hops SEC(".maps");

/* The longest of antd's routes to the address, or NULL. The kernel may prefer someone else's. */
static __always_inline const struct antd_bpf_route *find_route(__u32 family, const __u64 *address)
{
	struct antd_bpf_prefix key = { ANTD_BPF_PREFIX_LENGTH(128), family };

	__builtin_memcpy(key.address, address, sizeof(key.address));
	return bpf_map_lookup_elem(&antd_routes, &key);
}

/* The same for a packet, whose source may have a default route of its own. */
static __always_inline const struct antd_bpf_route *
route_of(__u32 family, const __u64 *from, const __u64 *to, const struct antd_bpf_steering *steering)
{
	const struct antd_bpf_route *route = find_route(family, to), *by_source;
	__u64 claimed[2];

	if (!steering->has_sources || family != ANTD_BPF_IPV6 || (route && !route->leads_out))
		return route;
	*(__u8 *)claimed = SOURCE_TAG;
	__builtin_memcpy((__u8 *)claimed + 1, from, sizeof(claimed) - 1);
	by_source = find_route(family, claimed);
	return by_source && by_source->by_source ? by_source : route;
}

static __always_inline const struct antd_bpf_hops *find_hops(__u32 kind, __u64 id, __u32 family)
{
	struct antd_bpf_target key = { id, kind, family };

	return bpf_map_lookup_elem(&antd_hops, &key);
}

/* These two return the index of a hop, or ANTD_BPF_MAX_HOPS. */
VERIFIED_ONCE __u32 hop_to(const struct antd_bpf_hops *hops, __u32 neighbor)
{
	for (__u32 i = 0; hops && i < ANTD_BPF_MAX_HOPS && i < hops->count; i++)
		if (hops->each[i].neighbor == neighbor)
			return i;
	return ANTD_BPF_MAX_HOPS;
}

VERIFIED_ONCE __u32 hop_by_weight(const struct antd_bpf_hops *hops, __u32 number)
{
	for (__u32 i = 0; hops && i < ANTD_BPF_MAX_HOPS && i < hops->count; i++)
		if (number <= hops->each[i].bound)
			return i;
	return ANTD_BPF_MAX_HOPS;
}

static __always_inline const struct antd_bpf_hop *hop_at(const struct antd_bpf_hops *hops,
							 __u32 index)
{
	return index < ANTD_BPF_MAX_HOPS ? &hops->each[bounded(index, ANTD_BPF_MAX_HOPS)] : NULL;
}

/* Whether some policy rule treats a packet with this mark unlike one without. */
VERIFIED_ONCE int mark_is_routed(__u32 mark)
{
	const struct antd_bpf_steering *steering = only_entry(&antd_steering);

	if (!steering || steering->mark_count > ANTD_BPF_MAX_MARKS)
		return true;
	for (__u32 i = 0; i < ANTD_BPF_MAX_MARKS && i < steering->mark_count; i++) {
		const struct antd_bpf_mark *rule = &steering->marks[i];

		if (!((mark ^ rule->value) & rule->mask) != !(rule->value & rule->mask))
			return true;
	}
	return false;
}

/*
 * Asks the kernel, with its policy rules, which route the packet takes. Returns its metric and then
 * the interface of one of its next hops, or 0. Before Linux 6.10 the question cannot include the
 * mark, so a packet that a rule picks by its mark is never antd's.
 */
VERIFIED_ONCE __u64 look_up(struct __sk_buff *skb, const struct packet *packet,
			    const struct headers *headers, __u32 flags)
{
	__u32 ingress = skb->ingress_ifindex;
	struct bpf_fib_lookup query = { .tot_len = 1 /* so that no MTU is in question */ };
	long answer;

	if (!packet || !headers || (skb->mark && mark_is_routed(skb->mark)))
		return 0;
	query.family = packet->family == ANTD_BPF_IPV4 ? FAMILY_INET : FAMILY_INET6;
	query.ifindex = ingress ? ingress : packet->pair.ifindex;
	query.l4_protocol = headers->protocol;
	if (has_ports(headers)) {
		query.sport = headers->ports[0];
		query.dport = headers->ports[1];
	}
	if (packet->family == ANTD_BPF_IPV4)
		query.tos = headers->class;
	else
		query.flowinfo = headers->class;
	__builtin_memcpy(query.ipv6_src, headers->source, sizeof(query.ipv6_src));
	__builtin_memcpy(query.ipv6_dst, headers->destination, sizeof(query.ipv6_dst));
	answer = bpf_fib_lookup(skb, &query, sizeof(query),
				ingress ? flags : flags | BPF_FIB_LOOKUP_OUTPUT);
	if (answer != BPF_FIB_LKUP_RET_SUCCESS && answer != BPF_FIB_LKUP_RET_NO_NEIGH)
		return 0;
	return (__u64)query.rt_metric << 32 | query.ifindex;
}

static __always_inline bool is_own(__u64 way)
{
	return way >> 32 == ANTD_BPF_ROUTE_METRIC;
}

static __always_inline bool took_own_route(struct __sk_buff *skb, const struct packet *packet,
					   const struct headers *headers)
{
	return is_own(look_up(skb, packet, headers, 0));
}

/* The kernel has checked the packet only against the link that it chose itself. */
static __always_inline bool fits(struct __sk_buff *skb, const struct packet *packet,
				 const struct antd_bpf_hop *hop)
{
	return (skb->gso_size ? headers_size(skb, packet) + skb->gso_size : packet->length) <=
	       hop->mtu;
}

static __always_inline int move(struct __sk_buff *skb, const struct packet *packet,
				const struct antd_bpf_hop *hop)
{
	struct bpf_redir_neigh gateway = hop->gateway;

	/* The kernel takes an Ethernet header off, whatever the device. */
	if (packet->start != ETH_HLEN && (packet->start || bpf_skb_change_head(skb, ETH_HLEN, 0)))
		return TC_ACT_UNSPEC;
	skb->cb[0] = MOVED ^ hop->ifindex;
	skb->cb[1] = packet->kind;
	return bpf_redirect_neigh(hop->ifindex, &gateway, sizeof(gateway), 0);
}

/*
 * Returns whether the packet has just been moved to this link. If so, it clears the mark and
 * restores the packet's class.
 */
static __always_inline bool was_moved(struct __sk_buff *skb, struct packet *packet)
{
	if (skb->cb[0] != (MOVED ^ skb->ifindex))
		return false;
	skb->cb[0] = 0;
	packet->kind = skb->cb[1];
	return true;
}

#endif
