// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps the routes that carry a tunnel's own packets out of the tunnels. */
#ifndef ANTD_DAEMON_ZEBRA_CAPTURE_H
#define ANTD_DAEMON_ZEBRA_CAPTURE_H

#include "lib/json.h"

#include "antd/daemon/core/instance.h"

void antd_capture_start(struct antd_instance *instance);
void antd_capture_stop(struct antd_instance *instance);
/* Soon reads the tunnels again. */
void antd_capture_review(struct antd_instance *instance);

/* Whether the route to the prefix must not use the link. */
bool antd_capture_forbids(const struct antd_instance *instance, const struct prefix *prefix,
			  uint32_t link_id);
/* A route is about to be installed over `hops` (darr). False if one of them is forbidden. */
bool antd_capture_admits(struct antd_instance *instance, const struct prefix *prefix,
			 const struct ant_next_hop *hops);

struct antd_path;
void antd_capture_path_changed(const struct antd_path *path);

void antd_capture_warn(const struct antd_instance *instance, json_object *warnings);

#endif
