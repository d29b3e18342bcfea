// SPDX-License-Identifier: GPL-2.0-or-later
/* Routing by antd's own engine, one on every node. */
#ifndef ANTD_SIM_ROUTING_FLEET_H
#define ANTD_SIM_ROUTING_FLEET_H

#include "antd/engine/parameters.h"

#include "antd/sim/network/network.h"

/* Sets network->routing. `config` must outlive the network. */
void sim_fleet_start(struct sim_network *network, const struct ant_config *config);

#endif
