// SPDX-License-Identifier: GPL-2.0-or-later
/* Which interfaces have antd's own qdisc. `ant-routing shape` asks for one. */
#ifndef ANTD_DAEMON_STEER_SHAPERS_H
#define ANTD_DAEMON_STEER_SHAPERS_H

#include "lib/json.h"

#include "antd/daemon/steer/state.h"

void antd_shapers_start(struct antd_instance *instance);
void antd_shapers_stop(struct antd_instance *instance);
/* Adds and removes qdiscs, and tells the engine which links have one. */
void antd_shapers_review(struct antd_instance *instance);
/* Keeps one on an uplink or its ifb. Returns when it was made, or 0 after setting `trouble`. */
ant_time_t antd_shapers_claim(struct antd_instance *instance, ifindex_t ifindex,
			      const char **trouble);
void antd_shapers_release(struct antd_instance *instance, ifindex_t ifindex);
void antd_shapers_warn(const struct antd_instance *instance, json_object *warnings);

#endif
