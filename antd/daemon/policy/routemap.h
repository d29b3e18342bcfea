// SPDX-License-Identifier: GPL-2.0-or-later
/* Route-maps and prefix-lists. An empty name permits, and an unknown one denies. */
#ifndef ANTD_DAEMON_POLICY_ROUTEMAP_H
#define ANTD_DAEMON_POLICY_ROUTEMAP_H

#include "lib/hook.h"
#include "lib/prefix.h"
#include "lib/vrf.h"

struct antd_routemap_route {
	vrf_id_t vrf_id;
	ifindex_t ifindex;
	uint32_t source_metric; /* what `match metric` sees */
	uint32_t metric, tag;
};

bool antd_routemap_permits(const char *name, const struct prefix *prefix,
			   struct antd_routemap_route *route);
bool antd_filter_permits(const char *name, const struct prefix *prefix);

/* A route-map or a list has been edited. */
DECLARE_HOOK(antd_policy_changed, (), ());

void antd_routemap_init(void);
void antd_routemap_terminate(void);

#endif
