// SPDX-License-Identifier: GPL-2.0-or-later
/* What the headers of a sampled packet say. */
#ifndef ANTD_DAEMON_NET_FLOW_H
#define ANTD_DAEMON_NET_FLOW_H

#include "lib/prefix.h"

/* False if `packet` does not start with a whole IP header. */
bool antd_flow_parse(const uint8_t *packet, size_t length, struct prefix *destination,
		     uint32_t *flow);

#endif
