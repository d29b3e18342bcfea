// SPDX-License-Identifier: GPL-2.0-or-later
/* The counters that the daemon adds to the engine's. */
#ifndef ANTD_DAEMON_CORE_COUNTERS_H
#define ANTD_DAEMON_CORE_COUNTERS_H

#include <stdint.h>

/* X(field, JSON key, description) */
#define ANTD_COUNTERS(X)                                                                           \
	X(off_link, "packetsOffLink", "Packets that did not come from the link")                   \
	X(send_errors, "sendErrors", "Packets that the kernel would not send")                     \
	X(trapped_delivered, "heldPacketsDelivered",                                               \
	  "Data packets held for a route, then sent on")                                           \
	X(trapped_dropped, "heldPacketsDropped", "Data packets held for a route in vain")

struct antd_counters {
#define ANTD_COUNTER_FIELD(field, key, description) uint64_t field;
	ANTD_COUNTERS(ANTD_COUNTER_FIELD)
#undef ANTD_COUNTER_FIELD
};

#endif
