// SPDX-License-Identifier: GPL-2.0-or-later
/* What the measurements have found wrong with the way to each neighbour, in plain words. */
#ifndef ANTD_DAEMON_SENSE_FINDINGS_H
#define ANTD_DAEMON_SENSE_FINDINGS_H

#include "lib/json.h"

#include "antd/daemon/core/interface.h"

/*
 * A warning goes into `states` if the engine's history already has a line for its cause, and
 * otherwise into `warnings`.
 */
void antd_findings_warn(const struct antd_instance *instance, json_object *warnings,
			json_object *states);

#endif
