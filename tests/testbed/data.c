// SPDX-License-Identifier: GPL-2.0-or-later
/* Data on the wires, as a fluid that only shows in counters. */
#include "tests/testbed/testbed.h"

void bed_carry(struct testbed *bed, struct bed_wire *wire, int end)
{
	double full = BED_RATE / 8 / BED_PACKET_BYTES * (double)(bed->now - wire->counted[end]) /
		      ANT_SECOND;
	double passing = wire->load[end];

	if (wire->hidden_limit[end] > 0)
		passing = MIN(passing, wire->hidden_limit[end]);
	wire->data_sent[end] += full * wire->load[end];
	wire->data_passed[end] +=
		full * passing * (1 - wire->data_loss[end]) * (1 - wire->loss[end]);
	wire->other_packets[end] +=
		wire->small_packets[end] * (double)(bed->now - wire->counted[end]) / ANT_SECOND;
	wire->counted[end] = bed->now;
}

static struct ant_counts counts_of(double packets)
{
	return (struct ant_counts){ (uint64_t)packets, (uint64_t)(packets * BED_PACKET_BYTES) };
}

static struct ant_counts sent_on(struct bed_router *router, struct bed_wire *wire)
{
	int end = wire->ends[1] == router->index;

	bed_carry(router->bed, wire, end);
	return counts_of(wire->data_sent[end]);
}

void bed_read_link(void *arg, uint32_t link_id, struct ant_link_reading *reading)
{
	struct bed_router *router = arg;
	struct bed_wire *wire = &router->bed->wires[link_id - 1];
	int far_end = wire->ends[1] != router->index;
	struct ant_counts sent;

	router->bed->now += router->blocked_for;
	router->blocked_for = 0;
	sent = sent_on(router, wire);
	bed_carry(router->bed, wire, far_end);
	reading->rx_bytes = counts_of(wire->data_passed[far_end]).bytes;
	reading->rate_bps = wire->rate_unknown ? 0 : BED_RATE;
	reading->tx_bytes = sent.bytes;
	reading->tx_packets =
		sent.packets + (wire->counts_all ? (uint64_t)wire->other_packets[!far_end] : 0);
	reading->backlog_bytes = wire->backlog[!far_end];
	reading->dropped_packets = wire->dropped[!far_end];
}

bool bed_count_sent(void *arg, uint32_t link_id, const struct ipaddr *neighbor,
		    struct ant_counts *counts)
{
	struct bed_router *router = arg;
	struct bed_wire *wire = &router->bed->wires[link_id - 1];

	*counts = sent_on(router, wire);
	return wire->counts_data;
}

bool bed_count_received(void *arg, uint32_t link_id, const struct ipaddr *neighbor,
			const uint8_t *data, size_t length, struct ant_counts *counts)
{
	struct bed_router *router = arg;
	struct bed_wire *wire = &router->bed->wires[link_id - 1];
	int far_end = wire->ends[1] != router->index;

	bed_carry(router->bed, wire, far_end);
	*counts = counts_of(data ? router->data_arrived : wire->data_passed[far_end]);
	return wire->counts_data;
}
