// SPDX-License-Identifier: GPL-2.0-or-later
/* What an operator should know of the uplinks. */
#ifndef ANTD_DAEMON_UPLINK_WARNINGS_H
#define ANTD_DAEMON_UPLINK_WARNINGS_H

#include "lib/json.h"

#include "antd/daemon/core/instance.h"

/* `states` gets the warnings of which the engine's history has a line of its own. */
void antd_providers_warn(const struct antd_instance *instance, json_object *warnings,
			 json_object *states);

#endif
