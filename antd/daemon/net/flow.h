// SPDX-License-Identifier: GPL-2.0-or-later
/* What the headers of a sampled packet say. */
#ifndef ANTD_DAEMON_NET_FLOW_H
#define ANTD_DAEMON_NET_FLOW_H

#include "lib/prefix.h"

struct antd_flow {
	struct prefix source, destination;
	uint16_t source_port, destination_port; /* 0 if it has none */
	uint8_t protocol;
	uint32_t hash; /* of all those */
};

/* False if `packet` does not start with a whole IP header. */
bool antd_flow_parse(const uint8_t *packet, size_t length, struct antd_flow *flow);

#endif
