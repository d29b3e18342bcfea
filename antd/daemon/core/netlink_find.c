// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds attributes in netlink messages. */
#include <zebra.h>

#include "antd/daemon/core/netlink.h"

static const struct nlattr *find(const void *payload, size_t length, size_t skip, uint16_t type,
				 size_t size)
{
	const char *start = payload, *end = start + length;

	if (MNL_ALIGN(skip) > length)
		return NULL;
	for (const struct nlattr *attribute = (const void *)(start + MNL_ALIGN(skip));
	     mnl_attr_ok(attribute, end - (const char *)attribute);
	     attribute = mnl_attr_next(attribute))
		if (mnl_attr_get_type(attribute) == type)
			return mnl_attr_get_payload_len(attribute) >= size ? attribute : NULL;
	return NULL;
}

const struct nlattr *antd_netlink_find(const struct nlmsghdr *message, size_t header_size,
				       uint16_t type, size_t size)
{
	return find(mnl_nlmsg_get_payload(message), mnl_nlmsg_get_payload_len(message), header_size,
		    type, size);
}

const struct nlattr *antd_netlink_find_nested(const struct nlattr *nest, size_t header_size,
					      uint16_t type, size_t size)
{
	return nest ? find(mnl_attr_get_payload(nest), mnl_attr_get_payload_len(nest), header_size,
			   type, size)
		    : NULL;
}

bool antd_netlink_says(const struct nlattr *attribute, const char *text)
{
	size_t size = strlen(text) + 1;

	return attribute && mnl_attr_get_payload_len(attribute) >= size &&
	       !memcmp(mnl_attr_get_payload(attribute), text, size);
}

bool antd_netlink_copy_nested(const struct nlattr *nest, size_t header_size, uint16_t type,
			      void *to, size_t size)
{
	const struct nlattr *found = antd_netlink_find_nested(nest, header_size, type, size);

	if (found)
		memcpy(to, mnl_attr_get_payload(found), size);
	return found;
}

uint32_t antd_route_number(const struct nlmsghdr *message, uint16_t type)
{
	const struct nlattr *found =
		antd_netlink_find(message, sizeof(struct rtmsg), type, sizeof(uint32_t));

	return found ? mnl_attr_get_u32(found) : 0;
}

/* The protocol numbers of FRR's daemons begin at BGP's, apart from two older ones. */
bool antd_route_is_frrs(const struct rtmsg *route)
{
	return route->rtm_protocol == RTPROT_ZEBRA || route->rtm_protocol == RTPROT_BABEL ||
	       route->rtm_protocol >= RTPROT_BGP;
}
