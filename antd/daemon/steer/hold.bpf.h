// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Holds a flow to a shared prefix on one neighbouring router, and so on one origin. That is the
 * router to which the kernel sent its first packet, or from which the connection came in.
 *
 * The router need not be a feasible hop any more, so something else must prevent loops. A packet
 * that comes round again has a lower hop limit than the one that its flow last had. Such a packet
 * is not held: the flow goes where the kernel sends it, and is held there from then on.
 */
#ifndef ANTD_DAEMON_STEER_HOLD_BPF_H
#define ANTD_DAEMON_STEER_HOLD_BPF_H

#include "antd/daemon/steer/place.bpf.h"

/* A ring buffer is made of whole pages, and the largest pages have 64 kB. */
#define OVERSIZE_BYTES (1 << 16)
/* A flow's route is looked up about once a second, to keep its record's worth up to date. */
#define REVIEW_SHIFT 10

struct {
	__uint(type, BPF_MAP_TYPE_RINGBUF);
	__uint(max_entries, OVERSIZE_BYTES);
} antd_oversize SEC(".maps");

static __always_inline void review_sharing(struct flow *flow, __u32 family, const __u64 *near_end,
					   const __u64 *far_end,
					   const struct antd_bpf_steering *steering)
{
	const struct antd_bpf_route *route = route_of(family, near_end, far_end, steering);
	__u8 sharing = route ? route->sharing : ANTD_BPF_UNSHARED;

	if (!steering->resuming || sharing > flow->sharing)
		flow->sharing = sharing;
}

static __always_inline __u8 flags_after(const struct flow *flow, const struct headers *headers,
					enum flow_flags direction)
{
	__u8 flags = flow->flags | direction;

	if (is_answered(flow))
		flags |= FLOW_ASSURED;
	if (flow->flags && (headers->tcp_flags & (TCP_SYN | TCP_ACK)) == TCP_ACK)
		flags |= FLOW_CONNECTED;
	if (headers->tcp_flags & (TCP_FIN | TCP_RST))
		flags |= FLOW_CLOSING;
	return flags;
}

/* A SYN that is only sent again belongs to the same connection. */
static __always_inline bool begins_anew(const struct flow *flow, const struct headers *headers)
{
	return (headers->tcp_flags & (TCP_SYN | TCP_ACK)) == TCP_SYN &&
	       flow->flags & (FLOW_CONNECTED | FLOW_CLOSING);
}

/*
 * Writes to the record only if it changes. A flow's two directions often run on two processors, and
 * each write would take the record out of the other's cache.
 */
static __always_inline void refresh(struct flow *flow, const struct headers *headers,
				    enum flow_flags direction, __u32 now)
{
	__u8 flags = flags_after(flow, headers, direction);

	if (flow->flags != flags)
		flow->flags = flags;
	if (flow->seen_ms != now)
		flow->seen_ms = now;
}

static __always_inline bool is_midstream(const struct headers *headers)
{
	return headers->protocol == IPPROTO_TCP &&
	       (headers->tcp_flags & (TCP_SYN | TCP_ACK)) != TCP_SYN;
}

/* Finds or makes the record of the packet's flow, and brings it up to date. NULL without room. */
static __always_inline struct flow *track(const struct packet *packet,
					  const struct headers *headers, enum flow_flags direction,
					  const struct antd_bpf_steering *steering)
{
	bool leaving = direction == FLOW_SENT;
	__u64 key =
		leaving ? flow_key(headers, steering->seed) : answer_key(headers, steering->seed);
	const __u64 *near_end = leaving ? headers->source : headers->destination;
	const __u64 *far_end = leaving ? headers->destination : headers->source;
	__u32 now = now_ms();
	struct flow *flow = find_flow(key, now);

	if (!flow || begins_anew(flow, headers)) {
		struct flow record = { .neighbor = antd_bpf_neighbor(&packet->pair),
				       .seen_ms = now };

		record.flags = headers->fragment == LATER_FRAGMENT
				       ? FLOW_DATAGRAM
				       : flags_after(&record, headers, direction);
		review_sharing(&record, packet->family, near_end, far_end, steering);
		return add_flow(key, &record);
	}
	if ((flow->seen_ms ^ now) >> REVIEW_SHIFT) {
		review_sharing(flow, packet->family, near_end, far_end, steering);
		flow->error_hop_limit = 0;
	}
	refresh(flow, headers, direction, now);
	return flow;
}

/* The hop that leads to the flow's router, or NULL if the kernel's choice is to stand. */
static __always_inline const struct antd_bpf_hop *
held_hop(struct __sk_buff *skb, const struct packet *packet, const struct headers *headers,
	 struct flow *flow, const struct antd_bpf_steering *steering)
{
	const struct antd_bpf_hops *hops;
	const struct antd_bpf_hop *hop;

	review_sharing(flow, packet->family, headers->source, headers->destination, steering);
	if (flow->sharing != ANTD_BPF_SHARED)
		return NULL;
	hops = find_hops(ANTD_BPF_TO_NEIGHBOR, flow->neighbor, packet->family);
	if (!hops || hop_at(hops, hop_to(hops, antd_bpf_neighbor(&packet->pair))) ||
	    !took_own_route(skb, packet, headers))
		return NULL;
	hop = hop_at(hops, hop_to(hops, flow->neighbor));
	/*
	 * A packet of the router's own may be a tunnel's outer packet. It is not moved to another
	 * link to the same router, because that link may be the tunnel itself.
	 */
	if (hop || (!skb->ingress_ifindex && headers->protocol != IPPROTO_TCP && !is_icmp(headers)))
		return hop;
	return hop_at(hops, hop_by_weight(hops, flow->tag));
}

