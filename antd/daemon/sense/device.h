// SPDX-License-Identifier: GPL-2.0-or-later
/* What the kernel says of a network device: its kind, its counters and its queues. */
#ifndef ANTD_DAEMON_SENSE_DEVICE_H
#define ANTD_DAEMON_SENSE_DEVICE_H

#include "antd/daemon/core/antd.h"
#include "antd/daemon/sense/shaper.h"

struct antd_device {
	ifindex_t ifindex;
	ifindex_t trunk; /* of a VLAN or the like; 0 if none, or in another namespace */
	bool has_speed;	 /* one that a wire limits, and not a number that its driver made up */
	bool bypassable; /* a flowtable can take its packets straight from the device below */
	uint64_t tx_bytes, tx_packets, tx_dropped, rx_bytes;
	struct antd_shaper shaper;

	/* The last reading that sensor.c made from this device and the trunks below it. */
	struct ant_link_reading totals, parts;
	ifindex_t bottleneck;
	const char *rate_source;
	uint64_t last_tx_dropped, driver_drops;

	/* The rest is device.c's. */
	ant_time_t read, surveyed, next_survey;
	struct antd_queue *qdiscs; /* darr */
};

struct antd_devices *antd_devices_new(vrf_id_t vrf_id);
void antd_devices_free(struct antd_devices **freed);

/* As last read, or NULL. */
struct antd_device *antd_device_find(const struct antd_devices *devices, ifindex_t ifindex);
/* At most 5 ms old. */
struct antd_device *antd_device_read(struct antd_devices *devices, ifindex_t ifindex);
/* The handle of its root qdisc, as last read; 0 for the kernel's default. */
uint32_t antd_device_root(const struct antd_device *device);
/* Also forgets any other device that has not been read for a long time. */
void antd_device_forget(struct antd_devices *devices, ifindex_t ifindex);

#endif
