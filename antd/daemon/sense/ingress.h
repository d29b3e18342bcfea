// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Linux shapes what arrives by a redirect to an ifb device, as sqm-scripts does. That comes after
 * the BPF program has counted a packet as received, so what the ifb drops must be taken off again.
 */
#ifndef ANTD_DAEMON_SENSE_INGRESS_H
#define ANTD_DAEMON_SENSE_INGRESS_H

#include "antd/daemon/core/interface.h"

struct antd_ingress {
	ifindex_t ifb; /* 0 without one */
	ant_time_t surveyed;
};

/* The shaper, as it stood when one neighbour's count was last taken. */
struct antd_ingress_account {
	ifindex_t ifb;
	uint64_t received, passed, dropped;
	double lost; /* of that neighbour's packets, in all */
};

/* How many of the `received` packets that a neighbour has sent so far got past the shaper. */
uint64_t antd_ingress_passed(const struct antd_interface *link, struct antd_ingress *ingress,
			     struct antd_ingress_account *account, uint64_t received);

#endif
