// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <linux/neighbour.h>

#include "antd/daemon/core/antd.h"
#include "antd/daemon/core/errors.h"
#include "antd/daemon/core/netlink.h"

static uint8_t buffer[32768] __attribute__((aligned(8)));
static uint32_t last_sequence; /* of a request, on any socket */

struct mnl_socket *antd_netlink_try(vrf_id_t vrf_id, int protocol, int group)
{
	struct mnl_socket *netlink = NULL;

	frr_with_privs (&antd_privs) {
		int fd = vrf_socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, protocol,
				    vrf_id, NULL);

		netlink = fd < 0 ? NULL : mnl_socket_fdopen(fd);
		if (netlink && (mnl_socket_bind(netlink, 0, MNL_SOCKET_AUTOPID) < 0 ||
				(group && mnl_socket_setsockopt(netlink, NETLINK_ADD_MEMBERSHIP,
								&group, sizeof(group)) < 0)))
			antd_netlink_close(&netlink);
	}
	return netlink;
}

static struct mnl_socket *open_bus(int bus, vrf_id_t vrf_id, int group)
{
	struct mnl_socket *netlink = antd_netlink_try(vrf_id, bus, group);

	if (!netlink)
		flog_warn(EC_ANT_SOCKET, "Cannot open a netlink socket: %m");
	return netlink;
}

struct mnl_socket *antd_netlink_open(vrf_id_t vrf_id, int group)
{
	return open_bus(NETLINK_ROUTE, vrf_id, group);
}

struct mnl_socket *antd_netlink_open_generic(vrf_id_t vrf_id)
{
	return open_bus(NETLINK_GENERIC, vrf_id, 0);
}

void antd_netlink_wipe(void)
{
	explicit_bzero(buffer, sizeof(buffer));
}

void antd_netlink_close(struct mnl_socket **netlink)
{
	if (*netlink)
		mnl_socket_close(*netlink);
	*netlink = NULL;
}

bool antd_netlink_receive(struct mnl_socket *netlink, mnl_cb_t callback, void *arg)
{
	ssize_t length = mnl_socket_recvfrom(netlink, buffer, sizeof(buffer));

	if (length > 0)
		mnl_cb_run(buffer, length, 0, 0, callback, arg);
	return length > 0;
}

bool antd_netlink_listen(struct mnl_socket *netlink, mnl_cb_t callback, void *arg)
{
	while (antd_netlink_receive(netlink, callback, arg))
		;
	return errno != ENOBUFS;
}

bool antd_netlink_send(struct mnl_socket *netlink, uint16_t type, uint16_t flags,
		       const void *request, size_t length)
{
	struct nlmsghdr *message;

	if (!netlink)
		return false;
	/* The kernel refuses a dump while an earlier one on the socket is unfinished. */
	while ((flags & NLM_F_DUMP) == NLM_F_DUMP && !antd_netlink_listen(netlink, NULL, NULL))
		;

	message = mnl_nlmsg_put_header(buffer);
	message->nlmsg_type = type;
	message->nlmsg_flags = NLM_F_REQUEST | flags;
	message->nlmsg_seq = ++last_sequence;
	memcpy(mnl_nlmsg_put_extra_header(message, length), request, length);
	return mnl_socket_sendto(netlink, message, message->nlmsg_len) >= 0;
}

/*
 * Reads the answer to the last request, past whatever earlier requests have left in the socket.
 * Returns its length, or -1. The kernel answers within the call that asks, so this never waits.
 */
static ssize_t read_answer(struct mnl_socket *netlink)
{
	const struct nlmsghdr *message = (const void *)buffer;

	for (;;) {
		ssize_t length = mnl_socket_recvfrom(netlink, buffer, sizeof(buffer));

		if (length < 0 && errno != ENOBUFS && errno != ENOSPC)
			return -1;
		if (length > 0 && mnl_nlmsg_ok(message, length) &&
		    message->nlmsg_seq == last_sequence)
			return length;
	}
}

