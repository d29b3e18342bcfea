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
