// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Hangs antd's programs on an interface, ahead of the operator's tc filters. They need no
 * descriptor to stay there, and so outlive the daemon unless it takes them off.
 */
#ifndef ANTD_DAEMON_BPF_TC_H
#define ANTD_DAEMON_BPF_TC_H

#include "lib/if.h"

enum antd_direction {
	ANTD_INGRESS,
	ANTD_EGRESS,
	ANTD_DIRECTIONS
};

struct antd_tc {
	vrf_id_t vrf_id;
	ifindex_t ifindex;
	bool owns_qdisc;
};

/* A descriptor of the antd program that hangs there, of any run, or -1. */
int antd_tc_find(const struct antd_tc *tc, enum antd_direction direction);
/* Replaces any that is there without a gap. Returns NULL, or why it failed. */
const char *antd_tc_attach(struct antd_tc *tc, enum antd_direction direction, int program);
void antd_tc_detach(struct antd_tc *tc, enum antd_direction direction);

#endif
