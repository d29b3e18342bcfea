// SPDX-License-Identifier: GPL-2.0-or-later
/* Route changes on their way through zebra to the kernel. */
#ifndef ANTD_SIM_ROUTING_KERNEL_H
#define ANTD_SIM_ROUTING_KERNEL_H

#include "antd/engine/engine.h"

#include "antd/sim/network/network.h"

struct sim_install {
	struct sim_install *next;
	sim_time due;
	uint32_t node;
	uint32_t boot; /* which run of the router asked */
	ant_dest_id_t dest;
	size_t count;
	uint32_t ports[ANT_MAX_HOPS];
	uint8_t weights[ANT_MAX_HOPS];
};

/* Every install takes equally long, so one queue serves all routers. */
struct sim_kernel {
	struct sim_network *network;
	struct sim_install *head;
	struct sim_install *tail;
	uint32_t timer;
	uint32_t *weights;
};

/* `due` is called when sim_kernel_take() has something. */
void sim_kernel_init(struct sim_kernel *kernel, struct sim_network *network, void (*due)(void *),
		     void *arg);
void sim_kernel_fini(struct sim_kernel *kernel);
void sim_kernel_submit(struct sim_kernel *kernel, const struct sim_install *install);
struct sim_install sim_kernel_take(struct sim_kernel *kernel);

/* False, and no change, if a hop has no carrier: Linux refuses such a next hop. */
bool sim_kernel_apply(struct sim_kernel *kernel, const struct sim_install *install);

/* Router ids are never 0. */
static inline uint32_t sim_router_id(uint32_t node)
{
	return node + 1;
}

#endif
