// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/engine/model.h"

#include "antd/sim/base/alloc.h"
#include "antd/sim/routing/fleet.h"
#include "antd/sim/routing/router.h"

struct fleet {
	struct sim_routing routing;
	const struct sim_topology *topology;
	struct sim_kernel kernel;
	struct sim_router *routers;
	struct sim_outside outside;
	struct ant_statistics retired; /* of engines that have stopped */
};

static struct sim_router *running(struct sim_routing *routing, uint32_t node)
{
	struct sim_router *router = &((struct fleet *)routing)->routers[node];

	return router->engine ? router : NULL;
}

static const struct sim_arc *ends_of(struct sim_routing *routing, uint32_t arc)
{
	return &((struct fleet *)routing)->topology->arcs[arc];
}

static void add_statistics(struct ant_statistics *sum, const struct sim_router *router)
{
	if (!router->engine)
		return;
#define ADD(field, key, description) sum->field += router->engine->stats.field;
	ANT_COUNTERS(ADD)
#undef ADD
}

static void count(struct sim_routing *routing, struct ant_statistics *sum)
{
	struct fleet *fleet = (struct fleet *)routing;

	*sum = fleet->retired;
	for (uint32_t node = 0; node < fleet->topology->node_count; node++)
		add_statistics(sum, &fleet->routers[node]);
}

static void carrier_changed(struct sim_routing *routing, uint32_t arc)
{
	struct sim_router *router = running(routing, ends_of(routing, arc)->from);
	struct sim_kernel *kernel = &((struct fleet *)routing)->kernel;

	if (router)
		sim_router_update_link(router, arc);
	else if (sim_is_uplink(kernel->network, sim_reverse(arc)))
		sim_outside_route(kernel);
}

static void power_changed(struct sim_routing *routing, uint32_t node)
{
	struct fleet *fleet = (struct fleet *)routing;
	struct sim_router *router = &fleet->routers[node];

	add_statistics(&fleet->retired, router);
	sim_router_stop(router);
	if (router->network->power[node] == SIM_POWER_ON)
		sim_router_start(router);
}

static void receive(struct sim_routing *routing, uint32_t arc, const struct sim_packet *packet)
{
	struct sim_router *router = running(routing, ends_of(routing, arc)->to);
	const struct sim_outside *outside = &((struct fleet *)routing)->outside;

	if (router)
		sim_router_receive(router, arc, packet);
	else if (sim_is_uplink(outside->network, arc))
		sim_outside_answer(outside, arc, packet);
}

static void forwarded(struct sim_routing *routing, uint32_t arc, const struct sim_packet *packet)
{
	struct sim_router *router = running(routing, ends_of(routing, arc)->from);

	if (router)
		sim_router_sample(router, arc, packet);
}

static void steer(struct sim_routing *routing, uint32_t node, const struct sim_packet *packet,
		  struct sim_way *way)
{
	struct sim_router *router = running(routing, node);
	struct sim_outside *outside = &((struct fleet *)routing)->outside;

	if (router)
		sim_router_steer(router, packet, way);
	else if (node == outside->network->settings.outside)
		sim_outside_steer(outside, packet, way);
}

static void install_due(void *arg)
{
	struct fleet *fleet = arg;
	struct sim_install install = sim_kernel_take(&fleet->kernel);
	struct sim_router *router = running(&fleet->routing, install.node);

	if (router)
		sim_router_install(router, &install);
}

static void destroy(struct sim_routing *routing)
{
	struct fleet *fleet = (struct fleet *)routing;

	for (uint32_t node = 0; node < fleet->topology->node_count; node++)
		sim_router_fini(&fleet->routers[node]);
	sim_kernel_fini(&fleet->kernel);
	sim_outside_fini(&fleet->outside);
	sim_free(fleet->routers);
	sim_free(fleet);
}

void sim_fleet_start(struct sim_network *network, const struct ant_config *config)
{
	struct ant_random random =
		sim_random_stream((uint64_t)network->settings.seed, SIM_STREAM_ROUTERS);
	struct fleet *fleet = sim_alloc(1, sizeof(*fleet));
	const struct sim_settings *settings = &network->settings;
	bool steers = settings->spraying || settings->shaping || settings->calls > 0 ||
		      settings->outside != SIM_NONE;

	fleet->routing = (struct sim_routing){
		.carrier_changed = carrier_changed,
		.power_changed = power_changed,
		.receive = receive,
		.steer = steers ? steer : NULL,
		.forwarded = forwarded,
		.count = count,
		.destroy = destroy,
	};
	fleet->topology = network->topology;
	fleet->routers = sim_alloc(network->topology->node_count, sizeof(*fleet->routers));
	sim_kernel_init(&fleet->kernel, network, install_due, fleet);
	sim_outside_init(&fleet->outside, network);
	for (uint32_t node = 0; node < network->topology->node_count; node++) {
		struct sim_router *router = &fleet->routers[node];

		*router = (struct sim_router){ network, &fleet->kernel, config, .node = node };
		router->random.state = ant_random_next(&random);
		sim_router_init(router);
		sim_router_start(router);
	}
	network->routing = &fleet->routing;
}
