// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The tc programs on each of antd's links. They count and sample data (sense/), and keep or move
 * its packets among the next hops of antd's routes (steer/). They hand it to its neighbour's
 * shaper, and change nothing in it.
 */
#include "antd/daemon/sense/counts.bpf.h"
#include "antd/daemon/steer/steer.bpf.h"

static __always_inline int arrive(struct __sk_buff *skb, bool ethernet)
{
	struct packet packet = {};

	if (!parse(skb, ethernet, true, &packet))
		return TC_ACT_UNSPEC;
	if (is_control(skb, &packet)) {
		latch(skb, &packet);
	} else {
		count(skb, &packet, true, &(struct counted){});
		steer_arrival(skb, &packet);
	}
	return TC_ACT_UNSPEC;
}

static __always_inline int depart(struct __sk_buff *skb, bool ethernet)
{
	struct packet packet = {};
	struct counted counted = {};
	bool pacing = false;
	int verdict;

	if (!parse(skb, ethernet, false, &packet) || is_control(skb, &packet))
		return TC_ACT_UNSPEC;
	/* A packet that is moved comes here again on its new link, and counts there. */
	verdict = steer_departure(skb, &packet, &pacing);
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
