// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <linux/if_packet.h>
#include <linux/neighbour.h>

#include "antd/daemon/core/errors.h"
#include "antd/daemon/core/netlink.h"
#include "antd/daemon/net/boomerang.h"
#include "antd/daemon/net/packet.h"
#include "antd/daemon/net/ping.h"
#include "antd/wire/codec.h"

bool antd_is_routable(const struct connected *connected)
{
	const struct prefix *address = connected->address;

	return ant_wire_is_routable(address->family == AF_INET6, address->u.val,
				    prefix_blen(address) * 8);
}

const struct connected *antd_routable_address(struct interface *ifp, int af)
{
	struct connected *connected;

	frr_each (if_connected, ifp->connected, connected)
		if (connected->address->family == af && antd_is_routable(connected))
			return connected;
	return NULL;
}

const struct connected *antd_boomerang_address(struct interface *link_ifp, int af)
{
	const struct connected *address = antd_routable_address(link_ifp, af);
	struct interface *ifp;

	FOR_ALL_INTERFACES (link_ifp->vrf, ifp)
		if (!address && if_is_loopback(ifp))
			address = antd_routable_address(ifp, af);
	FOR_ALL_INTERFACES (link_ifp->vrf, ifp)
		if (!address && if_is_operative(ifp))
			address = antd_routable_address(ifp, af);
	return address;
}

static int on_neighbor(const struct nlmsghdr *message, void *arg)
{
	const struct nlattr *mac = antd_netlink_find(message, sizeof(struct ndmsg), NDA_LLADDR, 1);
	struct sockaddr_ll *to = arg;

	if (mac && mnl_attr_get_payload_len(mac) <= sizeof(to->sll_addr)) {
		to->sll_halen = mnl_attr_get_payload_len(mac);
		memcpy(to->sll_addr, mnl_attr_get_payload(mac), to->sll_halen);
	}
	return MNL_CB_OK;
}

void antd_boomerang_throw(struct antd_instance *instance, ifindex_t ifindex,
			  const struct ipaddr *neighbor, const struct ipaddr *own)
{
	struct sockaddr_ll to = { .sll_family = AF_PACKET,
				  .sll_protocol = htons(IS_IPADDR_V4(own) ? ETH_P_IP : ETH_P_IPV6),
				  .sll_ifindex = ifindex };
	union antd_ip_header header;
	size_t length;

	if (IS_IPADDR_NONE(own))
		return;
	length = antd_ip_header(&header, own, own, ANTD_BOOMERANG_PROTOCOL, 0);
	if (!IS_IPADDR_NONE(neighbor))
		antd_netlink_ask_neighbor(instance->netlink, RTM_GETNEIGH, 0, ifindex, neighbor,
					  on_neighbor, &to);
	if (sendto(instance->boomerang_fd, &header, length, 0, (struct sockaddr *)&to, sizeof(to)) <
	    0)
		instance->counters.send_errors++;
}

void antd_boomerang_send(const struct antd_interface *link, const struct ipaddr *neighbor,
			 enum ant_family family)
{
	const struct connected *own =
		antd_boomerang_address(link->ifp, antd_address_family(family));
	struct ipaddr address = own ? antd_address_of(own->address) : (struct ipaddr){};

	antd_boomerang_throw(link->instance, link->link_id, neighbor, &address);
}

/* The kernel would deliver such a packet to itself, so it leaves by a packet socket. */
void antd_boomerang_start(struct antd_instance *instance)
{
	instance->boomerang_fd = antd_packet_socket(instance->vrf->vrf_id);
	if (instance->boomerang_fd < 0)
		flog_warn(EC_ANT_SOCKET, "Cannot open a socket for boomerang ants: %m");
}

void antd_boomerang_stop(struct antd_instance *instance)
{
	if (instance->boomerang_fd >= 0)
		close(instance->boomerang_fd);
}
