// SPDX-License-Identifier: GPL-2.0-or-later
/* The largest flows among the samples, by Space-Saving (Metwally, Agrawal and El Abbadi, 2005). */
#ifndef ANTD_DAEMON_SENSE_LARGEST_H
#define ANTD_DAEMON_SENSE_LARGEST_H

#include "antd/engine/engine.h"
#include "antd/daemon/net/flow.h"

#define ANTD_LARGEST_FLOWS 64
#define ANTD_FLOW_LINKS 8

struct antd_large_flow {
	struct antd_flow flow;
	double rate;	  /* lately, in bit/s */
	double inherited; /* from the flow whose place it took */
	struct {
		uint32_t id;
		double rate;
	} links[ANTD_FLOW_LINKS];
};

struct antd_largest {
	struct antd_large_flow *flows; /* darr */
};

void antd_largest_add(struct antd_largest *largest, const struct antd_flow *flow, uint32_t link_id,
		      double bytes);
/* So many seconds have passed. */
void antd_largest_age(struct antd_largest *largest, double elapsed);

#endif
