// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds prefixes that this router shares with another origin, probably by mistake. */
#ifndef ANTD_DAEMON_OVERLAP_H
#define ANTD_DAEMON_OVERLAP_H

#include "lib/json.h"

#include "antd/daemon/core/instance.h"

void antd_overlap_warn(const struct antd_instance *instance, json_object *warnings);

#endif
