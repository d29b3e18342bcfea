// SPDX-License-Identifier: GPL-2.0-or-later
/* How much traffic changes path: a fixed sample of flows is traced ten times a second. */
#ifndef ANTD_SIM_NETWORK_CHURN_H
#define ANTD_SIM_NETWORK_CHURN_H

#include "antd/sim/network/flows.h"
#include "antd/sim/network/network.h"

#define SIM_PROBES 4096

struct sim_probe {
	struct sim_flow flow;
	uint64_t path; /* a hash of the last complete path; 0 before the first */
};

struct sim_churn {
	struct sim_network *network;
	uint32_t timer;
	/* Changes of path. A count of SIM_PROBES means that all traffic has moved once. */
	uint64_t moves;
	struct sim_probe probes[SIM_PROBES];
};

void sim_churn_init(struct sim_churn *churn, struct sim_network *network,
		    const struct sim_flows *flows);

#endif
