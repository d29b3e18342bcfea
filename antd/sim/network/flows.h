// SPDX-License-Identifier: GPL-2.0-or-later
/* Draws flows in proportion to the demand. Flows are numbered, so they need no memory. */
#ifndef ANTD_SIM_NETWORK_FLOWS_H
#define ANTD_SIM_NETWORK_FLOWS_H

#include "antd/sim/base/random.h"
#include "antd/sim/input/demand.h"

struct sim_flow {
	uint32_t source;
	uint32_t destination;
	uint32_t id; /* stands for the addresses and ports that a router hashes */
};

/* One cell of Walker's alias table. */
struct sim_flow_cell {
	uint32_t pair;
	uint32_t other_pair;
	double keep;
};

struct sim_flows {
	uint32_t node_count;
	uint32_t per_pair;
	uint32_t cell_count;
	uint64_t salt;
	struct sim_flow_cell *cells;
};

void sim_flows_init(struct sim_flows *flows, const struct sim_demand *demand, uint32_t per_pair,
		    uint64_t seed);
void sim_flows_fini(struct sim_flows *flows);
struct sim_flow sim_flows_draw(const struct sim_flows *flows, struct ant_random *random);
struct sim_flow sim_flows_draw_between(const struct sim_flows *flows, uint32_t source,
				       uint32_t destination, struct ant_random *random);

/* Gives each pair its share of `count` flows, to within one. The caller frees the array. */
struct sim_flow *sim_flows_deal(const struct sim_demand *demand, uint32_t count,
				struct ant_random *random);

#endif
