// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The part of the BPF program that sprays. With fib_multipath_hash_policy=1 a forwarded packet's
 * next hop follows the hash that it carries, and so setting that is all there is to do.
 */
#ifndef ANTD_DAEMON_SENSE_BPF_STEER_H
#define ANTD_DAEMON_SENSE_BPF_STEER_H

#include "antd/daemon/sense/bpf/packet.h"

#define MAX_PREFIXES (1 << 20)
#define MAX_DESTS (1 << 16)
/* The low bits of a hash are its flow's place in the table, and the high ones pick the hop. */
#define FLOW_PLACES (1 << 14)
#define TURN_PLACES 1024
/* Steps of the golden ratio meet each hop in turn by its weight, where chance would make bursts. */
#define STEP (0x9e3779b9U & ~(FLOW_PLACES - 1))
/* A flow keeps its place while it has sent within this time. Others there are hashed as usual. */
#define LIVE_MS 1000
#define NS_IN_MS 1000000

struct flow {
	__u32 hash;  /* of its addresses and ports */
	__u32 given; /* to its last packet */
	__u32 seen_ms;
	/* That packet left on a link. A route that leads elsewhere is not antd's to spray. */
	bool on_link;
};

struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__uint(max_entries, FLOW_PLACES);
	__type(key, __u32);
	__type(value, struct flow);
} antd_flows SEC(".maps");

/* The destination of each route. */
struct {
	__uint(type, BPF_MAP_TYPE_LPM_TRIE);
	__uint(map_flags, BPF_F_NO_PREALLOC);
	__uint(max_entries, MAX_PREFIXES);
	__type(key, struct antd_bpf_prefix);
	__type(value, __u64);
} antd_routes SEC(".maps");

/* For a destination whose flows may move: the milliseconds of pause that it takes, or 0. */
struct {
	__uint(type, BPF_MAP_TYPE_HASH);
	__uint(map_flags, BPF_F_NO_PREALLOC);
	__uint(max_entries, MAX_DESTS);
	__type(key, __u64);
	__type(value, __u32);
} antd_pauses SEC(".maps");

/* The last hash given. A destination's flows share one, so that its hops' queues keep in step. */
struct {
	__uint(type, BPF_MAP_TYPE_PERCPU_ARRAY);
	__uint(max_entries, TURN_PLACES);
	__type(key, __u32);
	__type(value, __u32);
} antd_turns SEC(".maps");

static __always_inline __u64 mix(__u64 hash, __u64 word)
{
	hash = (hash ^ word) * 0xbf58476d1ce4e5b9ULL;
	return hash ^ hash >> 32;
}

static __always_inline bool has_ports(const struct packet *packet)
{
	return !packet->fragment &&
	       (packet->protocol == IPPROTO_TCP || packet->protocol == IPPROTO_UDP ||
		packet->protocol == IPPROTO_SCTP);
}

/* Also finds the destination address. */
static __always_inline __u32 hash_flow(struct __sk_buff *skb, const struct packet *packet,
				       __u32 seed, struct antd_bpf_prefix *to)
{
	__u64 words[4] = {}, hash = mix(seed, packet->fragment ? 0 : packet->protocol);
	__u32 ports = 0;

	if (packet->family == ANTD_BPF_IPV4) {
		bpf_skb_load_bytes(skb, packet->start + offsetof(struct iphdr, saddr), words, 8);
		__builtin_memcpy(to->address, (__u32 *)words + 1, sizeof(__u32));
	} else {
		bpf_skb_load_bytes(skb, packet->start + offsetof(struct ipv6hdr, saddr), words,
				   sizeof(words));
		__builtin_memcpy(to->address, words + 2, sizeof(to->address));
	}
	if (has_ports(packet))
		bpf_skb_load_bytes(skb, packet->transport, &ports, sizeof(ports));
	for (int i = 0; i < 4; i++)
		hash = mix(hash, words[i]);
	return mix(mix(hash, ports), 0);
}

static __always_inline void move(struct flow *flow, const struct antd_bpf_prefix *to, __u32 now_ms)
{
	const __u64 *dest = flow->on_link ? bpf_map_lookup_elem(&antd_routes, to) : NULL;
	const __u32 *pause = dest ? bpf_map_lookup_elem(&antd_pauses, dest) : NULL;
	__u32 place, *turn;

	if (!pause || now_ms - flow->seen_ms < *pause)
		return;
	place = mix(*dest, 0) % TURN_PLACES;
	turn = bpf_map_lookup_elem(&antd_turns, &place);
	if (!turn)
		return;
	*turn += STEP;
	flow->given = *turn | flow->hash % FLOW_PLACES;
}

static __always_inline void steer(struct __sk_buff *skb, const struct packet *packet, __u32 seed)
{
	struct antd_bpf_prefix to = { .length = ANTD_BPF_PREFIX_LENGTH(128),
				      .family = packet->family };
	__u32 hash = hash_flow(skb, packet, seed, &to), place = hash % FLOW_PLACES;
	__u32 now_ms = bpf_ktime_get_coarse_ns() / NS_IN_MS;
	struct flow *flow = bpf_map_lookup_elem(&antd_flows, &place);

	if (flow && flow->hash != hash && (!flow->on_link || now_ms - flow->seen_ms > LIVE_MS))
		*flow = (struct flow){ .hash = hash, .given = hash };
	if (flow && flow->hash == hash) {
		move(flow, &to, now_ms);
		flow->seen_ms = now_ms;
		flow->on_link = false;
		hash = flow->given;
	}
	bpf_set_hash(skb, hash);
}

/* Queues and tunnels tell flows apart by the hash too, and so get the flow's own. */
static __always_inline void unsteer(struct __sk_buff *skb)
{
	__u32 given = skb->hash, place = given % FLOW_PLACES;
	struct flow *flow = bpf_map_lookup_elem(&antd_flows, &place);

	if (!flow || flow->given != given)
		return;
	flow->on_link = true;
	bpf_set_hash(skb, flow->hash);
}

#endif
