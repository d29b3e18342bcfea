// SPDX-License-Identifier: GPL-2.0-or-later
/* The BPF program and its tables. Each instance has its own, as ifindexes repeat in namespaces. */
#ifndef ANTD_DAEMON_SENSE_BPF_DATAPATH_H
#define ANTD_DAEMON_SENSE_BPF_DATAPATH_H

#include "lib/if.h"

#include "antd/daemon/sense/bpf/maps.h"

struct antd_datapath;
struct antd_hooks;

/* These two fail with NULL, and say why in `failure`. */
struct antd_datapath *antd_datapath_load(char *failure, size_t size);
struct antd_hooks *antd_datapath_attach(const struct antd_datapath *datapath,
					const struct interface *ifp, char *failure, size_t size);
void antd_datapath_detach(struct antd_hooks **hooks);
void antd_datapath_unload(struct antd_datapath **datapath);

/* Whether what arrives on the interface counts as forwarded when it leaves. */
void antd_datapath_set_link(const struct antd_datapath *datapath, uint32_t ifindex, bool is_link);
/* Starts counting, unless it has started. */
void antd_datapath_watch(const struct antd_datapath *datapath, const struct antd_bpf_pair *pair);
void antd_datapath_unwatch(const struct antd_datapath *datapath, const struct antd_bpf_pair *pair);

bool antd_datapath_counts(const struct antd_datapath *datapath, const struct antd_bpf_pair *pair,
			  struct antd_bpf_counts *sum);
bool antd_datapath_arrival(const struct antd_datapath *datapath,
			   const struct antd_bpf_packet *packet, struct antd_bpf_arrival *arrival);
bool antd_datapath_forwarded(const struct antd_datapath *datapath, uint32_t family,
			     struct antd_bpf_forwarded *sum);

#endif
