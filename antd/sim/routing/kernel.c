// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/routing/kernel.h"

void sim_kernel_init(struct sim_kernel *kernel, struct sim_network *network, void (*due)(void *),
		     void *arg)
{
	*kernel = (struct sim_kernel){
		.network = network,
		.timer = sim_timer_new(&network->clock, due, arg),
		.weights = sim_alloc(network->topology->node_count, sizeof(uint32_t)),
	};
}

void sim_kernel_fini(struct sim_kernel *kernel)
{
	while (kernel->head)
		sim_kernel_take(kernel);
	sim_free(kernel->weights);
}

static void reschedule(struct sim_kernel *kernel)
{
	sim_timer_set(&kernel->network->clock, kernel->timer,
		      kernel->head ? kernel->head->due : SIM_NEVER);
}

void sim_kernel_submit(struct sim_kernel *kernel, const struct sim_install *install)
{
	const struct sim_network *network = kernel->network;
	struct sim_install *queued = sim_alloc(1, sizeof(*queued));

	*queued = *install;
	queued->next = NULL;
	queued->due = network->clock.now + sim_from_seconds(network->settings.install_delay);
	if (kernel->head)
		kernel->tail->next = queued;
	else
		kernel->head = queued;
	kernel->tail = queued;
	reschedule(kernel);
}

struct sim_install sim_kernel_take(struct sim_kernel *kernel)
{
	struct sim_install install = *kernel->head;

	sim_free(kernel->head);
	kernel->head = install.next;
	reschedule(kernel);
	return install;
}

bool sim_kernel_apply(struct sim_kernel *kernel, const struct sim_install *install)
{
	struct sim_network *network = kernel->network;
	const struct sim_node *node = &network->topology->nodes[install->node];
	ant_dest_id_t destination = install->dest - sim_router_id(0);

	memset(kernel->weights, 0, node->degree * sizeof(*kernel->weights));
	for (size_t hop = 0; hop < install->count; hop++) {
		if (!network->ports[node->arcs[install->ports[hop]]].carrier)
			return false;
		kernel->weights[install->ports[hop]] = install->weights[hop];
	}
	/* A set of origins has no row of its own: only the default route uses one. */
	if (destination < network->topology->node_count)
		sim_fib_set(&network->fib, install->node, (uint32_t)destination, kernel->weights);
	return true;
}
