// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Senders that back off as TCP does: CUBIC's window (RFC 9438), clocked by
 * acknowledgements that cross the network. As in QUIC (RFC 9002), what is sent again gets a new
 * number, and a packet is lost once the third after it, or any much later one, has arrived.
 */
#ifndef ANTD_SIM_NETWORK_TCP_H
#define ANTD_SIM_NETWORK_TCP_H

#include "antd/sim/network/flows.h"
#include "antd/sim/network/network.h"

/*
 * The limit for each kind of connection: endless ones, downloads and videos. All three together
 * must fit the 16 bits by which a packet names its connection.
 */
#define SIM_MAX_CONNECTIONS 10000

struct sim_connection;

struct sim_tcp {
	struct sim_network *network;
	struct sim_connection *connections;
	struct sim_connection *closed; /* a list of those that can be used again */
	uint32_t count;		       /* of those ever used */
	uint32_t timer;
	uint64_t acknowledged; /* packets sent in the measured time, and not given up before */
};

/* Opens as many endless connections as the network's settings say, if any. */
void sim_tcp_init(struct sim_tcp *tcp, struct sim_network *network, const struct sim_flows *flows);
void sim_tcp_fini(struct sim_tcp *tcp);

/* `done` is called whenever all that was sent has been acknowledged. It may close or send. */
struct sim_connection *sim_tcp_open(struct sim_tcp *tcp, struct sim_flow flow,
				    void (*done)(void *arg), void *arg);

/* These two take a connection that has nothing left to send. */
void sim_tcp_send(struct sim_tcp *tcp, struct sim_connection *connection, double bytes);
void sim_tcp_close(struct sim_tcp *tcp, struct sim_connection *connection);

#endif
