// SPDX-License-Identifier: GPL-2.0-or-later
/* What the measurements have found wrong with the way to each neighbour, in plain words. */
#ifndef ANTD_DAEMON_SENSE_FINDINGS_H
#define ANTD_DAEMON_SENSE_FINDINGS_H

#include "lib/json.h"

#include "antd/daemon/core/interface.h"

/* `states` gets the warnings of which the engine's history has a line of its own. */
void antd_findings_warn(const struct antd_instance *instance, json_object *warnings,
			json_object *states);

#endif
