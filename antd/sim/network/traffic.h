// SPDX-License-Identifier: GPL-2.0-or-later
/* The sources of data packets. All are Poisson processes, so many flows share one timer. */
#ifndef ANTD_SIM_NETWORK_TRAFFIC_H
#define ANTD_SIM_NETWORK_TRAFFIC_H

#include "antd/sim/network/flows.h"
#include "antd/sim/network/network.h"

struct sim_session {
	struct sim_flow flow;
	uint64_t packets_left;
};

struct sim_hotspot {
	struct sim_traffic *traffic;
	uint32_t timer;
	double gap;
};

struct sim_traffic {
	struct sim_network *network;
	const struct sim_demand *demand;
	struct sim_flows flows;
	struct ant_random random;
	uint32_t timer;
	double gap; /* mean seconds between packets, or between sessions */
	uint32_t session_timer;
	uint32_t session_count;
	struct sim_session *sessions;
	struct sim_hotspot *hotspots; /* by node */
};

void sim_traffic_init(struct sim_traffic *traffic, struct sim_network *network,
		      const struct sim_demand *demand);
void sim_traffic_fini(struct sim_traffic *traffic);

/* Sets the total, in bit/s. Sessions that have begun run to their end. */
void sim_traffic_set_offered(struct sim_traffic *traffic, double rate);

/* All other nodes together send the node `rate` bit/s more; 0 ends it. */
void sim_traffic_set_hotspot(struct sim_traffic *traffic, uint32_t node, double rate);

#endif
