// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Chooses among a router's own uplinks. That must happen before NAT, and so as a packet arrives.
 *
 * The kernel's group of uplinks is a resilient one, in which the last bits of a packet's hash name
 * a bucket and each bucket has an uplink. The program only sets those bits. The kernel then routes,
 * filters and translates as usual, and a rule or a longer route of the operator's still wins.
 *
 * A flow is named by its addresses on the inside, for its answers are seen there too.
 */
#ifndef ANTD_DAEMON_STEER_CHOOSE_BPF_H
#define ANTD_DAEMON_STEER_CHOOSE_BPF_H

#include "antd/daemon/steer/hold.bpf.h"

/*
 * Flows wait this long for antd to restart. A flow survives such a stall, but not a move to another
 * uplink.
 */
#define RESTART_MS 6000

/* The next run of antd takes this map over by its name. A link has no entry. */
struct {
	__uint(type, BPF_MAP_TYPE_HASH);
	__uint(map_flags, BPF_F_NO_PREALLOC);
	__uint(max_entries, ANTD_BPF_MAX_SIDES);
	__type(key, __u32);
	__type(value, struct antd_bpf_side);
} antd_sides SEC(".maps");

static __always_inline const struct antd_bpf_side *side_of(__u32 ifindex)
{
	return bpf_map_lookup_elem(&antd_sides, &ifindex);
}

static __always_inline bool is_uplink(__u32 ifindex)
{
	const struct antd_bpf_side *side = side_of(ifindex);

	return side && side->is_uplink;
}

/* Whether antd has lately routed this family by its uplinks, and that route has gone. */
VERIFIED_ONCE int is_restarting(struct __sk_buff *skb, const struct packet *packet,
				const struct headers *headers)
{
	const struct antd_bpf_steering *steering = only_entry(&antd_steering);
	struct headers stranger;

	if (!steering || !packet || !headers || (__s32)(now_ms() - steering->alive_ms) > RESTART_MS)
		return false;
	/*
	 * The lookup is for 240.0.0.0 or 4000::. Those are not allocated, so only a default route
	 * covers them.
	 */
	stranger = (struct headers){ .source = { headers->source[0], headers->source[1] } };
	*(__u8 *)stranger.destination = packet->family == ANTD_BPF_IPV4 ? 240 : 0x40;
	return !is_own(look_up(skb, packet, &stranger, BPF_FIB_LOOKUP_DIRECT));
}

/* NULL if the flow has no record, or is a new one with the same name. */
static __always_inline struct flow *recall(__u64 key, const struct headers *headers,
					   enum flow_flags direction)
{
	__u32 now = now_ms();
	struct flow *flow = find_flow(key, now);

	if (!flow || begins_anew(flow, headers))
		return NULL;
	refresh(flow, headers, direction, now);
	return flow;
}

static __always_inline void remember(__u64 key, const struct headers *headers,
				     enum flow_flags direction, __u32 uplink)
{
	struct flow record = { .neighbor = uplink,
			       .seen_ms = now_ms(),
			       .sharing = ANTD_BPF_SHARED };

	record.flags = flags_after(&record, headers, direction);
	store_flow(key, &record);
}

/* Sets the hash of a packet that has arrived from the inside. Returns a tc verdict. */
VERIFIED_ONCE int choose_uplink(struct __sk_buff *skb, const struct packet *packet)
{
	const struct antd_bpf_steering *steering = only_entry(&antd_steering);
	const struct antd_bpf_hop *hop = NULL;
	const struct antd_bpf_hops *uplinks;
	struct headers headers = {};
	struct flow *flow;
	__u64 key, way;
	__u32 uplink;

	if (!steering || !packet || packet->link_local ||
	    !read_headers(skb, packet->family, packet->start, &headers))
		return TC_ACT_UNSPEC;
	uplinks = find_hops(ANTD_BPF_FOR_NEW_FLOWS, 0, packet->family);
	if (!uplinks)
		return TC_ACT_UNSPEC;
	/*
	 * The kernel uses any hash that the packet already has. One that the previous router has
	 * set would defeat the weights, so it is replaced.
	 */
	key = flow_key(&headers, ~steering->seed);
	bpf_set_hash(skb, key >> 32);
	way = look_up(skb, packet, &headers, 0);
	/*
	 * An ICMP error needs no steering here. NAT gives it the address of its flow's uplink, and
	 * a packet with that address is sent out by that uplink.
	 */
	if (!is_uplink((__u32)way) || is_icmp_error(&headers))
		return TC_ACT_UNSPEC;

	flow = recall(key, &headers, FLOW_SENT);
	uplink = antd_bpf_uplink((__u32)way);
	if (is_own(way)) {
		hop = hop_at(uplinks, hop_to(uplinks, flow ? flow->neighbor : 0));
		if (!hop && headers.fragment == LATER_FRAGMENT)
			return TC_ACT_UNSPEC;
		/*
		 * A connection that began before antd installed its route has been using the uplink
		 * that the kernel chose, and must stay there.
		 */
		if (!flow && is_midstream(&headers))
			hop = hop_at(uplinks, hop_to(uplinks, uplinks->usual));
		if (!hop)
			hop = place_flow(uplinks, packet, &headers, steering, packet->family);
		if (!hop)
			return TC_ACT_UNSPEC;
		uplink = hop->neighbor;
		bpf_set_hash(skb, antd_bpf_hash_for(hop->place, key >> 32));
	} else if (flow && flow->neighbor != uplink && is_restarting(skb, packet, &headers)) {
		return TC_ACT_SHOT;
	}

	if (!flow && headers.fragment != LATER_FRAGMENT)
		remember(key, &headers, FLOW_SENT, uplink);
	else if (flow && flow->neighbor != uplink)
		flow->neighbor = uplink;
	if (headers.fragment == FIRST_FRAGMENT)
		store_flow(datagram_key(&headers, ~steering->seed),
			   &(struct flow){ 0, uplink, now_ms(), FLOW_DATAGRAM });
	return TC_ACT_UNSPEC;
}

/* Notes, as a packet leaves for the inside, that its flow is answered or has come from outside. */
VERIFIED_ONCE int hear_uplink(struct __sk_buff *skb, const struct packet *packet)
{
	const struct antd_bpf_steering *steering = only_entry(&antd_steering);
	struct headers headers = {};
	__u64 key;

	if (!steering || !packet || !is_uplink(skb->ingress_ifindex) ||
	    !read_headers(skb, packet->family, packet->start, &headers) ||
	    headers.fragment == LATER_FRAGMENT || is_icmp_error(&headers))
		return 0;
	key = answer_key(&headers, ~steering->seed);
	if (!recall(key, &headers, FLOW_HEARD))
		remember(key, &headers, FLOW_HEARD, antd_bpf_uplink(skb->ingress_ifindex));
	return 0;
}

#endif
