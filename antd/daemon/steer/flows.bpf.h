// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The flow table, which remembers the neighbour that each flow last went to.
 *
 * It is built like a processor's cache: a flow's key picks one bucket, and the flow has one of the
 * few records there. So no packet costs an allocation or a lock, and when a bucket is full the
 * record that is least missed can give way, which the kernel's own LRU map cannot tell.
 */
#ifndef ANTD_DAEMON_STEER_FLOWS_BPF_H
#define ANTD_DAEMON_STEER_FLOWS_BPF_H

#include "antd/daemon/steer/key.bpf.h"
#include "antd/daemon/steer/maps.h"

#define FLOW_BUCKETS (1 << 15)
#define BUCKET_SIZE 8
#define NS_IN_MS 1000000

/* A flow is remembered for as long as a NAT keeps its session (RFC 5382, RFC 4787). */
#define TCP_LIFE_MS (124 * 60 * 1000)
#define LIFE_MS (5 * 60 * 1000)
/*
 * A connection that has sent a packet within this time is in use, and its record is never evicted.
 */
#define BUSY_MS (10 * 1000)

enum flow_flags {
	FLOW_SENT = 1 << 0,    /* a packet of it has left */
	FLOW_HEARD = 1 << 1,   /* one has come the other way */
	FLOW_ASSURED = 1 << 2, /* and then there was a third */
	FLOW_CONNECTED =
		1 << 3, /* TCP's handshake is over, as a router that sees one side can tell */
	FLOW_CLOSING = 1 << 4,
	FLOW_DATAGRAM = 1 << 5, /* the record is for the later fragments of one datagram */
};

struct flow {
	__u32 tag; /* the part of its key that did not pick the bucket; 0 in an empty record */
	__u32 neighbor;
	__u32 seen_ms;
	__u8 flags;
	__u8 sharing; /* of its route, when that was last looked up */
	/* The hop limits of its last packet, and of the last ICMP error about it. */
	__u8 hop_limit, error_hop_limit;
};

struct bucket {
	struct flow flows[BUCKET_SIZE];
};

/* The next run of antd takes this map over by its name, so another layout needs another name. */
struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__uint(max_entries, FLOW_BUCKETS);
	__type(key, __u32);
	__type(value, struct bucket);
} antd_flow_table SEC(".maps");

/* How many flows to shared prefixes have lost their record, or have found no room for one. */
struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__uint(max_entries, 1);
	__type(key, __u32);
	__type(value, __u64);
} antd_displaced SEC(".maps");

/* How much harm it would do to forget a flow, in rising order. */
enum worth {
	EXPIRED,
	UNHELD,
	UNANSWERED, /* or closing */
	ANSWERED,   /* or assured, but long idle */
	ASSURED,
	BUSY,
};

static __always_inline __u32 now_ms(void)
{
	return bpf_ktime_get_coarse_ns() / NS_IN_MS;
}

/* Another processor may have read the clock a moment later. */
static __always_inline __u32 idle_ms(const struct flow *flow, __u32 now)
{
	return flow->seen_ms - now < BUSY_MS ? 0 : now - flow->seen_ms;
}

static __always_inline bool has_expired(const struct flow *flow, __u32 now)
{
	bool is_open = (flow->flags & (FLOW_CONNECTED | FLOW_CLOSING)) == FLOW_CONNECTED;

	return idle_ms(flow, now) > (is_open ? TCP_LIFE_MS : LIFE_MS);
}

static __always_inline bool is_answered(const struct flow *flow)
{
	return (flow->flags & (FLOW_SENT | FLOW_HEARD)) == (FLOW_SENT | FLOW_HEARD);
}

static __always_inline enum worth worth_of(const struct flow *flow, __u32 now)
{
	__u32 idle = idle_ms(flow, now);

	if (!flow->tag || has_expired(flow, now))
		return EXPIRED;
	if (flow->sharing == ANTD_BPF_UNSHARED || flow->flags & FLOW_DATAGRAM)
		return UNHELD;
	if (flow->flags & FLOW_CLOSING || !(is_answered(flow) || flow->flags & FLOW_CONNECTED))
		return UNANSWERED;
	if (!(flow->flags & FLOW_ASSURED) || idle > LIFE_MS)
		return ANSWERED;
	return idle > BUSY_MS ? ASSURED : BUSY;
}

static __always_inline struct bucket *bucket_of(__u64 key)
{
	__u32 index = key % FLOW_BUCKETS;

	return bpf_map_lookup_elem(&antd_flow_table, &index);
}

static __always_inline __u32 tag_of(__u64 key)
{
	return key >> 32 | 1;
}

VERIFIED_ONCE __u32 place_of(const struct bucket *bucket, __u32 tag)
{
	__u32 place = 0;

	while (bucket && place < BUCKET_SIZE && bucket->flows[place].tag != tag)
		place++;
	return place;
}

/* NULL if the flow has no record. */
static __always_inline struct flow *find_flow(__u64 key, __u32 now)
{
	struct bucket *bucket = bucket_of(key);
	__u32 place = bucket ? place_of(bucket, tag_of(key)) : BUCKET_SIZE;
	struct flow *flow;

	if (!bucket || place >= BUCKET_SIZE)
		return NULL;
	flow = &bucket->flows[bounded(place, BUCKET_SIZE)];
	return has_expired(flow, now) ? NULL : flow;
}

/* Orders records by how soon they give way: by their worth, and then the longest idle first. */
VERIFIED_ONCE __u64 standing_of(const struct flow *flow, __u32 now)
{
	return flow ? (__u64)worth_of(flow, now) << 32 | (__u32)~idle_ms(flow, now) : 0;
}

/*
 * Stores a record in place of the flow's own, or else of the one that is worth least. Returns -1 if
 * that would evict a held flow for one that is not held.
 */
VERIFIED_ONCE int store_flow(__u64 key, const struct flow *record)
{
	struct bucket *bucket = bucket_of(key);
	__u64 *displaced = only_entry(&antd_displaced), least = ~0ULL;
	__u32 place = 0;

	if (!bucket || !record || !displaced)
		return -1;
	for (__u32 i = 0; i < BUCKET_SIZE; i++) {
		struct flow copy = bucket->flows[i];
		__u64 standing =
			copy.tag == tag_of(key) ? 0 : standing_of(&copy, record->seen_ms) + 1;

		if (standing < least) {
			least = standing;
			place = i;
		}
	}
	if (least >> 32 > UNHELD && worth_of(record, record->seen_ms) == UNHELD)
		return -1;
	if (least >> 32 > UNHELD)
		__sync_fetch_and_add(displaced, 1);
	if (least >> 32 >= BUSY)
		return -1;
	bucket->flows[place] = *record;
	bucket->flows[place].tag = tag_of(key);
	return 0;
}

/* NULL if there is no room. */
static __always_inline struct flow *add_flow(__u64 key, const struct flow *record)
{
	return store_flow(key, record) ? NULL : find_flow(key, record->seen_ms);
}

#endif
