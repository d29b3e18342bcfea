// SPDX-License-Identifier: GPL-2.0-or-later
/* What an operator should know of the uplinks. */
#ifndef ANTD_DAEMON_UPLINK_WARNINGS_H
#define ANTD_DAEMON_UPLINK_WARNINGS_H

#include "lib/json.h"

#include "antd/daemon/core/instance.h"

/*
 * A warning goes into `states` if the engine's history already has a line for its cause, and
 * otherwise into `warnings`.
 */
void antd_providers_warn(const struct antd_instance *instance, json_object *warnings,
			 json_object *states);

#endif
