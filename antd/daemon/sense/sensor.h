// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads each link's rate, counters and queue from the kernel. */
#ifndef ANTD_DAEMON_SENSE_SENSOR_H
#define ANTD_DAEMON_SENSE_SENSOR_H

#include "antd/daemon/core/interface.h"

void antd_sensor_start(struct antd_instance *instance);
void antd_sensor_stop(struct antd_instance *instance);
void antd_sensor_attach(struct antd_interface *link);
void antd_sensor_detach(struct antd_interface *link);

void antd_sensor_read(void *arg, uint32_t link_id, struct ant_link_reading *reading);
/* In bit/s, or 0; `source` says where it comes from. */
uint64_t antd_sensor_rate(const struct antd_interface *link, const char **source);

#endif
