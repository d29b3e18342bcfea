// SPDX-License-Identifier: GPL-2.0-or-later
/* In place of datapath.c, in a build without BPF. */
#include <zebra.h>

#include "antd/daemon/sense/bpf/datapath.h"

struct antd_datapath *antd_datapath_load(char *failure, size_t size)
{
	strlcpy(failure, "antd was built without BPF, which needs clang and libbpf", size);
	return NULL;
}

struct antd_hooks *antd_datapath_attach(const struct antd_datapath *datapath,
					const struct interface *ifp, char *failure, size_t size)
{
	return NULL;
}

void antd_datapath_detach(struct antd_hooks **hooks)
{
}

void antd_datapath_unload(struct antd_datapath **datapath)
{
}

void antd_datapath_set_link(const struct antd_datapath *datapath, uint32_t ifindex, bool is_link)
{
}

void antd_datapath_watch(const struct antd_datapath *datapath, const struct antd_bpf_pair *pair)
{
}

void antd_datapath_unwatch(const struct antd_datapath *datapath, const struct antd_bpf_pair *pair)
{
}

bool antd_datapath_counts(const struct antd_datapath *datapath, const struct antd_bpf_pair *pair,
			  struct antd_bpf_counts *sum)
{
	return false;
}

bool antd_datapath_arrival(const struct antd_datapath *datapath,
			   const struct antd_bpf_packet *packet, struct antd_bpf_arrival *arrival)
{
	return false;
}

bool antd_datapath_forwarded(const struct antd_datapath *datapath, uint32_t family,
			     struct antd_bpf_forwarded *sum)
{
	return false;
}

void antd_datapath_set_ratio(struct antd_datapath *datapath, uint32_t ratio)
{
}

const struct antd_bpf_sample *antd_datapath_samples(struct antd_datapath *datapath,
						    uint64_t *packets)
{
	*packets = 0;
	return NULL;
}

struct antd_hooks *antd_datapath_attach_edge(const struct antd_datapath *datapath,
					     const struct interface *ifp, char *failure,
					     size_t size)
{
	return NULL;
}

void antd_datapath_set_seed(struct antd_datapath *datapath, uint32_t seed)
{
}

void antd_datapath_set_route(const struct antd_datapath *datapath, const struct prefix *prefix,
			     uint64_t dest)
{
}

void antd_datapath_clear_routes(const struct antd_datapath *datapath)
{
}

void antd_datapath_set_pause(const struct antd_datapath *datapath, uint64_t dest,
			     const uint32_t *milliseconds)
{
}
