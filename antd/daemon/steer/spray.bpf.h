// SPDX-License-Identifier: GPL-2.0-or-later
/* Gives each packet of a flow, or each burst after a pause, a next hop of its own. */
#ifndef ANTD_DAEMON_STEER_SPRAY_BPF_H
#define ANTD_DAEMON_STEER_SPRAY_BPF_H

#include "antd/daemon/steer/flows.bpf.h"
#include "antd/daemon/steer/route.bpf.h"

#define ROTORS 1024
/* Steps of the golden ratio meet each hop in turn by its weight, where chance would make bursts. */
#define ROTOR_STEP 0x9e3779b9U

/* The flows to one destination share a rotor, so that its hops' queues keep in step. */
struct {
	__uint(type, BPF_MAP_TYPE_PERCPU_ARRAY);
	__uint(max_entries, ROTORS);
	__type(key, __u32);
	__type(value, __u32);
} antd_rotors SEC(".maps");

static __always_inline const struct antd_bpf_hop *next_hop(const struct antd_bpf_hops *hops,
							   __u64 dest)
{
	__u32 index = antd_bpf_mix(0, dest) % ROTORS;
	__u32 *rotor = bpf_map_lookup_elem(&antd_rotors, &index);

	if (!rotor)
		return NULL;
	*rotor += ROTOR_STEP;
	return hop_at(hops, hop_by_weight(hops, *rotor));
}

/* Between its pauses a flow keeps its hop, for as long as that is one of the destination's. */
static __always_inline const struct antd_bpf_hop *flowlet_hop(const struct antd_bpf_hops *hops,
							      __u64 dest, __u64 key)
{
	__u32 now = now_ms();
	struct flow *flow = find_flow(key, now), record = { .seen_ms = now };
	const struct antd_bpf_hop *hop = NULL;

	if (flow && idle_ms(flow, now) < hops->pause_ms)
		hop = hop_at(hops, hop_to(hops, flow->neighbor));
	if (!flow)
		flow = add_flow(key, &record);
	if (!flow)
		return NULL;
	if (!hop)
		hop = next_hop(hops, dest);
	if (hop)
		flow->neighbor = hop->neighbor;
	flow->seen_ms = now;
	return hop;
}

static __always_inline int spray(struct __sk_buff *skb, const struct packet *packet,
				 const struct headers *headers, const struct antd_bpf_hops *hops,
				 __u64 dest, __u32 seed)
{
	__u32 chosen = antd_bpf_neighbor(&packet->pair);
	const struct antd_bpf_hop *hop;

	if (!hop_at(hops, hop_to(hops, chosen)))
		return TC_ACT_UNSPEC;
	hop = hops->pause_ms ? flowlet_hop(hops, dest, flow_key(headers, seed))
			     : next_hop(hops, dest);
	if (!hop || hop->neighbor == chosen || !fits(skb, packet, hop) ||
	    !took_own_route(skb, packet, headers))
		return TC_ACT_UNSPEC;
	return move(skb, packet, hop);
}

#endif
