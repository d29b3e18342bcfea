// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The node that runs no antd and stands for the world outside. Its neighbours are gateways that
 * masquerade, so what it sends on a flow comes down the uplink by which that flow left.
 */
#ifndef ANTD_SIM_ROUTING_OUTSIDE_H
#define ANTD_SIM_ROUTING_OUTSIDE_H

#include "antd/sim/routing/kernel.h"

/* One router's default route. */
struct sim_default_route {
	ant_dest_id_t via;	/* as the engine gave it; 0 if none */
	struct sim_install set; /* the last next hops for a set of origins */
	bool by_uplink;		/* which then beats `via` */
};

/* The uplink of each flow, in a table where a new flow displaces an old one. */
struct sim_outside {
	struct sim_network *network;
	struct sim_translation {
		uint32_t flow;
		uint32_t arc; /* from the outside */
		bool held;
	} * flows;
};

static inline bool sim_is_uplink(const struct sim_network *network, uint32_t arc)
{
	return network->ports[arc].far_node == network->settings.outside;
}

void sim_outside_init(struct sim_outside *outside, struct sim_network *network);
void sim_outside_fini(struct sim_outside *outside);
void sim_outside_steer(struct sim_outside *outside, const struct sim_packet *packet,
		       struct sim_way *way);
/* It answers pings, and there is no other control packet on an uplink. */
void sim_outside_answer(const struct sim_outside *outside, uint32_t arc,
			const struct sim_packet *ping);

/* For hosts that have no way out yet, it spreads flows evenly over the uplinks with a carrier. */
void sim_outside_route(struct sim_kernel *kernel);

/* Call when the route, its destination's next hops or the node's uplink have changed. */
void sim_default_route_apply(struct sim_kernel *kernel, uint32_t node,
			     const struct sim_default_route *route);

#endif
