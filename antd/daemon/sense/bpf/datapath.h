// SPDX-License-Identifier: GPL-2.0-or-later
/* The BPF program and its tables. Each instance has its own, as ifindexes repeat in namespaces. */
#ifndef ANTD_DAEMON_SENSE_BPF_DATAPATH_H
#define ANTD_DAEMON_SENSE_BPF_DATAPATH_H

#include "lib/if.h"

#include "antd/daemon/sense/bpf/maps.h"

struct antd_datapath;
struct antd_hooks;

/* These three fail with NULL, and say why in `failure`. */
struct antd_datapath *antd_datapath_load(char *failure, size_t size);
struct antd_hooks *antd_datapath_attach(const struct antd_datapath *datapath,
					const struct interface *ifp, char *failure, size_t size);
/* On an interface that is no link, only to steer. */
struct antd_hooks *antd_datapath_attach_edge(const struct antd_datapath *datapath,
					     const struct interface *ifp, char *failure,
					     size_t size);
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

void antd_datapath_set_ratio(struct antd_datapath *datapath, uint32_t ratio);
/* The samples since the last call, as a darr that lasts until the next, and what they stand for. */
const struct antd_bpf_sample *antd_datapath_samples(struct antd_datapath *datapath,
						    uint64_t *packets);

/* Packets are steered unless it is 0. */
void antd_datapath_set_seed(struct antd_datapath *datapath, uint32_t seed);
/* A `dest` of 0 removes the route. */
void antd_datapath_set_route(const struct antd_datapath *datapath, const struct prefix *prefix,
			     uint64_t dest);
void antd_datapath_clear_routes(const struct antd_datapath *datapath);
/* The pause after which a flow takes another hash; NULL for never. */
void antd_datapath_set_pause(const struct antd_datapath *datapath, uint64_t dest,
			     const uint32_t *milliseconds);

#endif
