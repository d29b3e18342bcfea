// SPDX-License-Identifier: GPL-2.0-or-later
/* The policy that decides whether a prefix is announced, and how. */
#ifndef ANTD_DAEMON_POLICY_EXPORT_H
#define ANTD_DAEMON_POLICY_EXPORT_H

#include "antd/engine/engine.h"
#include "antd/daemon/core/settings.h"

enum antd_local_source {
	ANTD_SOURCE_NETWORK = 1 << 0,
	ANTD_SOURCE_INTERFACE = 1 << 1,
	ANTD_SOURCE_LINK = 1 << 2, /* an interface that has neighbours, or may get them */
	ANTD_SOURCE_DEFAULT = 1 << 3,
};

/* Where the router has a prefix from. */
struct antd_sources {
	uint8_t local; /* enum antd_local_source */
	uint8_t type;  /* of zebra's route; 0 without one */
	uint8_t distance;
	uint32_t metric, tag;
	ifindex_t ifindex;
};

/* False if the prefix is not announced. */
bool antd_export(const struct antd_export_policy *policy, vrf_id_t vrf_id,
		 const struct prefix *prefix, const struct antd_sources *sources,
		 struct ant_origination *origination);
/* The widest range of on-demand routes that covers the prefix, or NULL. */
const struct prefix *antd_export_range(const struct antd_export_policy *policy,
				       const struct prefix *prefix);
/* The narrowest summary that may stand in for the prefix, or NULL. */
const struct prefix *antd_export_summary(const struct antd_export_policy *policy,
					 const struct prefix *prefix);
/* Whether the policy asks zebra for such a route. */
bool antd_export_subscribes(const struct antd_export_policy *policy, const struct prefix *prefix,
			    int type);

#endif
