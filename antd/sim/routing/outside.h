// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The node that runs no antd and stands for the world outside. Its neighbours are gateways: while
 * its uplink has a carrier, each has a static route to the outside and announces a default route.
 */
#ifndef ANTD_SIM_ROUTING_OUTSIDE_H
#define ANTD_SIM_ROUTING_OUTSIDE_H

#include "antd/sim/routing/kernel.h"

/* One router's default route. */
struct sim_default_route {
	ant_dest_id_t via;	/* as the engine gave it; 0 if none */
	struct sim_install set; /* the last next hops for a set of origins */
};

static inline bool sim_is_uplink(const struct sim_network *network, uint32_t arc)
{
	return network->ports[arc].far_node == network->settings.outside;
}

/* The outside spreads what it sends evenly over the uplinks that have a carrier. */
void sim_outside_route(struct sim_kernel *kernel);

/* Call when the route, its destination's next hops or the node's uplink have changed. */
void sim_default_route_apply(struct sim_kernel *kernel, uint32_t node,
			     const struct sim_default_route *route);

#endif
