// SPDX-License-Identifier: GPL-2.0-or-later
/* The interfaces by which announced routes leave, which the engine counts as part of the path. */
#ifndef ANTD_DAEMON_SENSE_UPLINK_H
#define ANTD_DAEMON_SENSE_UPLINK_H

#include "antd/daemon/core/interface.h"

void antd_uplinks_start(struct antd_instance *instance);
void antd_uplinks_stop(struct antd_instance *instance);

/* For a route that leaves by `ifindex`. Returns that, to be released later, or 0 if it is none. */
ifindex_t antd_uplink_acquire(struct antd_instance *instance, ifindex_t ifindex, bool is_default);
void antd_uplink_release(struct antd_instance *instance, ifindex_t ifindex);

#endif