void antd_netlink_ask(struct mnl_socket *netlink, uint16_t type, uint16_t flags,
		      const void *request, size_t length, mnl_cb_t callback, void *arg)
{
	ssize_t answer;

	if (!antd_netlink_send(netlink, type, flags, request, length))
		return;
	while ((answer = read_answer(netlink)) > 0) {
		mnl_cb_run(buffer, answer, 0, 0, callback, arg);
		if ((flags & NLM_F_DUMP) != NLM_F_DUMP)
			return;
	}
}

int antd_netlink_change(struct mnl_socket *netlink, uint16_t type, uint16_t flags,
			const void *request, size_t length)
{
	ssize_t answer = -1;

	frr_with_privs (&antd_privs) {
		if (antd_netlink_send(netlink, type, NLM_F_ACK | flags, request, length))
			answer = read_answer(netlink);
	}
	if (answer < 0)
		return EIO;
	return mnl_cb_run(buffer, answer, 0, 0, NULL, NULL) == MNL_CB_ERROR ? errno : 0;
}

void antd_netlink_ask_neighbor(struct mnl_socket *netlink, uint16_t type, uint8_t use,
			       ifindex_t ifindex, const struct ipaddr *address, mnl_cb_t callback,
			       void *arg)
{
	size_t size = IS_IPADDR_V4(address) ? IPV4_MAX_BYTELEN : IPV6_MAX_BYTELEN;
	struct {
		struct ndmsg entry;
		struct rtattr address_header;
		uint8_t address[IPV6_MAX_BYTELEN];
	} request = {
		{ .ndm_family = ipaddr_family(address), .ndm_ifindex = ifindex, .ndm_flags = use },
		{ RTA_LENGTH(size), NDA_DST },
	};

	memcpy(request.address, &address->ip, size);
	antd_netlink_ask(netlink, type, use ? NLM_F_CREATE : 0, &request,
			 sizeof(request) - IPV6_MAX_BYTELEN + size, callback, arg);
}

static bool is_vrf_device(const struct vrf *vrf)
{
	return vrf->vrf_id != VRF_DEFAULT && !vrf_is_backend_netns();
}

uint32_t antd_vrf_table(const struct vrf *vrf)
{
	return is_vrf_device(vrf) ? vrf->data.l.table_id : RT_TABLE_MAIN;
}

void antd_netlink_ask_route(struct mnl_socket *netlink, const struct vrf *vrf,
			    const struct prefix *address, uint32_t flags, mnl_cb_t callback,
			    void *arg)
{
	uint8_t space[128] __attribute__((aligned(8)));
	struct nlmsghdr *request = mnl_nlmsg_put_header(space);
	struct rtmsg *route = mnl_nlmsg_put_extra_header(request, sizeof(*route));

	route->rtm_family = address->family;
	route->rtm_dst_len = address->prefixlen;
	route->rtm_flags = flags;
	mnl_attr_put(request, RTA_DST, prefix_blen(address), &address->u);
	if (is_vrf_device(vrf))
		mnl_attr_put_u32(request, RTA_OIF, vrf->vrf_id);
	antd_netlink_ask(netlink, RTM_GETROUTE, 0, route, mnl_nlmsg_get_payload_len(request),
			 callback, arg);
}

int antd_netlink_match_length(const struct nlmsghdr *message, const struct prefix *address)
{
	const struct rtmsg *route = mnl_nlmsg_get_payload(message);
	const struct nlattr *to =
		antd_netlink_find(message, sizeof(*route), RTA_DST, prefix_blen(address));
	struct prefix found = { .family = address->family, .prefixlen = route->rtm_dst_len };

	if (to)
		memcpy(&found.u, mnl_attr_get_payload(to), prefix_blen(address));
	return prefix_match(&found, address) ? found.prefixlen : -1;
}
