// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The tc programs on each of antd's links. They count and sample data (sense/), and keep or move
 * its packets among the next hops of antd's routes (steer/). They change no packet.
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
		count(skb, &packet, true);
		steer_arrival(skb, &packet);
	}
	return TC_ACT_UNSPEC;
}

static __always_inline int depart(struct __sk_buff *skb, bool ethernet)
{
	struct packet packet = {};
	int verdict;

	if (!parse(skb, ethernet, false, &packet) || is_control(skb, &packet))
		return TC_ACT_UNSPEC;
	/* A packet that is moved comes here again on its new link, and counts there. */
	verdict = steer_departure(skb, &packet);
	if (verdict != TC_ACT_UNSPEC)
		return verdict;
	count(skb, &packet, false);
	sample(skb, &packet);
	count_forwarded(skb, &packet);
	return TC_ACT_UNSPEC;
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
