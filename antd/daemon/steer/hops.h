// SPDX-License-Identifier: GPL-2.0-or-later
/* Puts the engine's next hops as the BPF program needs them. */
#ifndef ANTD_DAEMON_STEER_HOPS_H
#define ANTD_DAEMON_STEER_HOPS_H

#include "antd/daemon/steer/state.h"

/* The program's name for a neighbour, or 0 if it cannot tell that one from others. */
uint32_t antd_hops_name(const struct antd_instance *instance, const struct ant_neighbor *neighbor);
/* These three leave out a hop that cannot carry the family, or that the program does not know. */
struct antd_bpf_hop *antd_hops_add_way(const struct ant_next_hop *way, uint32_t name, uint32_t mtu,
				       enum ant_family family, struct antd_bpf_hops *hops);
struct antd_bpf_hop *antd_hops_add(const struct antd_instance *instance,
				   const struct ant_neighbor *neighbor, enum ant_family family,
				   struct antd_bpf_hops *hops);
void antd_hops_convert(const struct antd_instance *instance, const struct ant_next_hop *hops,
		       size_t count, enum ant_family family, struct antd_bpf_hops *converted);
/* Call this with each hop's weight in its `bound`. It replaces the weights with the bounds. */
void antd_hops_weigh(struct antd_bpf_hops *hops);
/* With NULL or none, the target is deleted. */
void antd_hops_write(const struct antd_instance *instance, uint32_t kind, uint64_t id,
		     enum ant_family family, const struct antd_bpf_hops *hops);

#endif
