// SPDX-License-Identifier: GPL-2.0-or-later
/* What a router can see of a link: its own interface, which need not be the bottleneck. */
#ifndef ANTD_SIM_NETWORK_INTERFACE_H
#define ANTD_SIM_NETWORK_INTERFACE_H

#include "antd/sim/network/network.h"

struct sim_interface {
	double rate; /* bit/s; 0 if unknown */
	struct sim_count sent;
	uint64_t received_bytes;
	uint64_t drops;
	uint64_t backlog_bytes;
};

struct sim_interface sim_interface_read(struct sim_network *network, uint32_t arc);

/* Loses what is under way. The interface's counters go on from where they are. */
void sim_interface_set_bottleneck(struct sim_network *network, uint32_t arc,
				  enum sim_bottleneck bottleneck);

#endif
