// SPDX-License-Identifier: GPL-2.0-or-later
/* What the daemon tells the steering part of the BPF program, and what it hears back. */
#ifndef ANTD_DAEMON_STEER_MAPS_H
#define ANTD_DAEMON_STEER_MAPS_H

#include "antd/daemon/bpf/maps.h"
#include "antd/engine/base/booking.h"

/* zebra gives this metric to antd's routes in the kernel, and 20 to all its others. */
#define ANTD_BPF_ROUTE_METRIC 19
#define ANTD_BPF_MAX_HOPS 16
#define ANTD_BPF_MAX_MARKS 32

/* The selector of a policy rule that tests the packet mark. */
struct antd_bpf_mark {
	__u32 value, mask;
};

struct antd_bpf_steering {
	__u32 seed;	/* of the hash that names a flow; it lasts as long as the flow table */
	__u32 alive_ms; /* when antd last routed by several uplinks */
	__u16 holding;
	__u8 spraying;
	__u8 pacing; /* some line is shaped or booked */
	/*
	 * The routes are still being learnt after a restart, so what a flow's record says stands.
	 */
	__u8 resuming;
	__u8 per_host;	  /* as `load-sharing` has it */
	__u8 placing;	  /* new flows to some set of origins are booked */
	__u8 has_sides;	  /* some interface with the program is no link */
	__u8 choosing;	  /* some family is routed by several uplinks */
	__u8 overrides;	  /* some route of antd's stands in for this gateway's own default route */
	__u8 has_sources; /* some default route is for one source prefix */
	__u8 mark_count;  /* above ANTD_BPF_MAX_MARKS if there are more than fit */
	struct antd_bpf_mark marks[ANTD_BPF_MAX_MARKS];
};

/* The family counts as the first bits of the address. */
#define ANTD_BPF_PREFIX_LENGTH(length) (32 + (length))

struct antd_bpf_prefix {
	__u32 length;
	__u32 family;
	__u8 address[16];
};

/* As enum ant_sharing. */
enum {
	ANTD_BPF_UNSHARED,
	ANTD_BPF_SHARED_LATER,
	ANTD_BPF_SHARED
};

struct antd_bpf_route {
	__u64 dest; /* 0 if the route has not all of its destination's hops */
	__u32 name; /* a hash of the prefix */
	__u8 sharing;
	__u8 leads_out; /* it is a default route, or half of one */
	__u8 by_source; /* it is one for a source prefix, as wire/source.h writes that */
	__u8 unused;
};

/* Names a neighbour by its link and MAC address. That is the same in each run, and is never 0. */
static inline __u32 antd_bpf_neighbor(const struct antd_bpf_pair *pair)
{
	return antd_bpf_mix(antd_bpf_mix(0, pair->ifindex), pair->remote) | 1;
}

static inline __u32 antd_bpf_uplink(__u32 ifindex)
{
	return antd_bpf_neighbor(&(struct antd_bpf_pair){ ifindex });
}

/* An IPv4 address is followed by zeros. */
static inline __u64 antd_bpf_address(const __u64 *address)
{
	return antd_bpf_mix(antd_bpf_mix(0, address[0]), address[1]);
}

enum {
	ANTD_BPF_TO_NEIGHBOR,	/* the links to the same router as this neighbour */
	ANTD_BPF_TO_DEST,	/* the bond of a destination that is sprayed */
	ANTD_BPF_FOR_REALTIME,	/* the one hop for such packets to a destination */
	ANTD_BPF_FOR_NEW_FLOWS, /* to a set of origins, or with the id 0 by this router's uplinks */
	ANTD_BPF_FROM_ADDRESS,	/* the uplink that has an address */
};

struct antd_bpf_target {
	__u64 id;
	__u32 kind, family;
};

struct antd_bpf_hop {
	__u32 neighbor, ifindex, mtu;
	/* A 32-bit hash picks the first hop whose bound is not below it. */
	__u32 bound;
	struct bpf_redir_neigh gateway;
	/* In a bond, as struct ant_bonded_hop. `path` is a hash that names its bookings. */
	__u32 place, delay_ns, slowness, path;
	/*
	 * When new flows are placed, the fields above are for a whole flow and not for a packet,
	 * and an uplink's `place` is its bucket. A hop without a `slowness` gets no new flows,
	 * except from the clients that it already has, while it is open.
	 */
	__u32 is_open;
};

struct antd_bpf_hops {
	__u32 count;
	__u32 by_weight, too_near; /* as in struct ant_bond */
	__u32 router_id; /* that a neighbour belongs to; only the next run of antd reads it */
	__u32 group;	 /* the same for the kernel's group of uplinks */
	/* The names of the hop for real-time flows, and of the uplink that the kernel would use. */
	__u32 calmest, usual;
	struct antd_bpf_hop each[ANTD_BPF_MAX_HOPS];
};

#define ANTD_BPF_MAX_UPLINKS 8
#define ANTD_BPF_MAX_SIDES (1 << 16)
#define ANTD_BPF_BUCKETS 128

/* The kernel drops a hash's last bit, and takes the bucket from the next ones. */
static inline __u32 antd_bpf_hash_for(__u32 bucket, __u32 flow)
{
	return flow * 2 * ANTD_BPF_BUCKETS + 2 * bucket + 1;
}

/* An uplink, or an interface on the inside that is no link. */
struct antd_bpf_side {
	__u64 addresses[ANTD_BPF_FAMILIES][2];
	__be16 ping_ids[ANTD_BPF_FAMILIES];
	__u32 tallies; /* the index of its first family's */
	__u32 is_uplink;
	__u16 shapes_uploads, shapes_downloads;
};

/* What has crossed an uplink. The first two are as in struct ant_signs. */
struct antd_bpf_tally {
	__u64 segments, proofs;
	/* Forwarded packets with the uplink's address, and those with a private one. */
	__u64 translated, untranslated;
};

/* As struct ant_pace. */
struct antd_bpf_line {
	ant_ns_t booked_until;
	__u32 slowness, queue_ns;
	__u32 booked, shaped;
};

/*
 * Returns the HTB class for one kind of a line's packets, or with ANT_CLASSES the parent of those
 * classes. The number is also used as the packets' priority, and a device below may read its last
 * four bits as a TC_PRIO_*.
 */
static inline __u32 antd_bpf_class(__u32 place, __u32 kind)
{
	return ANTD_BPF_SHAPER | place << 4 | (kind == ANT_CLASS_REALTIME ? 6 : 7 + kind);
}

/* The start of a packet that is too large for the link on which its flow is held. */
struct antd_bpf_oversize {
	__u32 mtu;
	__u8 headers[ANTD_BPF_SAMPLE_SIZE];
};

#endif
