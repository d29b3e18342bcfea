// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/sense/count_maps.h"

/*
 * Returns true if the pair is in the table, with its index in `place` and its counts in `each`.
 * Otherwise `place` is a free index for it, or ANTD_BPF_PLACES if there is none.
 */
static bool find(const struct antd_datapath *datapath, const struct antd_bpf_pair *pair,
		 uint32_t *place, struct antd_bpf_counts *each)
{
	*place = ANTD_BPF_PLACES;
	for (uint32_t probe = 0; probe < ANTD_BPF_PROBES; probe++) {
		uint32_t tried = antd_bpf_place(pair, probe);

		if (!antd_map_get(datapath, "antd_counts", &tried, each))
			break;
		if (antd_bpf_same_pair(&each->pair, pair)) {
			*place = tried;
			return true;
		}
		if (*place == ANTD_BPF_PLACES &&
		    (!each->pair.ifindex || each->pair.ifindex == ANTD_BPF_TOMBSTONE))
			*place = tried;
		if (!each->pair.ifindex)
			break;
	}
	return false;
}

void antd_count_maps_watch(const struct antd_datapath *datapath, const struct antd_bpf_pair *pair,
			   bool watched)
{
	struct antd_bpf_pair tombstone = { ANTD_BPF_TOMBSTONE };
	struct antd_bpf_counts each[antd_datapath_cpus(datapath)];
	uint32_t place;

	if (find(datapath, pair, &place, each) == watched)
		return;
	for (size_t cpu = 0; cpu < array_size(each); cpu++)
		each[cpu] = (struct antd_bpf_counts){ watched ? *pair : tombstone };
	antd_map_set(datapath, "antd_counts", &place, each);
}

uint32_t antd_count_maps_place(const struct antd_datapath *datapath,
			       const struct antd_bpf_pair *pair)
{
	struct antd_bpf_counts each[antd_datapath_cpus(datapath)];
	uint32_t place;

	return find(datapath, pair, &place, each) ? place : ANTD_BPF_PLACES;
}

void antd_count_maps_set_link(const struct antd_datapath *datapath, uint32_t ifindex, bool is_link)
{
	antd_count_maps_watch(datapath, &(struct antd_bpf_pair){ ifindex, ANTD_BPF_LINK }, is_link);
}

bool antd_count_maps_counts(const struct antd_datapath *datapath, const struct antd_bpf_pair *pair,
			    struct antd_bpf_counts *sum)
{
	struct antd_bpf_counts each[antd_datapath_cpus(datapath)];
	uint64_t now_ns = antd_now() * 1000;
	uint32_t place;

	if (!find(datapath, pair, &place, each))
		return false;
	*sum = (struct antd_bpf_counts){};
	for (size_t cpu = 0; cpu < array_size(each); cpu++) {
		sum->sent.packets += each[cpu].sent.packets;
		sum->sent.bytes += each[cpu].sent.bytes;
		sum->received.packets += each[cpu].received.packets;
		sum->received.bytes += each[cpu].received.bytes;
		if (now_ns < each[cpu].merged_ns + 2 * ANTD_BPF_MERGE_MEMORY_NS)
			sum->most_merged = MAX(sum->most_merged, each[cpu].most_merged);
		sum->greeted_ns = MAX(sum->greeted_ns, each[cpu].greeted_ns);
	}
	return true;
}

bool antd_count_maps_forwarded(const struct antd_datapath *datapath, uint32_t family,
			       struct antd_bpf_forwarded *sum)
{
	struct antd_bpf_forwarded each[antd_datapath_cpus(datapath)];

	if (!antd_map_get(datapath, "antd_forwarded", &family, each))
		return false;
	*sum = (struct antd_bpf_forwarded){};
	for (size_t cpu = 0; cpu < array_size(each); cpu++) {
		sum->data += each[cpu].data;
		sum->boomerangs += each[cpu].boomerangs;
	}
	return true;
}

uint64_t antd_count_maps_sampled(const struct antd_datapath *datapath)
{
	struct antd_bpf_sampling each[antd_datapath_cpus(datapath)];
	uint64_t sum = 0;

	if (antd_map_get(datapath, "antd_sampling", &(uint32_t){ 0 }, each))
		for (size_t cpu = 0; cpu < array_size(each); cpu++)
			sum += each[cpu].packets;
	return sum;
}
