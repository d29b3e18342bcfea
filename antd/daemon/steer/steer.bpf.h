// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Steering happens as a packet leaves on one of antd's links. By then the kernel has applied the
 * operator's rules, firewall and NAT, and has chosen a next hop by the route's weights. Mostly that
 * choice stands. A packet is moved only if its flow is held elsewhere or is sprayed, and only if
 * the kernel confirms that it took one of antd's routes.
 */
#ifndef ANTD_DAEMON_STEER_STEER_BPF_H
#define ANTD_DAEMON_STEER_STEER_BPF_H

#include "antd/daemon/steer/hold.bpf.h"
#include "antd/daemon/steer/spray.bpf.h"

/* Returns a tc verdict. */
VERIFIED_ONCE int steer(struct __sk_buff *skb, const struct packet *packet)
{
	const struct antd_bpf_steering *steering = only_entry(&antd_steering);
	struct headers headers = {};

	if (!steering || !packet || !read_headers(skb, packet->family, packet->start, &headers))
		return TC_ACT_UNSPEC;
	/* The router's own packets may be a tunnel's, which must keep their link. */
	if (steering->spraying && skb->ingress_ifindex) {
		const struct antd_bpf_route *route =
			find_route(packet->family, headers.destination);
		const struct antd_bpf_hops *hops =
			route ? find_hops(ANTD_BPF_TO_DEST, route->dest, packet->family) : NULL;

		if (hops && route->sharing != ANTD_BPF_SHARED)
			return spray(skb, packet, &headers, hops, route->dest, steering->seed);
	}
	return steering->holding ? hold(skb, packet, &headers, steering) : TC_ACT_UNSPEC;
}

static __always_inline int steer_departure(struct __sk_buff *skb, const struct packet *packet)
{
	const struct antd_bpf_steering *steering = only_entry(&antd_steering);

	if (!steering || !(steering->holding || steering->spraying) || packet->link_local ||
	    was_moved(skb))
		return TC_ACT_UNSPEC;
	return steer(skb, packet);
}

static __always_inline void steer_arrival(struct __sk_buff *skb, const struct packet *packet)
{
	const struct antd_bpf_steering *steering = only_entry(&antd_steering);

	if (steering && steering->holding && !packet->link_local) {
		struct headers headers = {};

		if (read_headers(skb, packet->family, packet->start, &headers))
			hear(packet, &headers, steering);
	}
}

#endif
