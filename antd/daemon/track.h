// SPDX-License-Identifier: GPL-2.0-or-later
/* Tracks whether a gateway's own default route leads anywhere. */
#ifndef ANTD_DAEMON_TRACK_H
#define ANTD_DAEMON_TRACK_H

#include "lib/json.h"

#include "antd/daemon/core/instance.h"

void antd_track_start(struct antd_instance *instance);
void antd_track_stop(struct antd_instance *instance);
/* Follows a change of the settings. */
void antd_track_review(struct antd_instance *instance);

void antd_track_warn(const struct antd_instance *instance, json_object *warnings);

#endif
