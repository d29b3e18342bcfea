// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Gives real-time packets the hop that the engine has picked for them (engine/colony/realtime.c).
 */
#ifndef ANTD_DAEMON_STEER_REALTIME_BPF_H
#define ANTD_DAEMON_STEER_REALTIME_BPF_H

#include "antd/daemon/steer/route.bpf.h"

#define MAX_CALLED 4096

/* Their bytes to each destination, since the daemon last took them. Samples would miss a call. */
struct {
	__uint(type, BPF_MAP_TYPE_HASH);
	__uint(map_flags, BPF_F_NO_PREALLOC);
	__uint(max_entries, MAX_CALLED);
	__type(key, __u64);
	__type(value, __u64);
} antd_realtime SEC(".maps");

static __always_inline const struct antd_bpf_hop *realtime_hop(const struct packet *packet,
							       __u64 dest)
{
	__u64 *bytes = bpf_map_lookup_elem(&antd_realtime, &dest), first = packet->length;
	const struct antd_bpf_hops *hops = find_hops(ANTD_BPF_FOR_REALTIME, dest, packet->family);

	if (bytes)
		__sync_fetch_and_add(bytes, first);
	else
		bpf_map_update_elem(&antd_realtime, &dest, &first, BPF_NOEXIST);
	return hops ? hop_at(hops, 0) : NULL;
}

#endif
