// SPDX-License-Identifier: GPL-2.0-or-later
/* Routing to compare with. It knows the whole network at once and sends no packet. */
#ifndef ANTD_SIM_ROUTING_BASELINE_H
#define ANTD_SIM_ROUTING_BASELINE_H

#include "antd/sim/network/network.h"

struct sim_baseline;

/* NULL past the last. */
const char *sim_baseline_name(size_t index);

/* NULL if no baseline has that name. */
const struct sim_baseline *sim_baseline_find(const char *name);

/* Sets network->routing. */
bool sim_baseline_start(struct sim_network *network, const struct sim_baseline *baseline,
			const struct sim_demand *demand, struct sim_error *error);

/* The optimal split for one node and destination as kernel weights, by port. */
void sim_split_weights(const struct sim_topology *topology, const double *split, uint32_t node,
		       uint32_t destination, uint32_t *weights);

#endif
