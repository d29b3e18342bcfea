// SPDX-License-Identifier: GPL-2.0-or-later
/* This folder's part of an instance. */
#ifndef ANTD_DAEMON_STEER_STATE_H
#define ANTD_DAEMON_STEER_STATE_H

#include "antd/daemon/bpf/datapath.h"
#include "antd/daemon/steer/maps.h"

struct antd_steer {
	struct antd_bpf_steering steering; /* as the program has it */
	ant_time_t resuming_until;	   /* ANT_NEVER until the engine has settled; then 0 */
	struct event *t_review;

	struct antd_held *held;	      /* darr */
	struct antd_steered *steered; /* darr */
	struct antd_line *lines;      /* darr */
	struct antd_root *roots;      /* darr */

	struct mnl_socket *rules;
	struct event *t_rules;

	struct antd_ring *oversize;
	struct event *t_oversize;

	uint64_t displaced; /* the program's count, at `displaced_at` */
	ant_time_t displaced_at, full_until;
};

static inline bool antd_steering_save(const struct antd_instance *instance)
{
	return antd_map_set(instance->datapath, "antd_steering", &(uint32_t){ 0 },
			    &instance->steer->steering);
}

#endif
