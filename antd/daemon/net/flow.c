// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <netinet/ip.h>
#include <netinet/ip6.h>

#include "lib/jhash.h"

#include "antd/daemon/net/flow.h"

static void parse_ports(const uint8_t *packet, size_t length, size_t offset, struct antd_flow *flow)
{
	uint16_t ports[2] = {};

	if ((flow->protocol == IPPROTO_TCP || flow->protocol == IPPROTO_UDP ||
	     flow->protocol == IPPROTO_SCTP) &&
	    offset + sizeof(ports) <= length)
		memcpy(ports, packet + offset, sizeof(ports));
	flow->source_port = ntohs(ports[0]);
	flow->destination_port = ntohs(ports[1]);
	flow->hash = jhash(ports, sizeof(ports), flow->protocol);
	flow->hash = jhash(flow->source.u.val, sizeof(struct in6_addr), flow->hash);
	flow->hash = jhash(flow->destination.u.val, sizeof(struct in6_addr), flow->hash);
}

static bool parse_ipv4(const uint8_t *packet, size_t length, struct antd_flow *flow)
{
	struct ip header;

	if (length < sizeof(header))
		return false;
	memcpy(&header, packet, sizeof(header));
	if (ntohs(header.ip_off) & (IP_MF | IP_OFFMASK))
		length = 0;

	flow->source.family = flow->destination.family = AF_INET;
	flow->source.prefixlen = flow->destination.prefixlen = IPV4_MAX_BITLEN;
	flow->source.u.prefix4 = header.ip_src;
	flow->destination.u.prefix4 = header.ip_dst;
	flow->protocol = header.ip_p;
	parse_ports(packet, length, header.ip_hl * 4, flow);
	return true;
}

static bool parse_ipv6(const uint8_t *packet, size_t length, struct antd_flow *flow)
{
	struct ip6_hdr header;

	if (length < sizeof(header))
		return false;
	memcpy(&header, packet, sizeof(header));

	flow->source.family = flow->destination.family = AF_INET6;
	flow->source.prefixlen = flow->destination.prefixlen = IPV6_MAX_BITLEN;
	flow->source.u.prefix6 = header.ip6_src;
	flow->destination.u.prefix6 = header.ip6_dst;
	flow->protocol = header.ip6_nxt;
	parse_ports(packet, length, sizeof(header), flow);
	return true;
}

bool antd_flow_parse(const uint8_t *packet, size_t length, struct antd_flow *flow)
{
	int version = length ? packet[0] >> 4 : 0;

	memset(flow, 0, sizeof(*flow));
	if (version == 4)
		return parse_ipv4(packet, length, flow);
	return version == 6 && parse_ipv6(packet, length, flow);
}
