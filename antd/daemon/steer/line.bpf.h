// SPDX-License-Identifier: GPL-2.0-or-later
/* The line to each neighbour: its bookings, and the classes of its shaper. */
#ifndef ANTD_DAEMON_STEER_LINE_BPF_H
#define ANTD_DAEMON_STEER_LINE_BPF_H

#include <linux/pkt_cls.h>

#include "antd/daemon/bpf/packet.bpf.h"
#include "antd/daemon/steer/maps.h"

/*
 * Flows may share a record. They then look larger than they are, and only lose the precedence that
 * small flows get.
 */
#define SIZED_FLOWS 16384

/* A neighbour's line has the same index here as its counts have in their table. */
struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__uint(max_entries, ANTD_BPF_PLACES);
	__type(key, __u32);
	__type(value, struct antd_bpf_line);
} antd_lines SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__uint(max_entries, SIZED_FLOWS);
	__type(key, __u32);
	__type(value, ant_ns_t);
} antd_flow_sizes SEC(".maps");

/* Once for each packet. */
static __always_inline enum ant_class class_by_size(struct __sk_buff *skb,
						    const struct packet *packet)
{
	__u32 index = bpf_get_hash_recalc(skb) % SIZED_FLOWS;
	ant_ns_t *until = bpf_map_lookup_elem(&antd_flow_sizes, &index);

	return until && ant_flow_is_thin(until, bpf_ktime_get_coarse_ns(), packet->length)
		       ? ANT_CLASS_THIN
		       : ANT_CLASS_BULK;
}

/* False if the packet is to be dropped. */
static __always_inline bool book(struct antd_bpf_line *line, __u32 bytes, enum ant_class kind)
{
	ant_ns_t now = bpf_ktime_get_ns(), until = line->booked_until;

	if (kind == ANT_CLASS_BULK && line->queue_ns && until > now + line->queue_ns)
		return false;
	/* Other processors may be booking it too. */
	if (until > now)
		__sync_fetch_and_add(&line->booked_until,
				     ant_booking_end(0, 0, bytes, line->slowness));
	else
		line->booked_until = ant_booking_end(until, now, bytes, line->slowness);
	return true;
}

/* Hands a packet that has been counted to its line. Returns a tc verdict. */
VERIFIED_ONCE int enter_line(struct __sk_buff *skb, __u32 place, __u32 bytes, __u32 kind)
{
	struct antd_bpf_line *line = bpf_map_lookup_elem(&antd_lines, &place);

	if (!line)
		return TC_ACT_UNSPEC;
	/* HTB needs no filter for a priority that names one of its classes. */
	if (line->shaped)
		skb->priority = antd_bpf_class(place, kind);
	return line->booked && !book(line, bytes, kind) ? TC_ACT_SHOT : TC_ACT_UNSPEC;
}

#endif
