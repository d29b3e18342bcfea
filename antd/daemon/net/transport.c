// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <poll.h>

#include "antd/daemon/core/debug.h"
#include "antd/daemon/core/descriptors.h"
#include "antd/daemon/core/errors.h"
#include "antd/daemon/core/instance.h"
#include "antd/daemon/net/address.h"
#include "antd/daemon/net/failure.h"
#include "antd/daemon/net/link.h"
#include "antd/daemon/net/socket.h"
#include "antd/daemon/net/transport.h"
#include "antd/wire/codec.h"

DEFINE_MTYPE_STATIC(ANTD, LINK_NET, "Ant routing link sockets");
DEFINE_HOOK(antd_other_family_heard, (struct interface * ifp), (ifp));
DEFINE_HOOK(antd_neighbor_heard,
	    (struct antd_interface * link, const struct antd_datagram *datagram), (link, datagram));

/* How long a routine socket is watched after it was found with a whole batch waiting. */
#define CROWDED_TIME (10 * ANT_SECOND)
/* This is enough for a few seconds of beacons, from as many routers as a roster can list. */
#define MOST_BEACON_BATCHES 32

/* A neighbour without IPv6 cannot hear this router until it turns to IPv4 too. Rule P2. */
static void hear_other_family(struct antd_interface *link, const struct antd_datagram *datagram)
{
	const struct ipaddr *from = &datagram->from;
	const struct ant_link *known = ant_link_find(link->instance->engine, link->link_id);

	if (link->config.ipv4.s_addr == INADDR_ANY || link->net->heard_only_ipv4 || !known ||
	    known->neighbor_count)
		return;
	if (ant_wire_check_frame(datagram->data, datagram->length) ||
	    ant_wire_check_signature(known->keys, from, datagram->data, datagram->length))
		return;
	link->net->heard_only_ipv4 = true;
	hook_call(antd_other_family_heard, link->ifp);
}

static void receive(struct antd_interface *link, const struct antd_datagram *datagram,
		    ant_time_t now)
{
	const struct ant_neighbor *neighbor = antd_link_neighbor(link, &datagram->from);
	uint32_t accepted = neighbor ? neighbor->session.received_count : 0;

	ant_engine_receive(link->instance->engine, link->link_id, &datagram->from, datagram->data,
			   datagram->length, datagram->arrived, now);
	neighbor = antd_link_neighbor(link, &datagram->from);
	if (neighbor && neighbor->session.received_count != accepted)
		hook_call(antd_neighbor_heard, link, datagram);
}

static void deliver(struct antd_interface *link, const struct antd_datagram *datagram)
{
	ant_time_t now = antd_now();

	DEBUGD(&antd_debug_packets, "%s: %zu bytes from %pIA", link->ifp->name, datagram->length,
	       &datagram->from);
	/* Rule P3. */
	if (!datagram->on_link) {
		link->instance->counters.off_link++;
		link->net->heard_off_link = now;
		antd_warn_limited(EC_ANT_PACKET, "Refused a packet on %s: %pIA is not on the link",
				  link->ifp->name, &datagram->from);
	} else if (datagram->from.ipa_type != link->config.source.ipa_type) {
		hear_other_family(link, datagram);
	} else {
		receive(link, datagram, now);
	}
}

static void on_readable(struct event *event);

/* Routine packets wake nobody, unless so many come that they would overflow their socket. */
static void watch(struct antd_port *port)
{
	event_add_read(master, on_readable, port, port->fd, &port->t_read);
	if (port->routine_fd >= 0 && antd_now() < port->crowded_until)
		event_add_read(master, on_readable, port, port->routine_fd, &port->t_routine);
}

/*
 * In the order of arrival, since the engine ignores the costs in a packet that was overtaken.
 * Rule P8.
 */
static void drain(struct antd_port *port, bool main_too)
{
	struct antd_batch routine, urgent;
	size_t taken = 0;

	routine.count = urgent.count = 0;
	if (port->routine_fd >= 0)
		antd_socket_receive(port->routine_fd, &routine);
	if (main_too)
		antd_socket_receive(port->fd, &urgent);

	for (size_t i = 0; i < urgent.count; i++) {
		while (taken < routine.count &&
		       routine.datagrams[taken].arrived < urgent.datagrams[i].arrived)
			deliver(port->link, &routine.datagrams[taken++]);
		deliver(port->link, &urgent.datagrams[i]);
	}
	while (taken < routine.count)
		deliver(port->link, &routine.datagrams[taken++]);

	if (routine.count == ANTD_BATCH_SIZE)
		port->crowded_until = antd_now() + CROWDED_TIME;
	watch(port);
}

static void on_readable(struct event *event)
{
	struct antd_port *port = EVENT_ARG(event);

	drain(port, true);
	antd_instance_schedule(port->link->instance);
}

static void drain_beacons(struct antd_port *port)
{
	struct antd_batch batch;
	size_t batches = 0;

	do {
		antd_socket_receive(port->beacon_fd, &batch);
		for (size_t i = 0; i < batch.count; i++)
			deliver(port->link, &batch.datagrams[i]);
	} while (batch.count == ANTD_BATCH_SIZE && ++batches < MOST_BEACON_BATCHES);
}

/*
 * Only open sockets are listed, because poll() refuses a list that is longer than the limit on
 * descriptors.
 */
