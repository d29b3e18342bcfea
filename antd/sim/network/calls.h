// SPDX-License-Identifier: GPL-2.0-or-later
/* Voice calls: a small packet each way at a steady pace, whatever becomes of it. */
#ifndef ANTD_SIM_NETWORK_CALLS_H
#define ANTD_SIM_NETWORK_CALLS_H

#include "antd/sim/network/flows.h"
#include "antd/sim/network/network.h"

struct sim_calls {
	struct sim_network *network;
	struct sim_flow *flows;
	uint32_t count;
	uint32_t timer;
	uint64_t sent;
};

/* Starts as many as the network's settings say, if any. The network tallies their packets. */
void sim_calls_init(struct sim_calls *calls, struct sim_network *network,
		    const struct sim_demand *demand);
void sim_calls_fini(struct sim_calls *calls);

#endif
