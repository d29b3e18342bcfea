// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/jhash.h"
#include "lib/network.h"

#include "antd/daemon/core/errors.h"
#include "antd/daemon/core/instance.h"
#include "antd/daemon/steer/maps.h"
#include "antd/daemon/zebra/client.h"
#include "antd/daemon/zebra/group.h"
#include "antd/daemon/zebra/nexthop.h"
#include "antd/daemon/zebra/queue.h"

DEFINE_MTYPE_STATIC(ANTD, GROUPS, "Ant routing nexthop groups");
DEFINE_MTYPE_STATIC(ANTD, PATH, "Ant routing path");

DEFINE_HOOK(antd_uplinks_answered,
	    (struct antd_instance * instance, enum ant_family family, bool installed),
	    (instance, family, installed));

/* How long zebra may take to answer; it may have every route to read first. */
#define PATIENCE_MS 2000
#define PREFIXES_IN_ONE_MS 10
/* In a namespace VRF the kernel has no groups, so it cannot report their removal. */
#define NETNS_REMOVAL_MS 50

int antd_path_compare(const struct antd_path *a, const struct antd_path *b)
{
	return numcmp(a->dest, b->dest);
}

uint32_t antd_path_hash(const struct antd_path *path)
{
	return jhash_2words(path->dest, path->dest >> 32, 0);
}

static int group_compare(const struct antd_group *a, const struct antd_group *b)
{
	return numcmp(a->id, b->id);
}

static uint32_t group_hash(const struct antd_group *group)
{
	return jhash_1word(group->id, 0);
}

DECLARE_HASH(antd_group_ids, struct antd_group, item, group_compare, group_hash);
static struct antd_group_ids_head group_ids = INIT_HASH(group_ids);

struct antd_group *antd_group_find(uint32_t id)
{
	return antd_group_ids_find(&group_ids, &(struct antd_group){ .id = id });
}

struct antd_path *antd_path_find(const struct antd_instance *instance, ant_dest_id_t dest)
{
	return antd_paths_find(&instance->groups->paths, &(struct antd_path){ .dest = dest });
}

/* Ids run on from a random start, away from those that an earlier run left in the kernel. */
static void take_id(struct antd_group *group)
{
	static uint32_t next;

	if (!next)
		next = frr_weak_random();
	do
		group->id =
			zclient_get_nhg_start(ZEBRA_ROUTE_ANT) + next++ % ZEBRA_NHG_PROTO_SPACING;
	while (antd_group_ids_add(&group_ids, group));
}

void antd_group_adopt(struct antd_group *group, uint32_t id)
{
	if (group->id || antd_group_find(id))
		return;
	group->id = id;
	antd_group_ids_add(&group_ids, group);
}

static void drop_id(struct antd_group *group)
{
	if (group->id && !group->leaving && !antd_zebra_keeps_routes())
		antd_nexthop_delete_group(group->id);
	if (group->id)
		antd_group_ids_del(&group_ids, group);
	group->id = 0;
	group->unanswered = 0;
	group->leaving = false;
}

static void path_free(struct antd_path *path)
{
	antd_each_group (path, group)
		drop_id(group);
	antd_paths_del(&path->instance->groups->paths, path);
	event_cancel(&path->t_answer);
	darr_free(path->hops);
	darr_free(path->earlier_hops);
	XFREE(MTYPE_PATH, path);
}

/* Gives up on whatever is still unanswered. Returns whether a group is lost. */
static bool path_close(struct antd_path *path)
{
	bool lost = false;

	antd_each_group (path, group) {
		if (group->leaving) {
			drop_id(group);
		} else if (group->unanswered) {
			antd_warn_limited(EC_ANT_INSTALL, "zebra did not confirm group %u",
					  group->id);
			group->unanswered = 0;
			group->lost = true;
		}
		lost |= group->lost;
	}
	return lost;
}

/*
 * Estimates what a change of this group costs. Linux visits each of its IPv6 routes, and only the
 * wait for zebra's answer shows how many BGP has added. One long wait may be the scheduler's doing,
 * so the estimate rises only slowly.
 */
static void note_wait(struct antd_path *path)
{
	path->least_wait =
		ant_sooner(antd_now() - path->replaced, path->least_wait * 5 / 4 + ANT_MS / 2);
	ant_engine_set_install_cost(path->instance->engine, path->dest, path->least_wait);
}

static void on_answer(struct event *event)
{
	struct antd_path *path = EVENT_ARG(event);
	struct antd_instance *instance = path->instance;
	ant_dest_id_t dest = path->dest;
	bool lost = path_close(path), answer_due = path->answer_due;

	path->answer_due = false;
	if (answer_due)
		note_wait(path);
	if (!darr_len(path->hops))
		path_free(path);

	if (dest >= ANTD_UPLINKS_DEST)
		hook_call(antd_uplinks_answered, instance, dest - ANTD_UPLINKS_DEST, !lost);
	else if (answer_due)
		ant_engine_installed(instance->engine, dest, !lost, antd_now());
	else if (lost)
		ant_engine_reinstall(instance->engine, dest, antd_now());
	antd_instance_schedule(instance);
}

