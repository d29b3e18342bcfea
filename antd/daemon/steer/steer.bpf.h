// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Steering happens as a packet leaves on one of antd's links. By then the kernel has applied the
 * operator's rules, firewall and NAT, and has chosen a next hop by the route's weights. Mostly that
 * choice stands. A packet is moved only if its flow is held elsewhere, is sprayed or is real-time,
 * and only if the kernel confirms that it took one of antd's routes.
 */
#ifndef ANTD_DAEMON_STEER_STEER_BPF_H
#define ANTD_DAEMON_STEER_STEER_BPF_H

#include "antd/daemon/steer/realtime.bpf.h"
#include "antd/daemon/steer/spray.bpf.h"
#include "antd/daemon/steer/uplink.bpf.h"

/* The hop that a packet to one origin should take, or NULL if any will do. */
static __always_inline const struct antd_bpf_hop *best_hop(struct __sk_buff *skb,
							   const struct packet *packet,
							   const struct headers *headers,
							   __u64 dest)
{
	const struct antd_bpf_hop *hop =
		packet->kind == ANT_CLASS_REALTIME ? realtime_hop(packet, dest) : NULL;
	const struct antd_bpf_hops *bond;

	if (hop)
		return hop;
	bond = find_hops(ANTD_BPF_TO_DEST, dest, packet->family);
	return bond ? bonded_hop(skb, packet, headers, bond) : NULL;
}

/* Returns a tc verdict. */
VERIFIED_ONCE int steer(struct __sk_buff *skb, const struct packet *packet)
{
	const struct antd_bpf_steering *steering = only_entry(&antd_steering);
	const struct antd_bpf_route *route = NULL;
	const struct antd_bpf_hop *hop = NULL;
	struct headers headers = {};

	if (!steering || !packet || !read_headers(skb, packet->family, packet->start, &headers))
		return TC_ACT_UNSPEC;
	/* The router's own packets may be a tunnel's, which must keep their link. */
	if (skb->ingress_ifindex && (steering->spraying || packet->kind == ANT_CLASS_REALTIME))
		route = route_of(packet->family, headers.source, headers.destination, steering);
	if (route && route->dest && route->sharing != ANTD_BPF_SHARED)
		hop = best_hop(skb, packet, &headers, route->dest);
	if (!hop)
		return steering->holding ? hold(skb, packet, &headers, steering) : TC_ACT_UNSPEC;
	if (hop->neighbor == antd_bpf_neighbor(&packet->pair) || !fits(skb, packet, hop) ||
	    !took_own_route(skb, packet, &headers))
		return TC_ACT_UNSPEC;
	return move(skb, packet, hop);
}

/* Sets the packet's class, and says whether its line needs to know of it. */
static __always_inline int steer_departure(struct __sk_buff *skb, struct packet *packet,
					   const struct antd_bpf_steering *steering, bool *pacing)
{
	bool realtime = ant_dscp_is_realtime(packet->dscp);

	if (packet->link_local ||
	    !(steering->holding || steering->spraying || steering->pacing || realtime))
		return TC_ACT_UNSPEC;
	*pacing = steering->pacing;
	if (was_moved(skb, packet))
		return TC_ACT_UNSPEC;
	if (realtime)
		packet->kind = ANT_CLASS_REALTIME;
	else
		packet->kind = steering->pacing ? class_by_size(skb, packet) : ANT_CLASS_BULK;
	/*
	 * This is not called from steer(), because older kernels allow only 512 bytes of stack for
	 * a whole chain of calls.
	 */
	if (steering->holding && (steering->placing || realtime) && skb->ingress_ifindex)
		place_on_gateway(skb, packet);
	return steering->holding || steering->spraying || realtime ? steer(skb, packet)
								   : TC_ACT_UNSPEC;
}

VERIFIED_ONCE int steer_arrival(struct __sk_buff *skb, const struct packet *packet)
{
	const struct antd_bpf_steering *steering = only_entry(&antd_steering);
	struct headers headers = {};

	if (steering && packet && !packet->link_local &&
	    read_headers(skb, packet->family, packet->start, &headers))
		hear(packet, &headers, steering);
	return 0;
}

#endif
