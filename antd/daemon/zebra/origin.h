// SPDX-License-Identifier: GPL-2.0-or-later
/* What the router announces: networks, its interfaces' subnets, redistributed routes, summaries. */
#ifndef ANTD_DAEMON_ZEBRA_ORIGIN_H
#define ANTD_DAEMON_ZEBRA_ORIGIN_H

#include "lib/typesafe.h"
#include "lib/zclient.h"

#include "antd/daemon/policy/summary.h"

struct antd_instance;

PREDECL_HASH(antd_origin_table);

struct antd_origins {
	struct antd_origin_table_head table;
	struct prefix *locals;	   /* darr: those that come from the settings or the interfaces */
	struct prefix *own_routes; /* darr: networks, on-demand ranges and summaries with members */
	struct prefix_ipv6 *due;   /* darr: those that a change of policy has yet to reach */
	struct antd_tallies_head tallies;
	uint32_t others_hash; /* of other routers' prefixes, when members were last checked */
	bool review_all;
	/* Some announced route may be a floating one. If not, the search for those is skipped. */
	bool may_float;
	struct event *t_review, *t_sweep, *t_slice, *t_contest;
};

void antd_origins_start(struct antd_instance *instance);
void antd_origins_stop(struct antd_instance *instance);

/* Soon looks again at the local prefixes, and with `all` at the redistributed ones too. */
void antd_origins_review(struct antd_instance *instance, bool all);
/* Whether the router answers for the whole prefix, as a `network` or as a summary with members. */
bool antd_origins_answers_for(struct antd_instance *instance, const struct prefix *prefix);
/* The announced static routes whose distance is above antd's, as a darr. */
struct prefix *antd_origins_floating(const struct antd_instance *instance);

/* The interface of the default route that another source gives this router, if any. */
ifindex_t antd_origins_uplink(struct antd_instance *instance, int family);
void antd_origins_review_default(struct antd_instance *instance, int family);

void antd_origins_learn(struct antd_instance *instance, const struct zapi_route *route);
void antd_origins_forget(struct antd_instance *instance, const struct prefix *prefix);
/* zebra is new: routes that it does not report again are soon withdrawn. */
void antd_origins_relearn(struct antd_instance *instance);

#endif