/* The engine hears of the path once zebra has answered everything, or has taken too long. */
static void path_await(struct antd_path *path)
{
	size_t prefixes = ant_prefix_table_count(&path->instance->engine->prefixes->table);
	long patience = PATIENCE_MS + prefixes / PREFIXES_IN_ONE_MS, wait = 0;

	antd_each_group (path, group) {
		if (group->unanswered)
			wait = patience;
		else if (group->leaving)
			wait = MAX(wait, vrf_is_backend_netns() ? NETNS_REMOVAL_MS : patience);
	}
	event_cancel(&path->t_answer);
	event_add_timer_msec(master, on_answer, path, wait, &path->t_answer);
}

static bool route_is_due(struct antd_instance *instance, const struct ant_prefix *prefix)
{
	const struct antd_path *path = antd_path_find(instance, prefix->route.dest);

	return path && path->groups[prefix->prefix.family == AF_INET6].routes_due;
}

/* One walk serves all the groups that changed their id together. */
static void on_routes_due(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);
	struct ant_prefix *prefix;
	struct antd_path *path;

	frr_each (ant_prefix_table, &instance->engine->prefixes->table, prefix)
		if (prefix->route.kind == ANT_ROUTE_VIA && route_is_due(instance, prefix))
			antd_routes_touch(instance, &prefix->prefix);
	frr_each (antd_paths, &instance->groups->paths, path)
		antd_each_group (path, group)
			group->routes_due = false;
}

static bool has_hops(const struct antd_group *group)
{
	const struct ant_next_hop *hop;

	darr_foreach_p (group->path->hops, hop)
		if (antd_nexthop_carries(hop, group->afi))
			return true;
	return false;
}

static void group_send(struct antd_group *group)
{
	group->was_replaced = group->id != 0;
	if (!group->id)
		take_id(group);
	if (antd_nexthop_send_group(group->path->instance, group->id, group->afi, group->path->hops,
				    group->path->dest >= ANTD_UPLINKS_DEST ? ANTD_BPF_BUCKETS : 0))
		group->unanswered++;
	else
		group->lost = true;
}

static void group_update(struct antd_group *group)
{
	struct antd_instance *instance = group->path->instance;
	uint32_t old_id = group->id;

	if (group->lost || group->leaving)
		drop_id(group);
	group->lost = false;

	if (has_hops(group)) {
		group_send(group);
	} else if (group->id) {
		antd_nexthop_delete_group(group->id);
		group->leaving = true;
	}

	if (darr_len(group->path->hops) && !group->lost &&
	    (group->id != old_id || group->leaving)) {
		group->routes_due = true;
		event_add_event(master, on_routes_due, instance, 0, &instance->groups->t_routes);
	}
}

static struct antd_path *path_get(struct antd_instance *instance, ant_dest_id_t dest)
{
	struct antd_path *path = antd_path_find(instance, dest);

	if (path)
		return path;
	path = XCALLOC(MTYPE_PATH, sizeof(*path));
	path->instance = instance;
	path->dest = dest;
	path->groups[0] = (struct antd_group){ .path = path, .afi = AFI_IP };
	path->groups[1] = (struct antd_group){ .path = path, .afi = AFI_IP6 };
	antd_paths_add(&instance->groups->paths, path);
	return path;
}

struct antd_path *antd_path_set_hops(struct antd_instance *instance, ant_dest_id_t dest,
				     const struct ant_next_hop *hops, size_t count)
{
	struct antd_path *path = path_get(instance, dest);

	darr_free(path->earlier_hops);
	path->earlier_hops = path->hops;
	path->hops = NULL;
	for (size_t i = 0; i < count; i++)
		darr_push(path->hops, hops[i]);
	path->replaced = antd_now();
	path->answer_due = true;
	return path;
}

void antd_path_install(struct antd_path *path)
{
	antd_each_group (path, group)
		if (group->wanted)
			group_update(group);
	path_await(path);
}

uint32_t antd_groups_id_for(struct antd_instance *instance, ant_dest_id_t dest, afi_t afi)
{
	struct antd_path *path = antd_path_find(instance, dest);
	struct antd_group *group;

	if (!path)
		return 0;
	group = &path->groups[afi == AFI_IP6];
	if (!group->wanted && has_hops(group)) {
		group_send(group);
		path_await(path);
	}
	group->wanted = true;
	return group->leaving || group->lost ? 0 : group->id;
}

void antd_group_gone(struct antd_group *group, bool renew)
{
	bool awaited = group->unanswered || group->leaving;

	group->unanswered = 0;
	if (group->leaving)
		drop_id(group);
	else
		group->lost = true;

	if (renew && group->lost)
		group_update(group);
	if (renew || awaited)
		path_await(group->path);
}

void antd_groups_answered(uint32_t id, bool installed)
{
	struct antd_group *group = antd_group_find(id);

	if (!group || group->leaving)
		return;
	if (!installed) {
		antd_warn_limited(EC_ANT_INSTALL, "The kernel refused group %u", id);
		antd_group_gone(group, false);
		path_await(group->path);
	} else if (group->unanswered) {
		group->unanswered--;
		path_await(group->path);
	}
}

void antd_groups_start(struct antd_instance *instance)
{
	instance->groups = XCALLOC(MTYPE_GROUPS, sizeof(*instance->groups));
	antd_paths_init(&instance->groups->paths);
}

void antd_groups_stop(struct antd_instance *instance)
{
	struct antd_path *path;

	while ((path = antd_paths_first(&instance->groups->paths)))
		path_free(path);
	antd_paths_fini(&instance->groups->paths);
	event_cancel(&instance->groups->t_routes);
	XFREE(MTYPE_GROUPS, instance->groups);
}
