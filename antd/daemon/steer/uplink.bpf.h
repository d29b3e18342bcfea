// SPDX-License-Identifier: GPL-2.0-or-later
/* What the program does on an uplink, where packets have their outside addresses. */
#ifndef ANTD_DAEMON_STEER_UPLINK_BPF_H
#define ANTD_DAEMON_STEER_UPLINK_BPF_H

#include "antd/daemon/steer/choose.bpf.h"
#include "antd/daemon/steer/line.bpf.h"

struct {
	__uint(type, BPF_MAP_TYPE_PERCPU_ARRAY);
	__uint(max_entries, ANTD_BPF_MAX_UPLINKS *ANTD_BPF_FAMILIES);
	__type(key, __u32);
	__type(value, struct antd_bpf_tally);
} antd_tallies SEC(".maps");

static __always_inline struct antd_bpf_tally *tally_of(const struct antd_bpf_side *side,
						       const struct packet *packet)
{
	__u32 index = side->tallies + packet->family;

	return bpf_map_lookup_elem(&antd_tallies, &index);
}

/* A packet from an uplink's address leaves by that uplink, for another provider would drop it. */
VERIFIED_ONCE int return_to_owner(struct __sk_buff *skb, const struct packet *packet)
{
	const struct antd_bpf_route *route;
	const struct antd_bpf_hops *owner;
	struct headers headers = {};

	if (!packet || !read_headers(skb, packet->family, packet->start, &headers))
		return TC_ACT_UNSPEC;
	owner = find_hops(ANTD_BPF_FROM_ADDRESS, antd_bpf_address(headers.source), packet->family);
	if (!owner || owner->each[0].ifindex == skb->ifindex)
		return TC_ACT_UNSPEC;
	route = find_route(packet->family, headers.destination);
	if (!route || !route->leads_out || !took_own_route(skb, packet, &headers))
		return TC_ACT_UNSPEC;
	return send_to(skb, packet, &headers, &owner->each[0]);
}

/* RFC 1918, RFC 6598 and RFC 4193. */
static __always_inline bool is_private(__u32 family, const __u64 *address)
{
	__u32 start = bpf_ntohl(*(const __u32 *)address);

	if (family == ANTD_BPF_IPV6)
		return start >> 25 == 0xfc >> 1;
	return start >> 24 == 10 || start >> 20 == 0xac1 || start >> 16 == 0xc0a8 ||
	       start >> 22 == 0x6440 >> 6;
}

/* antd's pings pass the shapers by, so that they meet only the queue beyond. */
static __always_inline void classify(struct __sk_buff *skb, const struct packet *packet,
				     const struct headers *headers,
				     const struct antd_bpf_side *side)
{
	__be16 ping_id = packet->family == ANTD_BPF_IPV4 ? side->ping_ids[0] : side->ping_ids[1];

	if (packet->link_local || packet->protocol == ANTD_BPF_BOOMERANG ||
	    (is_icmp(headers) && headers->ports[0] == ping_id))
		return;
	skb->priority =
		antd_bpf_class(0, ant_dscp_is_realtime(packet->dscp) ? ANT_CLASS_REALTIME
								     : class_by_size(skb, packet));
}

VERIFIED_ONCE int leave_by_uplink(struct __sk_buff *skb, const struct packet *packet,
				  const struct antd_bpf_side *side)
{
	struct headers headers = {};
	struct antd_bpf_tally *tally;
	const __u64 *own;

	if (!packet || !side || !read_headers(skb, packet->family, packet->start, &headers))
		return TC_ACT_UNSPEC;
	tally = tally_of(side, packet);
	own = packet->family == ANTD_BPF_IPV4 ? side->addresses[0] : side->addresses[1];
	if (tally && skb->ingress_ifindex) {
		/*
		 * NAT does not translate a stray segment of an unknown connection. So only the
		 * first packet of a flow can show that NAT is missing.
		 */
		if (headers.source[0] == own[0] && headers.source[1] == own[1])
			tally->translated++;
		else if (is_private(packet->family, headers.source) && has_ports(&headers) &&
			 !is_midstream(&headers))
			tally->untranslated++;
		/*
		 * The hash is cleared, because its last bits were set to choose the uplink. A queue
		 * could not tell flows apart by it.
		 */
		bpf_set_hash_invalid(skb);
	}
	if (side->shapes_uploads)
		classify(skb, packet, &headers, side);
	return TC_ACT_UNSPEC;
}

VERIFIED_ONCE int arrive_by_uplink(struct __sk_buff *skb, const struct packet *packet,
				   const struct antd_bpf_side *side)
{
	struct headers headers = {};
	struct antd_bpf_tally *tally;

	if (!packet || !side || !read_headers(skb, packet->family, packet->start, &headers))
		return TC_ACT_UNSPEC;
	tally = tally_of(side, packet);
	if (!tally)
		return TC_ACT_UNSPEC;
	if (headers.protocol == ANTD_BPF_BOOMERANG && headers.source[0] == headers.destination[0] &&
	    headers.source[1] == headers.destination[1]) {
		tally->proofs++;
		return TC_ACT_SHOT;
	}
	if ((headers.tcp_flags & (TCP_SYN | TCP_ACK)) == (TCP_SYN | TCP_ACK))
		tally->proofs++;
	else if (headers.tcp_flags & TCP_ACK)
		tally->segments += skb->gso_segs ? skb->gso_segs : 1;
	/* A filter then takes it to the ifb device that has the shaper. */
	if (side->shapes_downloads)
		classify(skb, packet, &headers, side);
	return TC_ACT_UNSPEC;
}

#endif
