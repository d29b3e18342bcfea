// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each packet from a watched neighbour restarts its timer, and one that runs out wakes the daemon.
 * This is a socket filter, because tc would also see the packets that a firewall then drops.
 */
#include <linux/if_ether.h>
#include <linux/ip.h>
#include <linux/ipv6.h>
#include <linux/time.h>

#include "antd/daemon/bpf/maps.h"

#include <bpf/bpf_endian.h>
#include <bpf/bpf_helpers.h>

#define MAX_WATCHED 4096
/* A ring buffer is made of whole pages, and the largest pages have 64 kB. */
#define TIMEOUT_BYTES (1 << 16)

struct {
	__uint(type, BPF_MAP_TYPE_HASH);
	__uint(map_flags, BPF_F_NO_PREALLOC);
	__uint(max_entries, MAX_WATCHED);
	__type(key, struct antd_bpf_sender);
	__type(value, struct antd_bpf_watch);
} antd_watched SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_RINGBUF);
	__uint(max_entries, TIMEOUT_BYTES);
} antd_timeouts SEC(".maps");

static int timeout(void *map, struct antd_bpf_sender *sender, struct antd_bpf_watch *watch)
{
	bpf_ringbuf_output(&antd_timeouts, sender, sizeof(*sender), 0);
	return 0;
}

SEC("socket") int antd_watchdog(struct __sk_buff *skb)
{
	struct antd_bpf_sender sender = {};
	const struct bpf_sock *socket = skb->sk;
	struct antd_bpf_watch *watch;

	/* In a VRF the packet's own device is the VRF's. */
	if (socket)
		sender.ifindex = socket->bound_dev_if;
	if (skb->protocol == bpf_htons(ETH_P_IP))
		bpf_skb_load_bytes_relative(skb, offsetof(struct iphdr, saddr), sender.address,
					    sizeof(__be32), BPF_HDR_START_NET);
	else
		bpf_skb_load_bytes_relative(skb, offsetof(struct ipv6hdr, saddr), sender.address,
					    sizeof(sender.address), BPF_HDR_START_NET);
	watch = bpf_map_lookup_elem(&antd_watched, &sender);
	if (!watch)
		return skb->len;
	if (!bpf_timer_init(&watch->timer, &antd_watched, CLOCK_MONOTONIC))
		bpf_timer_set_callback(&watch->timer, timeout);
	bpf_timer_start(&watch->timer, watch->gap_ns, 0);
	return skb->len;
}

char antd_license[] SEC("license") = "GPL";
