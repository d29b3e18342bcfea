// SPDX-License-Identifier: GPL-2.0-or-later
/* The configuration, as read from the YANG tree. An empty name is one that is not set. */
#ifndef ANTD_DAEMON_CORE_SETTINGS_H
#define ANTD_DAEMON_CORE_SETTINGS_H

#include "lib/ipaddr.h"
#include "lib/prefix.h"

#include "antd/engine/parameters.h"

#define ANTD_NAME_SIZE 128
#define ANTD_MAX_RANGES 16
#define ANTD_MAX_SUMMARIES 256
#define ANTD_MAX_TRACKED 8

struct antd_redistribution {
	bool enabled;
	uint32_t metric;
	char route_map[ANTD_NAME_SIZE];
};

struct antd_default_origin {
	struct antd_redistribution rule;
	bool always;
};

/* The two policies have no pointers, so that memcmp() can tell whether a table must be walked. */
struct antd_export_policy {
	struct antd_redistribution redistribute[AFI_MAX][ZEBRA_ROUTE_MAX];
	struct antd_default_origin default_origin[AFI_MAX];
	struct prefix ranges[ANTD_MAX_RANGES]; /* of on-demand routes */
	size_t range_count;
	struct prefix summaries[ANTD_MAX_SUMMARIES];
	size_t summary_count;
	char filter[AFI_MAX][ANTD_NAME_SIZE];
};

struct antd_import_policy {
	uint8_t distance;
	char filter[AFI_MAX][ANTD_NAME_SIZE];
};

struct antd_settings {
	struct ant_config engine;
	uint32_t router_id; /* 0: zebra's */
	bool shutdown, per_packet, per_host;
	struct prefix *networks; /* darr */
	struct ipaddr tracked[ANTD_MAX_TRACKED];
	size_t tracked_count;
	struct antd_export_policy export;
	struct antd_import_policy import;
};

struct antd_interface_settings {
	bool enable, passive, drain, shutdown, bfd, shape, uplink, metered;
	uint32_t cost_us;
	uint64_t rate_bps;	  /* 0: not set */
	int transport;		  /* AF_UNSPEC: not set */
	struct ipaddr *neighbors; /* darr */
	char key_chain[ANTD_NAME_SIZE];
	char bfd_profile[ANTD_NAME_SIZE];
};

#endif
