// SPDX-License-Identifier: GPL-2.0-or-later
/* `load-sharing per-packet`: has the BPF program steer packets as the engine decides. */
#ifndef ANTD_DAEMON_SENSE_SPRAY_H
#define ANTD_DAEMON_SENSE_SPRAY_H

#include "lib/json.h"

#include "antd/daemon/core/interface.h"

void antd_spray_start(struct antd_instance *instance);
void antd_spray_stop(struct antd_instance *instance);
/* Follows the settings, the interfaces and the engine. Cheap while nothing has changed. */
void antd_spray_review(struct antd_instance *instance);
/* The interface is about to become a link, whose own program steers. */
void antd_spray_release(struct antd_instance *instance, ifindex_t ifindex);
/* The prefix's route has changed. */
void antd_spray_route(const struct antd_instance *instance, const struct prefix *prefix);

void antd_spray_warn(const struct antd_instance *instance, json_object *warnings);

#endif
