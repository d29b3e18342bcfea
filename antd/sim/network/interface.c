// SPDX-License-Identifier: GPL-2.0-or-later
#include "antd/sim/network/interface.h"

static struct sim_count total(const struct sim_traffic_counts *counts)
{
	return (struct sim_count){ counts->data.packets + counts->control.packets,
				   counts->data.bytes + counts->control.bytes };
}

struct sim_interface sim_interface_read(struct sim_network *network, uint32_t arc)
{
	struct sim_port *port = &network->ports[arc];
	struct sim_link *link = &port->link;
	struct sim_interface interface = {
		.sent = total(&link->counters.offered),
		.received_bytes =
			total(&network->ports[sim_reverse(arc)].link.counters.arrived).bytes,
		.drops = link->counters.queue_drops,
	};

	sim_link_advance(link, network->clock.now);
	if (link->bottleneck == SIM_BOTTLENECK_LOCAL) {
		interface.rate = network->settings.unknown_rates ? 0 : link->rate;
		interface.sent = (struct sim_count){ link->counters.packets, link->counters.bytes };
		interface.backlog_bytes = link->data.bytes + link->priority.bytes;
	}
	if (port->shaper && link->bottleneck != SIM_BOTTLENECK_LOCAL)
		interface.sent = total(&(struct sim_traffic_counts){
			port->shaper->left, link->counters.offered.control });
	if (!isnan(port->stated_rate))
		interface.rate = port->stated_rate;
	interface.sent.packets += port->sent_offset.packets;
	interface.sent.bytes += port->sent_offset.bytes;
	return interface;
}

void sim_interface_set_bottleneck(struct sim_network *network, uint32_t arc,
				  enum sim_bottleneck bottleneck)
{
	struct sim_port *port = &network->ports[arc];
	struct sim_count before = sim_interface_read(network, arc).sent;
	struct sim_count after;

	if (bottleneck == port->link.bottleneck)
		return;
	sim_port_flush(port);
	sim_link_set_bottleneck(&port->link, bottleneck);
	after = sim_interface_read(network, arc).sent;
	port->sent_offset.packets += before.packets - after.packets;
	port->sent_offset.bytes += before.bytes - after.bytes;
}
