// SPDX-License-Identifier: GPL-2.0-or-later
/* Plays a scenario on the running network. */
#ifndef ANTD_SIM_NETWORK_FAULTS_H
#define ANTD_SIM_NETWORK_FAULTS_H

#include "antd/sim/network/traffic.h"

struct sim_faults {
	struct sim_network *network;
	struct sim_traffic *traffic;
	const struct sim_scenario *scenario;
	size_t next;
	uint32_t timer;
};

void sim_faults_init(struct sim_faults *faults, struct sim_traffic *traffic,
		     const struct sim_scenario *scenario);

#endif
