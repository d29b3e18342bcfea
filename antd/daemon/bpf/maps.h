// SPDX-License-Identifier: GPL-2.0-or-later
/* What the BPF program and the daemon share. */
#ifndef ANTD_DAEMON_BPF_MAPS_H
#define ANTD_DAEMON_BPF_MAPS_H

#include <linux/bpf.h>
#include <linux/types.h>

#define ANTD_BPF_UDP_PORT 1021
#define ANTD_BPF_HOP_LIMIT 255
#define ANTD_BPF_DSCP_CONTROL 48 /* CS6 */
#define ANTD_BPF_BOOMERANG 253
#define ANTD_BPF_SAMPLE_SIZE 64
/* The handle of antd's own qdisc, by which a later run knows it too. */
#define ANTD_BPF_SHAPER 0x0a7d0000U

enum {
	ANTD_BPF_IPV4,
	ANTD_BPF_IPV6,
	ANTD_BPF_FAMILIES
};

static inline __u64 antd_bpf_mix(__u64 hash, __u64 word)
{
	hash = (hash ^ word) * 0xbf58476d1ce4e5b9ULL;
	return hash ^ hash >> 32;
}

/* This router and a neighbour. Both addresses are zero on a link that has none. */
struct antd_bpf_pair {
	__u64 ifindex, local, remote;
};

/*
 * No MAC address has this value. A pair that has it as `local` names no neighbour, and only marks
 * its interface as one of antd's links.
 */
#define ANTD_BPF_LINK (~0ULL)

/*
 * The counts are a table with open addressing. A hash map would cost each packet more than all the
 * rest of the program. A search ends at a place that never had a pair.
 */
#define ANTD_BPF_PLACES 4096
#define ANTD_BPF_PROBES 8
/* As an `ifindex`, this marks a place whose pair was removed. A search goes on past it. */
#define ANTD_BPF_TOMBSTONE (~0ULL)

static inline __u32 antd_bpf_place(const struct antd_bpf_pair *pair, __u32 probe)
{
	__u64 hash = (pair->remote ^ pair->ifindex << 40) * 0x9e3779b97f4a7c15ULL;

	return ((hash >> 52) + probe) % ANTD_BPF_PLACES;
}

static inline int antd_bpf_same_pair(const struct antd_bpf_pair *a, const struct antd_bpf_pair *b)
{
	return a->ifindex == b->ifindex && a->local == b->local && a->remote == b->remote;
}

#define ANTD_BPF_MERGE_MEMORY_NS 2000000000ULL

struct antd_bpf_count {
	__u64 packets, bytes;
};

struct antd_bpf_counts {
	struct antd_bpf_pair pair;
	struct antd_bpf_count sent, received;
	/* The most segments that a packet has been sent in, lately, and when. */
	__u64 most_merged, merged_ns;
	__u64 greeted_ns; /* when a control packet last arrived */
};

/* Packets that came in on one link and left on one. */
struct antd_bpf_forwarded {
	__u64 data, boomerangs;
};

/* The start of a packet that left on a link. */
struct antd_bpf_sample {
	__u32 ifindex, ingress_ifindex;
	__u32 length; /* of each segment */
	__u8 headers[ANTD_BPF_SAMPLE_SIZE];
};

/* Each processor's. */
struct antd_bpf_sampling {
	__u64 packets; /* that might have been picked */
	__u64 next;    /* the one that will be */
};

struct antd_bpf_settings {
	/* The next run of antd recognises the program as its own by this number. */
	__u64 owner;
	__u32 ratio; /* one packet in so many is a sample */
	__u32 surge; /* so many unread samples wake the daemon */
};

/*
 * Identifies a control packet by the start of its payload, which has the session, a packet number
 * and a time stamp.
 */
struct antd_bpf_packet {
	__u32 ifindex;
	__u8 head[32];
};

/* The count of a neighbour's data at the moment when its control packet arrived. */
struct antd_bpf_arrival {
	struct antd_bpf_pair pair;
	struct antd_bpf_count received;
	__u64 counted; /* 0 if the pair was not being counted */
};

/* A neighbour whose silence is timed. An IPv4 address is followed by zeros. */
struct antd_bpf_sender {
	__u32 ifindex;
	__u8 address[16];
};

struct antd_bpf_watch {
	__u64 gap_ns;
	struct bpf_timer timer;
};

#endif
