// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <netinet/ip.h>
#include <netinet/ip6.h>

#include "lib/jhash.h"

#include "antd/daemon/net/flow.h"

#define PORTS_SIZE 4

static uint32_t hash_ports(const uint8_t *packet, size_t length, size_t offset, uint8_t protocol)
{
	bool has_ports =
		protocol == IPPROTO_TCP || protocol == IPPROTO_UDP || protocol == IPPROTO_SCTP;

	if (!has_ports || offset + PORTS_SIZE > length)
		return protocol;
	return jhash(packet + offset, PORTS_SIZE, protocol);
}

static bool parse_ipv4(const uint8_t *packet, size_t length, struct prefix *destination,
		       uint32_t *flow)
{
	struct ip header;

	if (length < sizeof(header))
		return false;
	memcpy(&header, packet, sizeof(header));
	if (ntohs(header.ip_off) & (IP_MF | IP_OFFMASK))
		length = 0;

	*destination = (struct prefix){ .family = AF_INET,
					.prefixlen = IPV4_MAX_BITLEN,
					.u.prefix4 = header.ip_dst };
	*flow = jhash_2words(header.ip_src.s_addr, header.ip_dst.s_addr,
			     hash_ports(packet, length, header.ip_hl * 4, header.ip_p));
	return true;
}

static bool parse_ipv6(const uint8_t *packet, size_t length, struct prefix *destination,
		       uint32_t *flow)
{
	struct ip6_hdr header;

	if (length < sizeof(header))
		return false;
	memcpy(&header, packet, sizeof(header));

	*destination = (struct prefix){ .family = AF_INET6,
					.prefixlen = IPV6_MAX_BITLEN,
					.u.prefix6 = header.ip6_dst };
	*flow = jhash(packet + offsetof(struct ip6_hdr, ip6_src), 2 * sizeof(struct in6_addr),
		      hash_ports(packet, length, sizeof(header), header.ip6_nxt));
	return true;
}

bool antd_flow_parse(const uint8_t *packet, size_t length, struct prefix *destination,
		     uint32_t *flow)
{
	int version = length ? packet[0] >> 4 : 0;

	if (version == 4)
		return parse_ipv4(packet, length, destination, flow);
	return version == 6 && parse_ipv6(packet, length, destination, flow);
}
