// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An IPv6 default route for one source prefix (compare RFC 9079) is claimed as that prefix behind
 * the byte 05, in space that the IETF has reserved. Such a claim lies within ::/0, so the rules for
 * covering routes keep its packets off the general default route. Rule X11.
 */
#ifndef ANT_WIRE_SOURCE_H
#define ANT_WIRE_SOURCE_H

#include "prefix.h"

#define ANT_SOURCE_TAG 0x05
#define ANT_SOURCE_TAG_BITS 8
#define ANT_LONGEST_SOURCE (IPV6_MAX_BITLEN - ANT_SOURCE_TAG_BITS)

static inline bool ant_is_by_source(const struct prefix *claimed)
{
	return claimed->family == AF_INET6 && claimed->prefixlen > ANT_SOURCE_TAG_BITS &&
	       claimed->u.val[0] == ANT_SOURCE_TAG;
}

static inline struct prefix ant_claim_for_source(const struct prefix *source)
{
	struct prefix claimed = { .family = AF_INET6,
				  .prefixlen = source->prefixlen + ANT_SOURCE_TAG_BITS,
				  .u.val = { ANT_SOURCE_TAG } };

	memcpy(claimed.u.val + 1, source->u.val, IPV6_MAX_BYTELEN - 1);
	return claimed;
}

static inline struct prefix ant_source_of(const struct prefix *claimed)
{
	struct prefix source = { .family = AF_INET6,
				 .prefixlen = claimed->prefixlen - ANT_SOURCE_TAG_BITS };

	memcpy(source.u.val, claimed->u.val + 1, IPV6_MAX_BYTELEN - 1);
	return source;
}

/* The prefix that filters and route-maps are to judge. */
static inline struct prefix ant_destination_of(const struct prefix *claimed)
{
	return ant_is_by_source(claimed) ? (struct prefix){ .family = AF_INET6 } : *claimed;
}

#endif
