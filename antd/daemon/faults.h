// SPDX-License-Identifier: GPL-2.0-or-later
/* What the path checks have found, in words. */
#ifndef ANTD_DAEMON_FAULTS_H
#define ANTD_DAEMON_FAULTS_H

#include "lib/json.h"

#include "antd/daemon/core/instance.h"

/* `states` gets the warnings of which the engine's history has a line of its own. */
void antd_faults_warn(const struct antd_instance *instance, json_object *warnings,
		      json_object *states);

#endif
