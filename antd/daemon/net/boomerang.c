// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <linux/if_packet.h>
#include <linux/neighbour.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>

#include "lib/checksum.h"

#include "antd/daemon/core/errors.h"
#include "antd/daemon/core/netlink.h"
#include "antd/daemon/net/boomerang.h"
#include "antd/daemon/net/packet.h"
#include "antd/daemon/net/socket.h"
#include "antd/wire/codec.h"

union header {
	struct ip ipv4;
	struct ip6_hdr ipv6;
};

static const struct prefix *routable_address(struct interface *ifp, int af)
{
	struct connected *connected;

	frr_each (if_connected, ifp->connected, connected) {
		const struct prefix *address = connected->address;

		if (address->family == af &&
		    ant_wire_is_routable(af == AF_INET6, address->u.val, prefix_blen(address) * 8))
			return address;
	}
	return NULL;
}

/* One that the neighbour can route, so that its reverse path filter passes it too. */
static const struct prefix *own_address(struct interface *link_ifp, int af)
{
	const struct prefix *address = routable_address(link_ifp, af);
	struct interface *ifp;

	FOR_ALL_INTERFACES (link_ifp->vrf, ifp)
		if (!address && if_is_loopback(ifp))
			address = routable_address(ifp, af);
	FOR_ALL_INTERFACES (link_ifp->vrf, ifp)
		if (!address && if_is_operative(ifp))
			address = routable_address(ifp, af);
	return address;
}

static size_t fill_header(union header *header, const struct prefix *own)
{
	if (own->family == AF_INET6) {
		header->ipv6 =
			(struct ip6_hdr){ .ip6_src = own->u.prefix6, .ip6_dst = own->u.prefix6 };
		header->ipv6.ip6_vfc = 6 << 4;
		header->ipv6.ip6_nxt = ANTD_BOOMERANG_PROTOCOL;
		header->ipv6.ip6_hlim = ANTD_HOP_LIMIT;
		return sizeof(header->ipv6);
	}
	header->ipv4 = (struct ip){ .ip_v = IPVERSION,
				    .ip_hl = sizeof(struct ip) / 4,
				    .ip_len = htons(sizeof(struct ip)),
				    .ip_ttl = ANTD_HOP_LIMIT,
				    .ip_p = ANTD_BOOMERANG_PROTOCOL,
				    .ip_src = own->u.prefix4,
				    .ip_dst = own->u.prefix4 };
	header->ipv4.ip_sum = in_cksum(header, sizeof(header->ipv4));
	return sizeof(header->ipv4);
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

void antd_boomerang_send(void *arg, uint32_t link_id, const struct ipaddr *neighbor,
			 enum ant_family family)
{
	struct antd_instance *instance = arg;
	const struct antd_interface *link = antd_link_find(instance, link_id);
	const struct prefix *own =
		link ? own_address(link->ifp, family == ANT_IPV4 ? AF_INET : AF_INET6) : NULL;
	struct sockaddr_ll to = { .sll_family = AF_PACKET,
				  .sll_protocol = htons(family == ANT_IPV4 ? ETH_P_IP : ETH_P_IPV6),
				  .sll_ifindex = link_id };
	union header header;

	if (!own)
		return;
	antd_netlink_ask_neighbor(instance->netlink, RTM_GETNEIGH, 0, link_id, neighbor,
				  on_neighbor, &to);
	if (sendto(instance->boomerang_fd, &header, fill_header(&header, own), 0,
		   (struct sockaddr *)&to, sizeof(to)) < 0)
		instance->counters.send_errors++;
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
