// SPDX-License-Identifier: GPL-2.0-or-later
/* The maps in which the BPF program counts, summed over the processors. */
#ifndef ANTD_DAEMON_SENSE_COUNT_MAPS_H
#define ANTD_DAEMON_SENSE_COUNT_MAPS_H

#include "antd/daemon/bpf/datapath.h"

/* Starts counting for the pair, unless that has started; or ends it. */
void antd_count_maps_watch(const struct antd_datapath *datapath, const struct antd_bpf_pair *pair,
			   bool watched);
/* ANTD_BPF_PLACES if the pair is not counted. */
uint32_t antd_count_maps_place(const struct antd_datapath *datapath,
			       const struct antd_bpf_pair *pair);
/* Whether what arrives on the interface counts as forwarded when it leaves. */
void antd_count_maps_set_link(const struct antd_datapath *datapath, uint32_t ifindex, bool is_link);

bool antd_count_maps_counts(const struct antd_datapath *datapath, const struct antd_bpf_pair *pair,
			    struct antd_bpf_counts *sum);
bool antd_count_maps_forwarded(const struct antd_datapath *datapath, uint32_t family,
			       struct antd_bpf_forwarded *sum);
/* The packets that might have been sampled so far. */
uint64_t antd_count_maps_sampled(const struct antd_datapath *datapath);

#endif
