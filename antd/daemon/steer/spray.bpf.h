// SPDX-License-Identifier: GPL-2.0-or-later
/* Gives each packet to the hop of a bond by which it will arrive first (engine/colony/spray.c). */
#ifndef ANTD_DAEMON_STEER_SPRAY_BPF_H
#define ANTD_DAEMON_STEER_SPRAY_BPF_H

#include "antd/daemon/steer/line.bpf.h"
#include "antd/daemon/steer/route.bpf.h"

#define PATHS 4096
#define QUIC_PORT 443

/* The bookings of paths that are narrower than their first link, by a hash. */
struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__uint(max_entries, PATHS);
	__type(key, __u32);
	__type(value, ant_ns_t);
} antd_paths SEC(".maps");

static __always_inline ant_ns_t *path_of(const struct antd_bpf_hop *hop)
{
	__u32 index = hop->path % PATHS;

	return hop->slowness ? bpf_map_lookup_elem(&antd_paths, &index) : NULL;
}

/*
 * Returns the sooner of `least` and the arrival by that hop. Each has its hop's index in its lowest
 * bits, since the verifier would follow every way in which a separate index could come about.
 */
VERIFIED_ONCE ant_ns_t sooner_by(const struct antd_bpf_hops *hops, __u32 index, ant_ns_t now,
				 __u32 bytes, ant_ns_t least)
{
	const struct antd_bpf_hop *hop = hops ? hop_at(hops, index) : NULL;
	const struct antd_bpf_line *line;
	const ant_ns_t *path;
	ant_ns_t sent, passed, arrival;
	__u32 place;

	if (!hop || index < hops->too_near)
		return least;
	place = hop->place;
	line = bpf_map_lookup_elem(&antd_lines, &place);
	path = path_of(hop);
	sent = line ? ant_booking_end(line->booked_until, now, bytes, line->slowness) : now;
	passed = path ? ant_booking_end(*path, now, bytes, hop->slowness) : now;
	arrival =
		((sent > passed ? sent : passed) + hop->delay_ns - now) * ANTD_BPF_MAX_HOPS + index;
	return arrival < least ? arrival : least;
}

/* Returns the index of a hop, and books its path. Its line is booked as the packet leaves by it. */
VERIFIED_ONCE __u32 earliest_hop(const struct antd_bpf_hops *hops, __u32 bytes)
{
	ant_ns_t now = bpf_ktime_get_ns(), least = ~0ULL, *path;
	const struct antd_bpf_hop *hop;
	__u32 best;

	for (__u32 i = 0; hops && i < ANTD_BPF_MAX_HOPS && i < hops->count; i++)
		least = sooner_by(hops, i, now, bytes, least);
	if (!hops || least == ~0ULL)
		return ANTD_BPF_MAX_HOPS;
	best = least % ANTD_BPF_MAX_HOPS;
	hop = hop_at(hops, best);
	path = hop ? path_of(hop) : NULL;
	if (path)
		*path = ant_path_booking(*path, now, bytes, hop->slowness);
	return best;
}

/*
 * Whether the flow's sender measures its round trip, as TCP and QUIC do. Such a flow is kept off
 * the hops that are too near for bulk traffic even while it is small. It may grow, and its sender
 * would then expect a round trip that it can no longer have.
 */
static __always_inline bool times_its_path(const struct headers *headers)
{
	return headers->protocol == IPPROTO_TCP || headers->ports[0] == bpf_htons(QUIC_PORT) ||
	       headers->ports[1] == bpf_htons(QUIC_PORT);
}

static __always_inline const struct antd_bpf_hop *bonded_hop(struct __sk_buff *skb,
							     const struct packet *packet,
							     const struct headers *headers,
							     const struct antd_bpf_hops *hops)
{
	if (!hop_at(hops, hop_to(hops, antd_bpf_neighbor(&packet->pair))))
		return NULL;
	if (hops->by_weight && packet->kind != ANT_CLASS_REALTIME)
		return hop_at(hops, hop_by_weight(hops, bpf_get_prandom_u32()));
	if (packet->kind == ANT_CLASS_BULK)
		return hop_at(hops, earliest_hop(hops, skb->len));
	return hop_at(hops, times_its_path(headers) ? hops->too_near : 0);
}

#endif
