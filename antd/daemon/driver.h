// SPDX-License-Identifier: GPL-2.0-or-later
/* Runs an instance's engine on the event loop. */
#ifndef ANTD_DAEMON_DRIVER_H
#define ANTD_DAEMON_DRIVER_H

#include "antd/daemon/core/instance.h"

void antd_driver_start(struct antd_instance *instance, uint32_t router_id);
void antd_driver_stop(struct antd_instance *instance);

/* Must follow each call into the engine, which may have moved its deadline. */
void antd_driver_schedule(struct antd_instance *instance);

/*
 * Keeps every engine going from inside a long job, so that no hello is late. It waits up to
 * `patience` for a packet, and is cheap to call often. Pointers into the engines' models do not
 * survive it.
 */
void antd_driver_breathe(ant_time_t patience);

#endif
