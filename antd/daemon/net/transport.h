// SPDX-License-Identifier: GPL-2.0-or-later
/* Carries the engine's packets over a link's sockets. */
#ifndef ANTD_DAEMON_NET_TRANSPORT_H
#define ANTD_DAEMON_NET_TRANSPORT_H

#include "antd/daemon/core/interface.h"
#include "antd/daemon/net/socket.h"

void antd_transport_init(struct antd_interface *link);
void antd_transport_fini(struct antd_interface *link);
/* Forgets which family the neighbours speak. */
void antd_transport_reset(struct antd_interface *link);
/* A neighbour speaks only the family that the link does not use. */
DECLARE_HOOK(antd_other_family_heard, (struct interface * ifp), (ifp));
/* The engine has accepted a packet in a session. */
DECLARE_HOOK(antd_neighbor_heard,
	     (struct antd_interface * link, const struct antd_datagram *datagram),
	     (link, datagram));

/* Opens the sockets that the link lacks. False, with errno set, if it cannot send. */
bool antd_transport_open(struct antd_interface *link);
void antd_transport_close(struct antd_interface *link);
/* Shows a BPF program all that the link's sockets take in. */
bool antd_transport_filter(struct antd_interface *link, int program);

void antd_transport_send(void *instance, const struct ant_packet_out *packet);
/* Hands the engine whatever has arrived, without waiting. */
void antd_transport_poll(struct antd_instance *instance);

#endif
