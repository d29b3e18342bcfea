// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

/* Before lib/vrf.h, which otherwise defines a part of it. */
#include <linux/if_link.h>
#include <linux/neighbour.h>

#include "antd/daemon/core/netlink.h"
#include "antd/daemon/net/tunnel.h"
#include "antd/daemon/net/wireguard.h"

/* From linux/if_tunnel.h, which FRR hides behind a shortened copy. */
enum {
	IFLA_GRE_LINK = 1,
	IFLA_GRE_REMOTE = 7,
	IFLA_GRE_FWMARK = 20,
	IFLA_IPTUN_LINK = 1,
	IFLA_IPTUN_REMOTE = 3,
	IFLA_IPTUN_FWMARK = 20,
	IFLA_VTI_LINK = 1,
	IFLA_VTI_REMOTE = 5,
	IFLA_VTI_FWMARK = 6,
};

/* The numbers of each kind's attributes; 0 where it has none. */
static const struct kind {
	const char *name;
	uint16_t remote, remote6, link, mark;
} kinds[] = {
	{ "vxlan", IFLA_VXLAN_GROUP, IFLA_VXLAN_GROUP6, IFLA_VXLAN_LINK },
	{ "wireguard" },
	{ "geneve", IFLA_GENEVE_REMOTE, IFLA_GENEVE_REMOTE6 },
	{ "gre", IFLA_GRE_REMOTE, 0, IFLA_GRE_LINK, IFLA_GRE_FWMARK },
	{ "gretap", IFLA_GRE_REMOTE, 0, IFLA_GRE_LINK, IFLA_GRE_FWMARK },
	{ "ip6gre", 0, IFLA_GRE_REMOTE, IFLA_GRE_LINK, IFLA_GRE_FWMARK },
	{ "ip6gretap", 0, IFLA_GRE_REMOTE, IFLA_GRE_LINK, IFLA_GRE_FWMARK },
	{ "ipip", IFLA_IPTUN_REMOTE, 0, IFLA_IPTUN_LINK, IFLA_IPTUN_FWMARK },
	{ "sit", IFLA_IPTUN_REMOTE, 0, IFLA_IPTUN_LINK, IFLA_IPTUN_FWMARK },
	{ "ip6tnl", 0, IFLA_IPTUN_REMOTE, IFLA_IPTUN_LINK, IFLA_IPTUN_FWMARK },
	{ "vti", IFLA_VTI_REMOTE, 0, IFLA_VTI_LINK, IFLA_VTI_FWMARK },
	{ "vti6", 0, IFLA_VTI_REMOTE, IFLA_VTI_LINK, IFLA_VTI_FWMARK },
};

struct reading {
	struct antd_tunnel *tunnel;
	char kind[IFNAMSIZ];
};

void antd_tunnel_add_end(struct antd_tunnel *tunnel, const void *address, size_t size)
{
	struct prefix end = { .family = size == IPV4_MAX_BYTELEN ? AF_INET : AF_INET6,
			      .prefixlen = size * CHAR_BIT };
	const struct prefix *known;

	if (size != IPV4_MAX_BYTELEN && size != IPV6_MAX_BYTELEN)
		return;
	memcpy(&end.u, address, size);
	if (end.family == AF_INET
		    ? !end.u.prefix4.s_addr || IN_MULTICAST(ntohl(end.u.prefix4.s_addr))
		    : IN6_IS_ADDR_UNSPECIFIED(&end.u.prefix6) ||
			      IN6_IS_ADDR_MULTICAST(&end.u.prefix6))
		return;
	darr_foreach_p (tunnel->far_ends, known)
		if (prefix_same(known, &end))
			return;
	darr_push(tunnel->far_ends, end);
}

static void add_attribute(struct antd_tunnel *tunnel, const struct nlattr *address)
{
	if (address)
		antd_tunnel_add_end(tunnel, mnl_attr_get_payload(address),
				    mnl_attr_get_payload_len(address));
}

static const struct nlattr *find(const struct nlattr *data, uint16_t type)
{
	return type ? antd_netlink_find_nested(data, 0, type, sizeof(uint32_t)) : NULL;
}

static void read_kind(struct antd_tunnel *tunnel, const struct kind *kind,
		      const struct nlattr *data)
{
	const struct nlattr *link = find(data, kind->link), *mark = find(data, kind->mark);

	tunnel->known = true;
	add_attribute(tunnel, find(data, kind->remote));
	add_attribute(tunnel, find(data, kind->remote6));
	tunnel->underlay = link ? mnl_attr_get_u32(link) : 0;
	tunnel->mark = mark ? mnl_attr_get_u32(mark) : 0;
}

