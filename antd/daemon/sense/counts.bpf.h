// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Counts the data that is sent to and received from each neighbour, for direct loss measurement
 * (RFC 6374). Both ends must count a packet alike, however it was merged, split or padded between
 * them. It also samples what leaves.
 */
#ifndef ANTD_DAEMON_SENSE_COUNTS_BPF_H
#define ANTD_DAEMON_SENSE_COUNTS_BPF_H

#include "antd/daemon/bpf/packet.bpf.h"

/*
 * Control packets may wait unread for a second, and this is enough for all that arrive meanwhile.
 */
#define MAX_ARRIVALS 4096
#define MAX_CPUS 1024
#define SAMPLE_BYTES (1 << 16)
#define SAMPLE_RECORD (BPF_RINGBUF_HDR_SZ + (sizeof(struct antd_bpf_sample) + 7) / 8 * 8)

#define ND_FIRST_TYPE 133
#define ND_LAST_TYPE 137

/* Only the daemon adds pairs, so strangers cannot fill the table. */
struct {
	__uint(type, BPF_MAP_TYPE_PERCPU_ARRAY);
	__uint(max_entries, ANTD_BPF_PLACES);
	__type(key, __u32);
	__type(value, struct antd_bpf_counts);
} antd_counts SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_LRU_HASH);
	__uint(max_entries, MAX_ARRIVALS);
	__type(key, struct antd_bpf_packet);
	__type(value, struct antd_bpf_arrival);
} antd_arrivals SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_PERCPU_ARRAY);
	__uint(max_entries, ANTD_BPF_FAMILIES);
	__type(key, __u32);
	__type(value, struct antd_bpf_forwarded);
} antd_forwarded SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__uint(max_entries, 1);
	__type(key, __u32);
	__type(value, struct antd_bpf_settings);
} antd_settings SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_PERCPU_ARRAY);
	__uint(max_entries, 1);
	__type(key, __u32);
	__type(value, struct antd_bpf_sampling);
} antd_sampling SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_RINGBUF);
	__uint(max_entries, SAMPLE_BYTES);
} antd_samples SEC(".maps");

/*
 * This ring only wakes the daemon when samples surge. The daemon cannot wait on the ring of samples
 * itself, since a single sample would make that readable.
 */
struct {
	__uint(type, BPF_MAP_TYPE_RINGBUF);
	__uint(max_entries, SAMPLE_BYTES); /* a whole page on any machine */
} antd_surges SEC(".maps");

static __always_inline struct antd_bpf_counts *find(const struct antd_bpf_pair *pair, __u32 *place)
{
#pragma nounroll
	for (__u32 probe = 0; probe < ANTD_BPF_PROBES; probe++) {
		struct antd_bpf_counts *counts;

		*place = antd_bpf_place(pair, probe);
		counts = bpf_map_lookup_elem(&antd_counts, place);
		if (!counts || !counts->pair.ifindex)
			return NULL;
		if (antd_bpf_same_pair(&counts->pair, pair))
			return counts;
	}
	return NULL;
}

static __always_inline bool is_control(struct __sk_buff *skb, const struct packet *packet)
{
	const __be16 *port;
	__be16 copy;

	/*
	 * The hop limit is checked as well as the port. A packet that has been forwarded is data,
	 * and must not bypass a shaper just because it uses antd's port.
	 */
	if (packet->protocol != IPPROTO_UDP || packet->hop_limit != ANTD_BPF_HOP_LIMIT)
		return false;
	port = view(skb, packet->transport + offsetof(struct udphdr, dest), &copy, sizeof(copy));
	return port && *port == bpf_htons(ANTD_BPF_UDP_PORT);
}

static __always_inline bool is_discovery(struct __sk_buff *skb, const struct packet *packet)
{
	__u8 type;

	return packet->protocol == IPPROTO_ICMPV6 &&
	       !bpf_skb_load_bytes(skb, packet->transport, &type, sizeof(type)) &&
	       type >= ND_FIRST_TYPE && type <= ND_LAST_TYPE;
}

static __always_inline void note_merge(struct antd_bpf_counts *counts, __u32 segments)
{
	__u64 now = bpf_ktime_get_coarse_ns();

	if (segments < counts->most_merged && now - counts->merged_ns < ANTD_BPF_MERGE_MEMORY_NS)
		return;
	counts->most_merged = segments;
	counts->merged_ns = now;
}

struct counted {
	__u32 place;
	__u32 bytes; /* on the link; 0 if the packet is no data for a neighbour */
};

static __always_inline void count(struct __sk_buff *skb, const struct packet *packet, bool ingress,
				  struct counted *counted)
{
	__u32 segment_size = skb->gso_size, segments = 1, headers = 0;
	struct antd_bpf_counts *counts = find(&packet->pair, &counted->place);
	struct antd_bpf_count *total;

	if (!counts || packet->link_local || is_discovery(skb, packet))
		return;
	if (segment_size) {
		headers = headers_size(skb, packet);
		segments = skb->gso_segs;
		/*
		 * A packet that a virtual machine has merged does not say how many segments it has.
		 */
		if (!segments)
			segments = packet->length > headers
					   ? (packet->length - headers - 1) / segment_size + 1
					   : 1;
		if (!ingress)
			note_merge(counts, segments);
	}
	total = ingress ? &counts->received : &counts->sent;
	total->packets += segments;
	counted->bytes = packet->length + (segments - 1) * headers + segments * ETH_HLEN;
	total->bytes += counted->bytes;
}

