// SPDX-License-Identifier: GPL-2.0-or-later
#include "antd/sim/network/faults.h"
#include "antd/sim/network/interface.h"

static void set_carrier(struct sim_network *network, uint32_t arc, bool carrier)
{
	struct sim_port *port = &network->ports[arc];

	if (port->carrier == carrier)
		return;
	port->carrier = carrier;
	if (!carrier) {
		sim_port_flush(port);
		/* Linux takes a next hop out of its groups as soon as the carrier goes. */
		sim_fib_remove_arc(&network->fib, arc);
	}
	if (network->routing->carrier_changed)
		network->routing->carrier_changed(network->routing, arc);
}

static void update_carriers(struct sim_network *network, uint32_t arc)
{
	const struct sim_arc *ends = &network->topology->arcs[arc];
	bool carrier = !network->ports[arc].unplugged &&
		       network->power[ends->from] != SIM_POWER_OFF &&
		       network->power[ends->to] != SIM_POWER_OFF;

	set_carrier(network, arc, carrier);
	set_carrier(network, sim_reverse(arc), carrier);
}

static void change_link(struct sim_network *network, const struct sim_change *change)
{
	enum sim_change_kind kind = change->kind;

	for (uint32_t reverse = 0; reverse < 2; reverse++) {
		struct sim_port *port = &network->ports[change->target ^ reverse];

		if (kind == SIM_LINK_RATE) {
			sim_port_set_rate(port, change->value);
		} else if (kind == SIM_LINK_LOSS) {
			port->loss = change->value / 100;
		} else if (kind == SIM_LINK_STATED_RATE) {
			port->stated_rate = change->value;
		} else if (kind == SIM_LINK_BUFFER) {
			port->buffer = change->value;
			sim_port_set_rate(port, port->link.rate);
		} else if (kind == SIM_LINK_MTU) {
			port->largest = (uint32_t)change->value + SIM_ETHERNET_BYTES;
		} else if (kind == SIM_LINK_BOTTLENECK) {
			sim_interface_set_bottleneck(network, change->target ^ reverse,
						     (enum sim_bottleneck)change->value);
		} else {
			port->unplugged = kind == SIM_LINK_DOWN;
			port->silent =
				kind == SIM_LINK_SILENT || (kind == SIM_LINK_ONE_WAY && !reverse);
		}
	}
	update_carriers(network, change->target);
}

static void change_node(struct sim_network *network, uint32_t node, enum sim_power power,
			bool stalled)
{
	const struct sim_node *ports = &network->topology->nodes[node];
	bool toggles = (network->power[node] == SIM_POWER_ON) != (power == SIM_POWER_ON);

	network->power[node] = power;
	if (toggles && network->routing->power_changed)
		network->routing->power_changed(network->routing, node);
	for (uint32_t i = 0; i < ports->degree; i++) {
		struct sim_port *port = &network->ports[ports->arcs[i]];

		if (power != SIM_POWER_ON) {
			sim_port_flush(port);
			sim_fib_remove_arc(&network->fib, ports->arcs[i]);
		}
		sim_link_pause(&port->link, stalled, network->clock.now);
		sim_port_reschedule(port);
		update_carriers(network, ports->arcs[i]);
	}
}

static void set_forwarding(struct sim_network *network, uint32_t node, enum sim_forwarding state)
{
	struct sim_forwarder *forwarder = &network->forwarders[node];
	const struct sim_node *ports = &network->topology->nodes[node];
	bool announced = (forwarder->state == SIM_FORWARDING_OFF) != (state == SIM_FORWARDING_OFF);

	forwarder->state = state;
	for (uint32_t i = 0; announced && network->routing->carrier_changed && i < ports->degree;
	     i++)
		network->routing->carrier_changed(network->routing, ports->arcs[i]);
}

static void apply(struct sim_faults *faults, const struct sim_change *change)
{
	switch (change->kind) {
	case SIM_LINK_UP:
	case SIM_LINK_DOWN:
	case SIM_LINK_SILENT:
	case SIM_LINK_ONE_WAY:
	case SIM_LINK_RATE:
	case SIM_LINK_LOSS:
	case SIM_LINK_STATED_RATE:
	case SIM_LINK_BUFFER:
	case SIM_LINK_BOTTLENECK:
	case SIM_LINK_MTU:
		change_link(faults->network, change);
		break;
	case SIM_NODE_UP:
	case SIM_NODE_STALL:
		change_node(faults->network, change->target, SIM_POWER_ON,
			    change->kind == SIM_NODE_STALL);
		if (change->kind == SIM_NODE_UP)
			set_forwarding(faults->network, change->target, SIM_FORWARDING_ON);
		break;
	case SIM_NODE_NO_FORWARDING:
		set_forwarding(faults->network, change->target, SIM_FORWARDING_OFF);
		break;
	case SIM_NODE_FIREWALL:
		set_forwarding(faults->network, change->target, SIM_FORWARDING_FILTERED);
		break;
	case SIM_NODE_DOWN:
		change_node(faults->network, change->target, SIM_POWER_OFF, false);
		break;
	case SIM_NODE_SILENT:
		change_node(faults->network, change->target, SIM_POWER_HUNG, false);
		break;
	case SIM_HOTSPOT:
		sim_traffic_set_hotspot(faults->traffic, change->target, change->value);
		break;
	case SIM_OFFERED:
		sim_traffic_set_offered(faults->traffic, change->value);
		break;
	}
}

static sim_time next_change(const struct sim_faults *faults)
{
	const struct sim_scenario *scenario = faults->scenario;

	return faults->next < scenario->count ? scenario->changes[faults->next].when : SIM_NEVER;
}

static void apply_due(void *arg)
{
	struct sim_faults *faults = arg;
	struct sim_network *network = faults->network;

	while (next_change(faults) <= network->clock.now)
		apply(faults, &faults->scenario->changes[faults->next++]);
	if (network->routing->scenario_applied)
		network->routing->scenario_applied(network->routing);
	sim_timer_set(&network->clock, faults->timer, next_change(faults));
}

void sim_faults_init(struct sim_faults *faults, struct sim_traffic *traffic,
		     const struct sim_scenario *scenario)
{
	struct sim_clock *clock = &traffic->network->clock;

	*faults = (struct sim_faults){ traffic->network, traffic, scenario, 0,
				       sim_timer_new(clock, apply_due, faults) };
	sim_timer_set(clock, faults->timer, next_change(faults));
}
