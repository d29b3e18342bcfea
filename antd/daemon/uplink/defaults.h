// SPDX-License-Identifier: GPL-2.0-or-later
/* The default routes that others have given this router, whatever their metrics. */
#ifndef ANTD_DAEMON_UPLINK_DEFAULTS_H
#define ANTD_DAEMON_UPLINK_DEFAULTS_H

#include "lib/zclient.h"

#include "antd/daemon/uplink/state.h"

/* `changed` is run, with the instance, whenever they may have. */
void antd_defaults_start(struct antd_instance *instance, void (*changed)(struct event *event));
void antd_defaults_stop(struct antd_instance *instance);

/* Reading them walks the kernel's whole table, so that is done only for a gateway. */
void antd_defaults_watch(struct antd_instance *instance, bool wanted);
/* The kernel says nothing when it drops an IPv4 route with its interface or its address. */
void antd_defaults_read_again(struct antd_instance *instance);
/* Takes zebra's list of the next hops of other daemons' default routes. */
void antd_defaults_learn(struct antd_instance *instance, const struct zapi_route *route);

bool antd_defaults_are_known(const struct antd_instance *instance);
/* A darr, which lasts until the next event. */
const struct antd_default *antd_defaults(const struct antd_instance *instance);

#endif
