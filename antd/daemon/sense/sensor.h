// SPDX-License-Identifier: GPL-2.0-or-later
/* First guesses at a link's rate, load and queue, from the configuration and the kernel. */
#ifndef ANTD_DAEMON_SENSE_SENSOR_H
#define ANTD_DAEMON_SENSE_SENSOR_H

#include "antd/daemon/core/interface.h"

void antd_sensor_start(struct antd_instance *instance);
void antd_sensor_stop(struct antd_instance *instance);
void antd_sensor_forget(struct antd_instance *instance, ifindex_t ifindex);

/* The engine's callback, for any interface of the VRF. */
void antd_sensor_read(void *arg, uint32_t ifindex, struct ant_link_reading *reading);

/* Whether neither the device's counters nor the BPF program may see all that arrives. */
bool antd_sensor_is_bypassed(struct antd_instance *instance, ifindex_t ifindex);

struct antd_rate {
	uint64_t bps; /* 0 if unknown */
	const char *source;
	const struct interface *trunk; /* whose rate and load the interface shares, or NULL */
};

/* As last read. */
struct antd_rate antd_sensor_rate(const struct antd_instance *instance, ifindex_t ifindex);

#endif
