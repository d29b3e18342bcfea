// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds out which of antd's routes carry no traffic, because another source's route wins. */
#ifndef ANTD_DAEMON_ZEBRA_RIVAL_H
#define ANTD_DAEMON_ZEBRA_RIVAL_H

#include "lib/json.h"

#include "antd/daemon/core/instance.h"

void antd_rivals_start(struct antd_instance *instance);
void antd_rivals_stop(struct antd_instance *instance);

/* zebra has chosen between antd's route to the prefix and those of other sources. */
void antd_rivals_note(struct antd_instance *instance, const struct prefix *prefix, bool overridden);
bool antd_rivals_override(const struct antd_instance *instance, const struct prefix *prefix);
/* Warns if a default route from outside FRR wins, which is seldom what the operator meant. */
void antd_rivals_warn(const struct antd_instance *instance, json_object *warnings);

#endif