/* The daemon sends the ICMP error that the kernel would have sent, had it chosen that link. */
static __always_inline int refuse_oversize(struct __sk_buff *skb, const struct packet *packet,
					   const struct headers *headers,
					   const struct antd_bpf_hop *hop)
{
	struct antd_bpf_oversize *report = bpf_ringbuf_reserve(&antd_oversize, sizeof(*report), 0);

	if (report) {
		report->mtu = hop->mtu;
		bpf_skb_load_bytes(skb, packet->start, report->headers, sizeof(report->headers));
		bpf_ringbuf_submit(report, 0);
	}
	/*
	 * A sender that allows fragments need not heed the error, so its packet must get through.
	 */
	return headers->may_fragment ? TC_ACT_UNSPEC : TC_ACT_SHOT;
}

static __always_inline int send_to(struct __sk_buff *skb, const struct packet *packet,
				   const struct headers *headers, const struct antd_bpf_hop *hop)
{
	if (!hop)
		return TC_ACT_UNSPEC;
	return fits(skb, packet, hop) ? move(skb, packet, hop)
				      : refuse_oversize(skb, packet, headers, hop);
}

/* An error follows the flow that it is about, but comes from elsewhere and never changes it. */
static __always_inline int hold_error(struct __sk_buff *skb, const struct packet *packet,
				      const struct headers *headers,
				      const struct antd_bpf_steering *steering)
{
	struct headers quoted = {};
	struct flow *flow;

	if (!read_headers(skb, packet->family, headers->transport + ICMP_HEADER_SIZE, &quoted))
		return TC_ACT_UNSPEC;
	flow = find_flow(answer_key(&quoted, steering->seed), now_ms());
	if (!flow || packet->hop_limit < flow->error_hop_limit)
		return TC_ACT_UNSPEC;
	flow->error_hop_limit = packet->hop_limit;
	return send_to(skb, packet, headers, held_hop(skb, packet, headers, flow, steering));
}

/* Gives a new flow its record, unless the kernel's choice will do. */
VERIFIED_ONCE int place_on_gateway(struct __sk_buff *skb, const struct packet *packet)
{
	const struct antd_bpf_steering *steering = only_entry(&antd_steering);
	const struct antd_bpf_route *route;
	const struct antd_bpf_hops *hops;
	const struct antd_bpf_hop *hop;
	struct headers headers = {};
	const struct flow *flow;
	__u64 key;

	if (!steering || !packet || !read_headers(skb, packet->family, packet->start, &headers) ||
	    is_midstream(&headers) || is_icmp(&headers) || headers.fragment == LATER_FRAGMENT)
		return 0;
	key = flow_key(&headers, steering->seed);
	flow = find_flow(key, now_ms());
	if (flow && !begins_anew(flow, &headers))
		return 0;
	route = route_of(packet->family, headers.source, headers.destination, steering);
	if (!route || route->sharing != ANTD_BPF_SHARED || !route->dest)
		return 0;
	hops = find_hops(ANTD_BPF_FOR_NEW_FLOWS, route->dest, packet->family);
	hop = hops ? place_flow(hops, packet, &headers, steering, route->name) : NULL;
	if (hop)
		store_flow(key, &(struct flow){ 0, hop->neighbor, now_ms(),
						.sharing = ANTD_BPF_SHARED });
	return 0;
}

static __always_inline int hold(struct __sk_buff *skb, const struct packet *packet,
				const struct headers *headers,
				const struct antd_bpf_steering *steering)
{
	__u32 chosen = antd_bpf_neighbor(&packet->pair);
	const struct antd_bpf_hop *hop = NULL;
	struct flow *flow;

	if (is_icmp_error(headers))
		return hold_error(skb, packet, headers, steering);
	/*
	 * A ping from the inside is not held. A change of origin does it no harm, and it should not
	 * have to wait for an origin that is away.
	 */
	if (is_icmp(headers) && headers->fragment != LATER_FRAGMENT &&
	    !is_icmp_type(headers, ICMP_ECHO_REPLY, ICMPV6_ECHO_REPLY))
		return TC_ACT_UNSPEC;
	flow = track(packet, headers, FLOW_SENT, steering);
	if (!flow)
		return TC_ACT_UNSPEC;

	if (flow->neighbor != chosen) {
		if (packet->hop_limit >= flow->hop_limit)
			hop = held_hop(skb, packet, headers, flow, steering);
		if (!hop)
			flow->neighbor = chosen;
	}
	if (flow->hop_limit != packet->hop_limit)
		flow->hop_limit = packet->hop_limit;
	if (headers->fragment == FIRST_FRAGMENT) {
		struct flow rest = *flow;

		rest.flags = FLOW_DATAGRAM;
		store_flow(datagram_key(headers, steering->seed), &rest);
	}
	return send_to(skb, packet, headers, hop);
}

/* Notes that a flow is answered, or that a connection has come in from this neighbour. */
static __always_inline void hear(const struct packet *packet, const struct headers *headers,
				 const struct antd_bpf_steering *steering)
{
	if (headers->fragment != LATER_FRAGMENT &&
	    (!is_icmp(headers) || is_icmp_type(headers, ICMP_ECHO_REQUEST, ICMPV6_ECHO_REQUEST)))
		track(packet, headers, FLOW_HEARD, steering);
}

#endif
