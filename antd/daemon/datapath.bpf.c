// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The tc programs on each of antd's links. They count and sample data (sense/), and keep or move
 * its packets among the next hops of antd's routes (steer/). They hand it to its neighbour's
 * shaper, and change nothing in it. A gateway has them on its uplinks too, and one that has several
 * on all its interfaces.
 */
#include "antd/daemon/sense/counts.bpf.h"
#include "antd/daemon/steer/steer.bpf.h"

static __always_inline int arrive(struct __sk_buff *skb, bool ethernet)
{
	const struct antd_bpf_steering *steering = only_entry(&antd_steering);
	const struct antd_bpf_side *side;
	struct packet packet = {};

	if (!steering || !parse(skb, ethernet, true, &packet))
		return TC_ACT_UNSPEC;
	side = steering->has_sides ? side_of(skb->ifindex) : NULL;
	if (side && side->is_uplink)
		return arrive_by_uplink(skb, &packet, side);
	if (!side && is_control(skb, &packet)) {
		latch(skb, &packet);
		return TC_ACT_UNSPEC;
	}
	if (!side) {
		count(skb, &packet, true, &(struct counted){});
		if (steering->holding)
			steer_arrival(skb, &packet);
	}
	return steering->choosing ? choose_uplink(skb, &packet) : TC_ACT_UNSPEC;
}

/* Returns a tc verdict, or ON_LINK if the interface is a link and the packet is to go on. */
#define ON_LINK (-2)

VERIFIED_ONCE int depart_from_gateway(struct __sk_buff *skb, const struct packet *packet)
{
	const struct antd_bpf_steering *steering = only_entry(&antd_steering);
	const struct antd_bpf_side *side = side_of(skb->ifindex);
	int verdict = TC_ACT_UNSPEC;

	if (!steering || !packet)
		return TC_ACT_UNSPEC;
	if (steering->overrides && (!side || side->is_uplink))
		verdict = return_to_owner(skb, packet);
	if (verdict != TC_ACT_UNSPEC)
		return verdict;
	if (side && side->is_uplink)
		return leave_by_uplink(skb, packet, side);
	if (steering->choosing)
		hear_uplink(skb, packet);
	return side ? TC_ACT_UNSPEC : ON_LINK;
}

static __always_inline int depart(struct __sk_buff *skb, bool ethernet)
{
	const struct antd_bpf_steering *steering = only_entry(&antd_steering);
	struct packet packet = {};
	struct counted counted = {};
	bool pacing = false;
	int verdict;

	if (!steering || !parse(skb, ethernet, false, &packet))
		return TC_ACT_UNSPEC;
	verdict = steering->has_sides ? depart_from_gateway(skb, &packet) : ON_LINK;
	if (verdict != ON_LINK)
		return verdict;
	if (is_control(skb, &packet))
		return TC_ACT_UNSPEC;
	/* A packet that is moved comes here again on its new link, and counts there. */
	verdict = steer_departure(skb, &packet, steering, &pacing);
	if (verdict != TC_ACT_UNSPEC)
		return verdict;
	count(skb, &packet, false, &counted);
	sample(skb, &packet);
	count_forwarded(skb, &packet);
	if (!pacing || !counted.bytes)
		return TC_ACT_UNSPEC;
	return enter_line(skb, counted.place, counted.bytes,
			  is_link_upkeep(skb, &packet) ? ANT_CLASS_REALTIME : packet.kind);
}

SEC("tc") int antd_ether_in(struct __sk_buff *skb)
{
	return arrive(skb, true);
}

SEC("tc") int antd_ether_out(struct __sk_buff *skb)
{
	return depart(skb, true);
}

SEC("tc") int antd_ip_in(struct __sk_buff *skb)
{
	return arrive(skb, false);
}

SEC("tc") int antd_ip_out(struct __sk_buff *skb)
{
	return depart(skb, false);
}

char antd_license[] SEC("license") = "GPL";
