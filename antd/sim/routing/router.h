// SPDX-License-Identifier: GPL-2.0-or-later
/* One simulated router: what the daemon and the kernel are to the engine. */
#ifndef ANTD_SIM_ROUTING_ROUTER_H
#define ANTD_SIM_ROUTING_ROUTER_H

#include "antd/engine/engine.h"

#include "antd/sim/network/network.h"
#include "antd/sim/routing/gateway.h"
#include "antd/sim/routing/steer.h"

struct sim_sampler {
	double ratio;
	uint64_t packets;
	sim_time since;
	uint32_t until_surge; /* samples */
};

struct sim_reading {
	struct ant_link_reading values;
	sim_time expires;
};

struct sim_router {
	struct sim_network *network;
	struct sim_kernel *kernel;
	const struct ant_config *config;
	struct ant_callbacks callbacks;
	struct ant_engine *engine; /* NULL while the router is off */
	uint32_t node;
	uint32_t timer;
	uint32_t boots;
	sim_time stopped;
	ant_time_t clock_offset; /* routers' clocks are not synchronised */
	struct ant_random random;
	struct sim_sampler sampler;
	struct sim_steering steering;
	struct sim_default_route default_route;
	struct sim_gateway gateway;
	struct sim_reading *readings; /* by port */
};

/* The caller has filled in the first three fields, `node` and `random`. */
void sim_router_init(struct sim_router *router);
void sim_router_fini(struct sim_router *router);

/* Boots within a tenth of a second, so that routers do not run in step. */
void sim_router_start(struct sim_router *router);
void sim_router_stop(struct sim_router *router);

/* These four need a running engine. */
void sim_router_update_link(struct sim_router *router, uint32_t arc);
void sim_router_receive(struct sim_router *router, uint32_t arc, const struct sim_packet *packet);
void sim_router_steer(struct sim_router *router, const struct sim_packet *packet,
		      struct sim_way *way);
void sim_router_sample(struct sim_router *router, uint32_t arc, const struct sim_packet *packet);
void sim_router_install(struct sim_router *router, const struct sim_install *install);

#endif
