// SPDX-License-Identifier: GPL-2.0-or-later
/* The nftables ruleset that remembers the next router of each flow, and marks its packets. */
#ifndef ANTD_DAEMON_NET_PINS_H
#define ANTD_DAEMON_NET_PINS_H

#include "antd/engine/engine.h"

struct antd_pinned_prefix {
	struct prefix prefix;
	bool held; /* or else its flows are only noted, in case it comes to be */
};

struct antd_pinned_hop {
	struct ant_next_hop hop;
	uint32_t slot;
};

struct antd_pins {
	uint32_t seed;			     /* must not change while flows are pinned */
	struct antd_pinned_prefix *prefixes; /* darr, by antd_pins_compare() */
	struct antd_pinned_hop *hops;	     /* darr */
};

int antd_pins_compare(const void *first, const void *second);
/* The commands that set it up, as a darr. Flows that are pinned stay so while a prefix is left. */
char *antd_pins_ruleset(const struct antd_pins *pins);

#endif
