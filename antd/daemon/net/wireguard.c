// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

/* Before lib/vrf.h, which otherwise defines a part of it. */
#include <linux/if_link.h>
#include <linux/genetlink.h>
#include <linux/wireguard.h>

#include "antd/daemon/core/netlink.h"
#include "antd/daemon/net/wireguard.h"

static int on_family(const struct nlmsghdr *message, void *family)
{
	const struct nlattr *id =
		antd_netlink_find(message, GENL_HDRLEN, CTRL_ATTR_FAMILY_ID, sizeof(uint16_t));

	if (id)
		*(uint16_t *)family = mnl_attr_get_u16(id);
	return MNL_CB_OK;
}

static uint16_t find_family(struct mnl_socket *netlink)
{
	struct {
		struct genlmsghdr header;
		struct nlattr attribute;
		char name[GENL_NAMSIZ];
	} request = { { CTRL_CMD_GETFAMILY, 1 },
		      { NLA_HDRLEN + GENL_NAMSIZ, CTRL_ATTR_FAMILY_NAME },
		      WG_GENL_NAME };
	uint16_t family = 0;

	antd_netlink_ask(netlink, GENL_ID_CTRL, 0, &request, sizeof(request), on_family, &family);
	return family;
}

static int on_peer(const struct nlattr *peer, void *tunnel)
{
	const struct nlattr *found =
		antd_netlink_find_nested(peer, 0, WGPEER_A_ENDPOINT, sizeof(struct sockaddr_in));
	union sockunion endpoint = {};

	if (!found)
		return MNL_CB_OK;
	memcpy(&endpoint, mnl_attr_get_payload(found),
	       MIN((size_t)mnl_attr_get_payload_len(found), sizeof(endpoint)));
	antd_tunnel_add_end(tunnel, sockunion_get_addr(&endpoint),
			    sockunion_get_addrlen(&endpoint));
	return MNL_CB_OK;
}

static int on_device(const struct nlmsghdr *message, void *arg)
{
	const struct nlattr *peers = antd_netlink_find(message, GENL_HDRLEN, WGDEVICE_A_PEERS, 0);
	const struct nlattr *mark =
		antd_netlink_find(message, GENL_HDRLEN, WGDEVICE_A_FWMARK, sizeof(uint32_t));
	struct antd_tunnel *tunnel = arg;

	if (mark)
		tunnel->mark = mnl_attr_get_u32(mark);
	if (peers)
		mnl_attr_parse_nested(peers, on_peer, tunnel);
	return MNL_CB_OK;
}

void antd_wireguard_read(const struct antd_interface *link, struct antd_tunnel *tunnel)
{
	struct mnl_socket *netlink = antd_netlink_open_generic(link->instance->vrf->vrf_id);
	uint16_t family = find_family(netlink);
	struct {
		struct genlmsghdr header;
		struct nlattr attribute;
		uint32_t ifindex;
	} request = { { WG_CMD_GET_DEVICE, WG_GENL_VERSION },
		      { NLA_HDRLEN + sizeof(uint32_t), WGDEVICE_A_IFINDEX },
		      link->link_id };

	if (family) {
		frr_with_privs (&antd_privs) {
			antd_netlink_ask(netlink, family, NLM_F_DUMP, &request, sizeof(request),
					 on_device, tunnel);
		}
		/* The kernel cannot be asked to leave the keys out. */
		antd_netlink_wipe();
	}
	antd_netlink_close(&netlink);
}
