// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Linux queues only what leaves. So a filter sends all that arrives on an uplink through an ifb
 * device, which has the shaper for downloads. The device is named after the uplink's index.
 */
#ifndef ANTD_DAEMON_UPLINK_IFB_H
#define ANTD_DAEMON_UPLINK_IFB_H

#include "antd/daemon/core/instance.h"

/* Returns the device, or 0 after setting `trouble`. It takes the place of an earlier run's. */
ifindex_t antd_ifb_create(struct antd_instance *instance, ifindex_t uplink, const char **trouble);
bool antd_ifb_is_up(const struct antd_instance *instance, ifindex_t uplink);
void antd_ifb_delete(struct antd_instance *instance, ifindex_t uplink);
/* The interfaces that have one, as a darr. */
ifindex_t *antd_ifb_list(const struct antd_instance *instance);

#endif
