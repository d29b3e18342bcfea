// SPDX-License-Identifier: GPL-2.0-or-later
/* Removes the entries of conntrack that would keep a flow dead, after the uplinks have changed. */
#ifndef ANTD_DAEMON_UPLINK_CONNTRACK_H
#define ANTD_DAEMON_UPLINK_CONNTRACK_H

#include "antd/daemon/uplink/state.h"

/* Flows may no longer leave by the uplink with this address. It is 0 if it has lost the address. */
void antd_conntrack_leave(struct antd_instance *instance, const struct prefix *subnet,
			  ifindex_t uplink);
/* Flows leave by an uplink again. */
void antd_conntrack_return(struct antd_instance *instance);
bool antd_conntrack_is_sweeping(const struct antd_instance *instance);
void antd_conntrack_stop(struct antd_instance *instance);

#endif
