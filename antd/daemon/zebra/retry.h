// SPDX-License-Identifier: GPL-2.0-or-later
/* Tries again, ever more seldom, the routes that the kernel refused. */
#ifndef ANTD_DAEMON_ZEBRA_RETRY_H
#define ANTD_DAEMON_ZEBRA_RETRY_H

#include "lib/json.h"

#include "antd/daemon/core/instance.h"

void antd_retry_start(struct antd_instance *instance);
void antd_retry_stop(struct antd_instance *instance);

void antd_retry_route(struct antd_instance *instance, const struct prefix *prefix);
void antd_retry_warn(const struct antd_instance *instance, json_object *warnings);

#endif
