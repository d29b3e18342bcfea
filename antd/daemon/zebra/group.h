// SPDX-License-Identifier: GPL-2.0-or-later
#ifndef ANTD_DAEMON_ZEBRA_GROUP_H
#define ANTD_DAEMON_ZEBRA_GROUP_H

/*
 * The nexthop groups that antd owns: one for each destination and family that has routes.
 *
 * A group is replaced in place. But when the kernel drops a group it drops its routes too, and
 * zebra will not install a route again under the same group id. Such a group is "lost": it is
 * made anew under another id, and its routes move there.
 */
#include "lib/hook.h"
#include "lib/typesafe.h"

#include "antd/engine/engine.h"

struct antd_instance;

/*
 * This number, plus an address family, is the destination that stands for the router's own uplinks.
 */
#define ANTD_UPLINKS_DEST (1ULL << 48)
DECLARE_HOOK(antd_uplinks_answered,
	     (struct antd_instance * instance, enum ant_family family, bool installed),
	     (instance, family, installed));

PREDECL_HASH(antd_group_ids);
PREDECL_HASH(antd_paths);

struct antd_group {
	struct antd_group_ids_item item;
	struct antd_path *path;
	afi_t afi;
	uint32_t id; /* 0 while zebra has none */
	uint32_t unanswered;
	bool wanted;  /* a route has asked for it */
	bool leaving; /* deleted, but still in the kernel */
	bool lost;
	bool was_replaced; /* under this id */
	/* The group's id has changed, so its routes must be sent again. */
	bool routes_due;
};

/* The way to one destination. */
struct antd_path {
	struct antd_paths_item item;
	struct antd_instance *instance;
	ant_dest_id_t dest;
	struct ant_next_hop *hops, *earlier_hops; /* darr */
	ant_time_t replaced;
	ant_time_t least_wait; /* for zebra's answer, lately */
	struct antd_group groups[2];
	bool answer_due; /* to the engine */
	struct event *t_answer;
};

struct antd_groups {
	struct antd_paths_head paths;
	struct mnl_socket *monitor;
	struct event *t_monitor, *t_routes;
};

#define antd_each_group(path, name)                                                                \
	for (struct antd_group *name = (path)->groups; name < (path)->groups + 2; name++)

int antd_path_compare(const struct antd_path *a, const struct antd_path *b);
uint32_t antd_path_hash(const struct antd_path *path);
DECLARE_HASH(antd_paths, struct antd_path, item, antd_path_compare, antd_path_hash);

void antd_groups_start(struct antd_instance *instance);
void antd_groups_stop(struct antd_instance *instance);

/* Only records the engine's next hops. antd_path_install() must follow, and sends them to zebra. */
struct antd_path *antd_path_set_hops(struct antd_instance *instance, ant_dest_id_t dest,
				     const struct ant_next_hop *hops, size_t count);
void antd_path_install(struct antd_path *path);
/* The id that a route should name, or 0 if no next hop carries its family. */
uint32_t antd_groups_id_for(struct antd_instance *instance, ant_dest_id_t dest, afi_t afi);

/* Before it is first sent, gives a group the id of one that the last run has left. */
void antd_group_adopt(struct antd_group *group, uint32_t id);

void antd_groups_answered(uint32_t id, bool installed);
struct antd_path *antd_path_find(const struct antd_instance *instance, ant_dest_id_t dest);
struct antd_group *antd_group_find(uint32_t id);
/*
 * Call this when the kernel no longer has the group. With `renew` it is made again at once, and
 * otherwise when the engine next gives it next hops.
 */
void antd_group_gone(struct antd_group *group, bool renew);

#endif
