// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/darr.h"

#include "antd/daemon/core/netlink.h"
#include "antd/daemon/uplink/default.h"

static void read_address(const struct nlattr *attribute, struct antd_default *hop)
{
	const uint8_t *bytes = mnl_attr_get_payload(attribute);
	size_t length = mnl_attr_get_payload_len(attribute);

	/* RTA_VIA is an IPv6 gateway of an IPv4 route, behind its family. */
	if (mnl_attr_get_type(attribute) == RTA_VIA && length > sizeof(struct rtvia)) {
		bytes += sizeof(struct rtvia);
		length -= sizeof(struct rtvia);
	} else if (mnl_attr_get_type(attribute) != RTA_GATEWAY) {
		return;
	}
	if (length != IPV4_MAX_BYTELEN && length != IPV6_MAX_BYTELEN)
		return;
	hop->gateway.ipa_type = length == IPV4_MAX_BYTELEN ? IPADDR_V4 : IPADDR_V6;
	memcpy(&hop->gateway.ip, bytes, length);
}

static void read_gateway(const void *attributes, size_t length, struct antd_default *hop)
{
	const struct nlattr *attr;

	mnl_attr_for_each_payload ((void *)attributes, length)
		read_address(attr, hop);
}

static void read_multipath(struct antd_default **hops, const struct nlattr *nest,
			   const struct antd_default *route)
{
	const struct rtnexthop *next = mnl_attr_get_payload(nest);
	int left = mnl_attr_get_payload_len(nest);

	for (; left >= (int)sizeof(*next) && RTNH_OK(next, left);
	     left -= RTNH_ALIGN(next->rtnh_len), next = RTNH_NEXT(next)) {
		struct antd_default hop = *route;

		hop.ifindex = next->rtnh_ifindex;
		read_gateway(RTNH_DATA(next), next->rtnh_len - sizeof(*next), &hop);
		darr_push(*hops, hop);
	}
}

void antd_default_parse(const struct nlmsghdr *message, uint32_t table, struct antd_default **hops)
{
	const struct rtmsg *route = mnl_nlmsg_get_payload(message);
	struct antd_default hop = {};
	const struct nlattr *source, *multipath;

	if (mnl_nlmsg_get_payload_len(message) < sizeof(*route) || route->rtm_dst_len ||
	    route->rtm_src_len > IPV6_MAX_BITLEN || route->rtm_type != RTN_UNICAST ||
	    route->rtm_protocol == ANTD_RTPROT ||
	    (route->rtm_family != AF_INET && route->rtm_family != AF_INET6) ||
	    (antd_route_is_frrs(route) && !route->rtm_src_len) ||
	    antd_route_number(message, RTA_TABLE) != table)
		return;
	hop.family = route->rtm_family == AF_INET ? ANT_IPV4 : ANT_IPV6;
	source = antd_netlink_find(message, sizeof(*route), RTA_SRC, IPV6_MAX_BYTELEN);
	if (source) {
		hop.source = (struct prefix){ .family = AF_INET6, .prefixlen = route->rtm_src_len };
		memcpy(&hop.source.u, mnl_attr_get_payload(source), IPV6_MAX_BYTELEN);
	}
	hop.metric = (uint64_t)antd_route_number(message, RTA_PRIORITY) << ANTD_DISTANCE_BITS;
	hop.ifindex = antd_route_number(message, RTA_OIF);
	read_gateway(route + 1, mnl_nlmsg_get_payload_len(message) - sizeof(*route), &hop);

	multipath = antd_netlink_find(message, sizeof(*route), RTA_MULTIPATH, 0);
	if (multipath)
		read_multipath(hops, multipath, &hop);
	else if (hop.ifindex)
		darr_push(*hops, hop);
}
