// SPDX-License-Identifier: GPL-2.0-or-later
/* What the path checks have found, in words. */
#ifndef ANTD_DAEMON_FAULTS_H
#define ANTD_DAEMON_FAULTS_H

#include "lib/json.h"

#include "antd/daemon/core/instance.h"

/*
 * A warning goes into `states` if the engine's history already has a line for its cause, and
 * otherwise into `warnings`.
 */
void antd_faults_warn(const struct antd_instance *instance, json_object *warnings,
		      json_object *states);

#endif