struct sum {
	__u32 place;
	struct antd_bpf_arrival arrival;
};

static long add_cpu(__u32 cpu, struct sum *sum)
{
	const struct antd_bpf_counts *counts =
		bpf_map_lookup_percpu_elem(&antd_counts, &sum->place, cpu);

	if (!counts)
		return 1;
	sum->arrival.received.packets += counts->received.packets;
	sum->arrival.received.bytes += counts->received.bytes;
	sum->arrival.counted = true;
	return 0;
}

/*
 * Notes the count of data as a control packet arrives, since the daemon may read the packet much
 * later. The note for its first copy stays, so a replay changes nothing.
 */
VERIFIED_ONCE int latch(struct __sk_buff *skb, const struct packet *packet)
{
	struct antd_bpf_packet name = {};
	struct antd_bpf_counts *counts;
	struct sum sum = {};
	__u32 payload;
	__u64 last;

	if (!packet)
		return 0;
	name.ifindex = packet->pair.ifindex;
	sum.arrival.pair = packet->pair;
	payload = packet->transport + sizeof(struct udphdr);
	/* This is the length less one, so that the verifier can see that the length is not zero. */
	last = (__u64)packet->start + packet->length - payload - 1;
	counts = find(&packet->pair, &sum.place);
	if (counts) {
		counts->greeted_ns = bpf_ktime_get_ns();
		bpf_loop(MAX_CPUS, add_cpu, &sum, 0);
	}
	barrier_var(last);
	if (last >= sizeof(name.head))
		last = sizeof(name.head) - 1;
	barrier_var(last);
	if (!bpf_skb_load_bytes(skb, payload, name.head, last + 1))
		bpf_map_update_elem(&antd_arrivals, &name, &sum.arrival, BPF_NOEXIST);
	return 0;
}

/*
 * Whether the packet serves the link itself, and so is not data. Routing protocols, BFD and antd's
 * echoes have both the full hop limit and the control class. The hop limit alone is not enough,
 * since a tunnel's packets may have it too.
 */
static __always_inline bool is_link_upkeep(struct __sk_buff *skb, const struct packet *packet)
{
	return packet->hop_limit == ANTD_BPF_HOP_LIMIT &&
	       (packet->dscp == ANTD_BPF_DSCP_CONTROL || packet->protocol == ANTD_BPF_BOOMERANG ||
		is_discovery(skb, packet));
}

/* The gaps between samples are drawn at random, so that most packets cost only a count. */
static __always_inline void sample(struct __sk_buff *skb, const struct packet *packet)
{
	const struct antd_bpf_settings *settings = only_entry(&antd_settings);
	struct antd_bpf_sampling *sampling = only_entry(&antd_sampling);
	__u32 segments = skb->gso_segs ? skb->gso_segs : 1;
	struct antd_bpf_sample *taken;
	__u64 last = packet->length - 1;
	__u32 ratio;

	if (!settings || !sampling || is_link_upkeep(skb, packet))
		return;
	ratio = settings->ratio;
	sampling->packets += segments;
	/*
	 * Wait for the next sample, unless its gap was drawn under a greater ratio and is now too
	 * long.
	 */
	if (sampling->next - sampling->packets - 1 < 2 * (__u64)ratio)
		return;
	sampling->next = sampling->packets + 1 + bpf_get_prandom_u32() % (2 * ratio - 1);
	taken = bpf_ringbuf_reserve(&antd_samples, sizeof(*taken), 0);
	if (!taken)
		return;
	*taken = (struct antd_bpf_sample){ .ifindex = packet->pair.ifindex,
					   .ingress_ifindex = skb->ingress_ifindex,
					   .length = packet->length / segments };
	barrier_var(last);
	if (last >= sizeof(taken->headers))
		last = sizeof(taken->headers) - 1;
	barrier_var(last);
	bpf_skb_load_bytes(skb, packet->start, taken->headers, last + 1);
	bpf_ringbuf_submit(taken, BPF_RB_NO_WAKEUP);
	if (bpf_ringbuf_query(&antd_samples, BPF_RB_AVAIL_DATA) == settings->surge * SAMPLE_RECORD)
		bpf_ringbuf_output(&antd_surges, &ratio, sizeof(ratio), 0);
}

static __always_inline void count_forwarded(struct __sk_buff *skb, const struct packet *packet)
{
	struct antd_bpf_pair ingress = { skb->ingress_ifindex, ANTD_BPF_LINK };
	struct antd_bpf_forwarded *forwarded;
	__u32 place, family = packet->family;

	/* Traffic that a host forwards for its own containers is not counted as transit. */
	if (!find(&ingress, &place))
		return;
	forwarded = bpf_map_lookup_elem(&antd_forwarded, &family);
	if (forwarded && packet->protocol == ANTD_BPF_BOOMERANG)
		forwarded->boomerangs++;
	else if (forwarded)
		forwarded->data++;
}

#endif