static int on_link(const struct nlmsghdr *message, void *arg)
{
	const struct nlattr *info =
		antd_netlink_find(message, sizeof(struct ifinfomsg), IFLA_LINKINFO, 0);
	const struct nlattr *name = antd_netlink_find_nested(info, 0, IFLA_INFO_KIND, 1);
	struct reading *reading = arg;

	if (!name || antd_netlink_find(message, sizeof(struct ifinfomsg), IFLA_LINK_NETNSID, 0))
		return MNL_CB_OK;
	strlcpy(reading->kind, mnl_attr_get_str(name), sizeof(reading->kind));
	for (size_t i = 0; i < array_size(kinds); i++)
		if (strmatch(kinds[i].name, reading->kind))
			read_kind(reading->tunnel, &kinds[i],
				  antd_netlink_find_nested(info, 0, IFLA_INFO_DATA, 0));
	return MNL_CB_OK;
}

static int on_forwarding_entry(const struct nlmsghdr *message, void *tunnel)
{
	add_attribute(tunnel, antd_netlink_find(message, sizeof(struct ndmsg), NDA_DST, 0));
	return MNL_CB_OK;
}

void antd_tunnel_read(const struct antd_interface *link, struct antd_tunnel *tunnel)
{
	struct mnl_socket *netlink = link->instance->netlink;
	struct ifinfomsg request = { .ifi_index = link->link_id };
	struct reading reading = { tunnel };

	*tunnel = (struct antd_tunnel){};
	antd_netlink_ask(netlink, RTM_GETLINK, 0, &request, sizeof(request), on_link, &reading);
	request.ifi_family = AF_BRIDGE;
	if (strmatch(reading.kind, "vxlan"))
		antd_netlink_ask(netlink, RTM_GETNEIGH, NLM_F_DUMP, &request, sizeof(request),
				 on_forwarding_entry, tunnel);
	if (strmatch(reading.kind, "wireguard"))
		antd_wireguard_read(link, tunnel);
	/* A bridge may have a tunnel as a port. */
	tunnel->opaque = strmatch(reading.kind, "tun") || strmatch(reading.kind, "bridge");
}

struct match {
	uint32_t table;
	int length;
	const struct prefix *address;
};

static int on_route(const struct nlmsghdr *message, void *arg)
{
	const struct rtmsg *route = mnl_nlmsg_get_payload(message);
	const struct nlattr *table =
		antd_netlink_find(message, sizeof(*route), RTA_TABLE, sizeof(uint32_t));
	struct match *match = arg;

	match->table = table ? mnl_attr_get_u32(table) : route->rtm_table;
	/* If the length is not known, any route that covers the far end may capture it. */
	match->length = MAX(antd_netlink_match_length(message, match->address), 0);
	return MNL_CB_OK;
}

bool antd_tunnel_lookup(const struct antd_interface *link, const struct antd_tunnel *tunnel,
			const struct prefix *far_end, int *length)
{
	const struct vrf *vrf = link->instance->vrf;
	bool in_vrf_device = vrf->vrf_id != VRF_DEFAULT && !vrf_is_backend_netns();
	uint32_t own_table = in_vrf_device ? vrf->data.l.table_id : RT_TABLE_MAIN;
	bool bound_to_vrf = in_vrf_device && tunnel->underlay == (ifindex_t)vrf->vrf_id;
	struct match match = { bound_to_vrf ? own_table : RT_TABLE_MAIN, -1, far_end };
	uint8_t buffer[128] __attribute__((aligned(8)));
	struct nlmsghdr *request = mnl_nlmsg_put_header(buffer);
	struct rtmsg *route = mnl_nlmsg_put_extra_header(request, sizeof(*route));

	/*
	 * For a tunnel that is bound to an interface, IPv4 ignores the routes that leave by any
	 * other.
	 */
	if (tunnel->underlay && !bound_to_vrf && far_end->family == AF_INET)
		return false;

	route->rtm_family = far_end->family;
	route->rtm_dst_len = far_end->prefixlen;
	route->rtm_flags = RTM_F_FIB_MATCH | RTM_F_LOOKUP_TABLE;
	mnl_attr_put(request, RTA_DST, prefix_blen(far_end), &far_end->u);
	mnl_attr_put_u32(request, RTA_MARK, tunnel->mark);
	mnl_attr_put_u32(request, RTA_OIF, tunnel->underlay);
	antd_netlink_ask(link->instance->netlink, RTM_GETROUTE, 0, route,
			 mnl_nlmsg_get_payload_len(request), on_route, &match);
	*length = match.length;
	return match.table == own_table;
}
