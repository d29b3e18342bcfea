// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Senders that always have data and back off as TCP does: CUBIC's window (RFC 9438), clocked by
 * acknowledgements that cross the network. As in QUIC (RFC 9002), what is sent again gets a new
 * number, and a packet is lost once the third after it, or any much later one, has arrived.
 */
#ifndef ANTD_SIM_NETWORK_TCP_H
#define ANTD_SIM_NETWORK_TCP_H

#include "antd/sim/network/flows.h"
#include "antd/sim/network/network.h"

#define SIM_MAX_CONNECTIONS 10000

struct sim_connection;

struct sim_tcp {
	struct sim_network *network;
	struct sim_connection *connections;
	uint32_t count;
	uint32_t timer;
	uint64_t acknowledged; /* packets sent in the measured time, and not given up before */
};

/* Opens as many connections as the network's settings say, if any. */
void sim_tcp_init(struct sim_tcp *tcp, struct sim_network *network, const struct sim_flows *flows);
void sim_tcp_fini(struct sim_tcp *tcp);

#endif
