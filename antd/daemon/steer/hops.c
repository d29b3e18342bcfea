// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/sense/counts.h"
#include "antd/daemon/steer/hops.h"

static_assert(ANTD_BPF_MAX_HOPS == ANT_MAX_HOPS, "the BPF program must have room for a route");
static_assert((int)ANTD_BPF_IPV4 == ANT_IPV4 && (int)ANTD_BPF_IPV6 == ANT_IPV6,
	      "and number the families alike");

uint32_t antd_hops_name(const struct antd_instance *instance, const struct ant_neighbor *neighbor)
{
	const struct antd_interface *link = antd_link_find(instance, neighbor->link->id);
	const struct antd_bpf_pair *pair = link ? antd_counts_pair(link, &neighbor->address) : NULL;

	return pair ? antd_bpf_neighbor(pair) : 0;
}

static const struct ant_neighbor *neighbor_of(const struct ant_engine *engine,
					      const struct ant_next_hop *hop)
{
	ant_each_neighbor (engine, neighbor)
		if (neighbor->link->id == hop->link_id && neighbor->router_id == hop->router_id)
			return neighbor;
	return NULL;
}

static bool find_gateway(const struct ant_next_hop *hop, enum ant_family family,
			 struct bpf_redir_neigh *gateway)
{
	if (family == ANT_IPV4 && hop->ipv4.s_addr != INADDR_ANY) {
		gateway->nh_family = AF_INET;
		gateway->ipv4_nh = hop->ipv4.s_addr;
	} else if (!IN6_IS_ADDR_UNSPECIFIED(&hop->ipv6)) {
		gateway->nh_family = AF_INET6;
		memcpy(gateway->ipv6_nh, &hop->ipv6, sizeof(hop->ipv6));
	}
	return gateway->nh_family;
}

struct antd_bpf_hop *antd_hops_add_way(const struct ant_next_hop *way, uint32_t name, uint32_t mtu,
				       enum ant_family family, struct antd_bpf_hops *hops)
{
	struct antd_bpf_hop hop = { name, way->link_id, mtu };

	if (!hop.neighbor || !find_gateway(way, family, &hop.gateway))
		return NULL;
	hops->each[hops->count] = hop;
	return &hops->each[hops->count++];
}

struct antd_bpf_hop *antd_hops_add(const struct antd_instance *instance,
				   const struct ant_neighbor *neighbor, enum ant_family family,
				   struct antd_bpf_hops *hops)
{
	struct ant_next_hop way = ant_next_hop_via(neighbor, 1);

	return antd_hops_add_way(&way, antd_hops_name(instance, neighbor),
				 neighbor->link->config.mtu, family, hops);
}

void antd_hops_weigh(struct antd_bpf_hops *hops)
{
	uint64_t total = 0, sum = 0;

	for (uint32_t i = 0; i < hops->count; i++)
		total += hops->each[i].bound;
	for (uint32_t i = 0; total && i < hops->count; i++) {
		sum += hops->each[i].bound;
		hops->each[i].bound = sum * UINT32_MAX / total;
	}
}

void antd_hops_convert(const struct antd_instance *instance, const struct ant_next_hop *hops,
		       size_t count, enum ant_family family, struct antd_bpf_hops *converted)
{
	memset(converted, 0, sizeof(*converted));
	for (const struct ant_next_hop *hop = hops; hop < hops + count; hop++) {
		struct antd_bpf_hop *added = antd_hops_add(
			instance, neighbor_of(instance->engine, hop), family, converted);

		if (added)
			added->bound = hop->weight;
	}
	antd_hops_weigh(converted);
}

void antd_hops_write(const struct antd_instance *instance, uint32_t kind, uint64_t id,
		     enum ant_family family, const struct antd_bpf_hops *hops)
{
	antd_map_set(instance->datapath, "antd_hops", &(struct antd_bpf_target){ id, kind, family },
		     hops && hops->count ? hops : NULL);
}
