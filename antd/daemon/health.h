// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds what, outside the protocol, keeps it from working well. */
#ifndef ANTD_DAEMON_HEALTH_H
#define ANTD_DAEMON_HEALTH_H

#include "lib/json.h"

#include "antd/daemon/core/instance.h"

/* An array of sentences, each of which says what to do. */
json_object *antd_health_warnings(const struct antd_instance *instance);
/* Logs the warnings, and again whenever they change. */
void antd_health_start(struct antd_instance *instance);
void antd_health_stop(struct antd_instance *instance);
void antd_health_note_duplicate_id(struct antd_instance *instance);

#endif
