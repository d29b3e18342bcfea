// SPDX-License-Identifier: GPL-2.0-or-later
#ifndef ANTD_DAEMON_CORE_STATEFILE_H
#define ANTD_DAEMON_CORE_STATEFILE_H

/* The file in FRR's run directory in which a router leaves what its next run needs. */
#include "antd/engine/engine.h"

struct antd_statefile {
	ant_time_t expires; /* on the monotonic clock, which outlives the run directory */
	uint32_t *groups;   /* darr */
	uint8_t *state;	    /* the engine's; MTYPE_TMP; NULL if there is nothing to resume */
	size_t length;
	/* The router removed its routes when it stopped, so this is not a graceful restart. */
	bool stopped;
};

void antd_statefile_path(char path[PATH_MAX], const char *vrf_name, uint32_t router_id);
/* A router id, of at least `least_id`, under which the VRF has a file; or 0. */
uint32_t antd_statefile_find(const char *vrf_name, uint32_t least_id);
/* False, with errno set, on failure. */
bool antd_statefile_write(const char *path, const struct antd_statefile *saved);
/* Returns NULL, or why the file is of no use. A missing file is an empty one. */
const char *antd_statefile_read(const char *path, struct antd_statefile *saved);
void antd_statefile_clear(struct antd_statefile *saved);

#endif
