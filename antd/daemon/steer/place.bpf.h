// SPDX-License-Identifier: GPL-2.0-or-later
/* Picks the uplink or the gateway on which a new flow is then held. */
#ifndef ANTD_DAEMON_STEER_PLACE_BPF_H
#define ANTD_DAEMON_STEER_PLACE_BPF_H

#include "antd/daemon/steer/flows.bpf.h"
#include "antd/daemon/steer/route.bpf.h"

/* Routes may share an entry. The only harm is that they spread their flows less evenly. */
#define BOOKED_ROUTES 64

struct bookings {
	ant_ns_t made; /* 0 if the last booking was a client's */
	__u32 bytes[ANTD_BPF_MAX_HOPS];
};

struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__uint(max_entries, BOOKED_ROUTES);
	__type(key, __u32);
	__type(value, struct bookings);
} antd_bookings SEC(".maps");

VERIFIED_ONCE int pass_time(const struct antd_bpf_hops *hops, struct bookings *bookings,
			    ant_ns_t time)
{
	for (__u32 i = 0; hops && bookings && i < ANTD_BPF_MAX_HOPS; i++)
		bookings->bytes[i] =
			ant_booking_after(bookings->bytes[i], time, hops->each[i].slowness);
	return 0;
}

VERIFIED_ONCE ant_ns_t sooner(ant_ns_t earliest, const struct antd_bpf_hop *hop, __u32 booked,
			      __u32 index)
{
	ant_ns_t arrival;

	if (!hop || !hop->slowness)
		return earliest;
	arrival =
		ant_flow_arrival(booked, hop->slowness, hop->delay_ns) * ANTD_BPF_MAX_HOPS + index;
	return arrival < earliest ? arrival : earliest;
}

VERIFIED_ONCE ant_ns_t less_booked(ant_ns_t least, const struct antd_bpf_hop *hop, __u32 booked)
{
	ant_ns_t time = hop && hop->slowness ? ant_booking_end(0, 0, booked, hop->slowness) : least;

	return time < least ? time : least;
}

VERIFIED_ONCE int add_booking(const struct antd_bpf_hops *hops, struct bookings *bookings,
			      __u32 hop)
{
	__u64 index = bounded(hop, ANTD_BPF_MAX_HOPS);
	ant_ns_t least = ~0ULL, own;

	if (!hops || !bookings)
		return 0;
	for (__u32 i = 0; i < ANTD_BPF_MAX_HOPS; i++)
		least = less_booked(least, &hops->each[i], bookings->bytes[i]);
	own = less_booked(~0ULL, &hops->each[index], bookings->bytes[index]);
	pass_time(hops, bookings, ant_booking_excess(least, own));
	bookings->bytes[index] += ANT_FLOW_BYTES;
	return 0;
}

/* A flow's booking runs out with time. A client's does not, because clients stay for hours. */
VERIFIED_ONCE __u32 book_flow(const struct antd_bpf_hops *hops, __u32 route, int is_client)
{
	__u32 index = route % BOOKED_ROUTES, best = ANTD_BPF_MAX_HOPS;
	struct bookings *bookings = bpf_map_lookup_elem(&antd_bookings, &index);
	ant_ns_t now = bpf_ktime_get_ns(), earliest = ~0ULL;

	if (!hops || !bookings)
		return best;
	pass_time(hops, bookings, is_client && !bookings->made ? 0 : now - bookings->made);
	bookings->made = is_client ? 0 : now;
	/*
	 * Each hop's index is kept in the last bits of its time, so that the loop has no branches
	 * for the verifier to follow.
	 */
	for (__u32 i = 0; i < ANTD_BPF_MAX_HOPS; i++)
		earliest = sooner(earliest, &hops->each[i], bookings->bytes[i], i);
	best = earliest == ~0ULL ? ANTD_BPF_MAX_HOPS : earliest % ANTD_BPF_MAX_HOPS;
	if (best < ANTD_BPF_MAX_HOPS)
		add_booking(hops, bookings, best);
	return best;
}

/* A client has a record in the flow table, which lasts as an open connection's does. */
VERIFIED_ONCE __u32 place_client(const struct antd_bpf_hops *hops, __u64 client, __u32 route)
{
	struct flow record = { .seen_ms = now_ms(),
			       .flags = FLOW_SENT | FLOW_HEARD | FLOW_CONNECTED,
			       .sharing = ANTD_BPF_SHARED };
	const struct flow *known = find_flow(client, record.seen_ms);
	const struct antd_bpf_hop *hop;
	__u32 index;

	if (!hops)
		return ANTD_BPF_MAX_HOPS;
	index = hop_to(hops, known ? known->neighbor : 0);
	hop = hop_at(hops, index);
	if (!hop || !hop->is_open) {
		index = book_flow(hops, route, true);
		hop = hop_at(hops, index);
	}
	if (hop) {
		record.neighbor = hop->neighbor;
		store_flow(client, &record);
	}
	return index;
}

/* NULL if any hop will do. `route` is a number that names the prefix. */
static __always_inline const struct antd_bpf_hop *
place_flow(const struct antd_bpf_hops *hops, const struct packet *packet,
	   const struct headers *headers, const struct antd_bpf_steering *steering, __u32 route)
{
	__u64 salt = (__u64)route << 32 | steering->seed;

	if (steering->per_host)
		return hop_at(hops,
			      place_client(hops, hash_ends(headers->source, headers->source, salt),
					   route));
	if (ant_dscp_is_realtime(packet->dscp) && hops->calmest)
		return hop_at(hops, hop_to(hops, hops->calmest));
	return hop_at(hops, book_flow(hops, route, false));
}

#endif
