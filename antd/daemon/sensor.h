// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads each link's rate, counters and queue from the kernel. */
#ifndef ANTD_DAEMON_SENSOR_H
#define ANTD_DAEMON_SENSOR_H

#include "antd/engine/engine.h"

struct antd_instance;
struct antd_interface;

struct antd_sensor {
	struct mnl_socket *netlink;
	ant_time_t queues_read;
};

struct antd_link_sensor {
	struct ant_link_reading reading;
	ant_time_t read, classes_read;
	uint64_t qdisc_rate, class_rate;
	bool has_classes;
};

void antd_sensor_start(struct antd_instance *instance);
void antd_sensor_stop(struct antd_instance *instance);

void antd_sensor_read(void *arg, uint32_t link_id, struct ant_link_reading *reading);
/* In bit/s, or 0; `source` says where it comes from. */
uint64_t antd_sensor_rate(const struct antd_interface *link, const char **source);

#endif
