// SPDX-License-Identifier: GPL-2.0-or-later
/* A router's uplink, as with `ant-routing uplink` and one tracked address. */
#ifndef ANTD_SIM_ROUTING_GATEWAY_H
#define ANTD_SIM_ROUTING_GATEWAY_H

#include "antd/engine/engine.h"

#include "antd/sim/routing/outside.h"

struct sim_gateway {
	struct sim_network *network;
	struct ant_engine *engine;
	uint32_t arc; /* SIM_NONE if the router has no uplink */
	uint32_t link_id;
	bool announces;
	uint32_t metric;
};

/* Call at the start, and when the carrier has changed. */
void sim_gateway_configure(const struct sim_gateway *gateway, ant_time_t now);

/*
 * Shapes the uplink and announces the default route as the engine now has it. Returns whether the
 * router's own traffic is to leave by the uplink.
 */
bool sim_gateway_follow(struct sim_gateway *gateway, ant_time_t now);

void sim_gateway_ping(const struct sim_gateway *gateway, ant_time_t stamp);
void sim_gateway_hear(const struct sim_gateway *gateway, const struct sim_packet *answer,
		      ant_time_t now);

#endif