void antd_transport_poll(struct antd_instance *instance)
{
	struct pollfd fds[3 * darr_len(instance->links) + 1], *next = fds;
	struct antd_interface **link;
	size_t count = 0;

	darr_foreach_p (instance->links, link) {
		const struct antd_port *port = &(*link)->net->port;
		const int own[] = { port->fd, port->routine_fd, port->beacon_fd };

		for (size_t i = 0; i < array_size(own); i++)
			if (own[i] >= 0)
				fds[count++] = (struct pollfd){ own[i], POLLIN, 0 };
	}
	if (poll(fds, count, 0) <= 0)
		return;
	darr_foreach_p (instance->links, link) {
		struct antd_port *port = &(*link)->net->port;
		bool urgent = next++->revents;
		bool routine = port->routine_fd >= 0 && next++->revents;

		if (urgent || routine)
			drain(port, urgent);
		if (port->beacon_fd >= 0 && next++->revents)
			drain_beacons(port);
	}
}

/*
 * Whether the kernel can be told that the neighbour is reachable. Otherwise its own ARP and ND
 * probes could be lost in a full queue, and it would stop sending to that neighbour.
 */
static bool hears_us(const struct antd_interface *link, const struct ipaddr *address)
{
	const struct ant_neighbor *neighbor = antd_link_neighbor(link, address);

	return neighbor && !ant_neighbor_is_suspect(neighbor);
}

static void send_to(struct antd_interface *link, const struct ipaddr *to,
		    const struct ant_packet_out *packet)
{
	const struct ipaddr *source = &link->config.source;
	struct antd_port *port = &link->net->port;
	int error = 0;

	if (!to)
		to = &port->group;
	if (to->ipa_type != source->ipa_type)
		return;
	if (port->priority != packet->priority &&
	    antd_socket_set_priority(port->fd, ipaddr_family(source), packet->priority))
		port->priority = packet->priority;

	if (!antd_socket_send(port->fd, link->link_id, source, to, packet, hears_us(link, to)))
		error = errno;
	/*
	 * In a VRF, the kernel refuses to send to an address outside the link's subnets. The packet
	 * then goes to the multicast group, as OSPF's would.
	 */
	if ((error == ENETUNREACH || error == EHOSTUNREACH) && IS_IPADDR_V4(to) &&
	    if_is_multicast(link->ifp) &&
	    antd_socket_send(port->fd, link->link_id, source, &port->group, packet, false))
		error = 0;
	DEBUGD(&antd_debug_packets, "%s: %zu bytes to %pIA%s%s", link->ifp->name, packet->length,
	       to, error ? ": " : "", error ? safe_strerror(error) : "");
	link->instance->counters.send_errors += error != 0;
	/*
	 * A failed multicast is not reported if there are static neighbours, because the operator
	 * has then already dealt with the blocked group.
	 */
	if (to != &port->group || !darr_len(link->settings.neighbors))
		antd_failure_note(link, to, error);
}

void antd_transport_send(void *instance, const struct ant_packet_out *packet)
{
	struct antd_interface *link = antd_link_find(instance, packet->link_id);
	const struct ipaddr *neighbor;

	if (!link)
		return;
	if (packet->to || if_is_multicast(link->ifp))
		send_to(link, packet->to, packet);
	if (packet->to)
		return;
	darr_foreach_p (link->settings.neighbors, neighbor)
		if (antd_address_is_greeted(link, neighbor))
			send_to(link, neighbor, packet);
}

static bool port_open(struct antd_interface *link, int family)
{
	struct antd_port *port = &link->net->port;
	int fd = antd_socket_open(link->ifp, family);

	if (fd < 0)
		return false;
	*port = (struct antd_port){ fd, -1, -1, antd_socket_group(family), .link = link };
	if (antd_descriptors_abound(fd)) {
		/* If this socket cannot be opened, routine packets arrive in the main one. */
		port->routine_fd = antd_socket_open_routine(fd, link->ifp, family);
		/*
		 * If this one cannot, no beacons are heard and the neighbours go on sending hellos.
		 */
		port->beacon_fd = antd_socket_open_beacons(link->ifp, family);
	}
	watch(port);
	return true;
}

bool antd_transport_open(struct antd_interface *link)
{
	if (!link->net->port.link && !port_open(link, ipaddr_family(&link->config.source)))
		return false;
	if (IS_IPADDR_V6(&link->config.source) && link->config.ipv4.s_addr != INADDR_ANY)
		antd_socket_join_ipv4(link->net->port.fd, link->ifp);
	return true;
}

void antd_transport_close(struct antd_interface *link)
{
	struct antd_port *port = &link->net->port;

	if (!port->link)
		return;
	event_cancel(&port->t_read);
	event_cancel(&port->t_routine);
	close(port->fd);
	if (port->routine_fd >= 0)
		close(port->routine_fd);
	if (port->beacon_fd >= 0)
		close(port->beacon_fd);
	port->link = NULL;
}

bool antd_transport_filter(struct antd_interface *link, int program)
{
	const struct antd_port *port = &link->net->port;
	const int fds[] = { port->fd, port->routine_fd, port->beacon_fd };

	for (size_t i = 0; i < array_size(fds) && port->link; i++)
		if (fds[i] >= 0 &&
		    setsockopt(fds[i], SOL_SOCKET, SO_ATTACH_BPF, &program, sizeof(program)))
			return false;
	return port->link;
}

void antd_transport_reset(struct antd_interface *link)
{
	link->net->heard_only_ipv4 = false;
}

void antd_transport_init(struct antd_interface *link)
{
	link->net = XCALLOC(MTYPE_LINK_NET, sizeof(*link->net));
}

void antd_transport_fini(struct antd_interface *link)
{
	XFREE(MTYPE_LINK_NET, link->net);
}
