// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

/* Before lib/vrf.h, which otherwise defines a part of it. */
#include <linux/if_link.h>
#include <linux/nexthop.h>

#include "lib/table.h"

#include "antd/engine/base/units.h"
#include "antd/daemon/core/errors.h"
#include "antd/daemon/core/netlink.h"
#include "antd/daemon/zebra/group.h"
#include "antd/daemon/zebra/queue.h"
#include "antd/daemon/zebra/retry.h"

DEFINE_MTYPE_STATIC(ANTD, RETRY, "Ant routing refused routes");

#define FIRST_DELAY ANT_SECOND
#define LONGEST_DELAY (64 * ANT_SECOND)

struct antd_retry {
	struct route_table *refused[2]; /* for IPv4 and IPv6; a member's `info` is set */
	struct prefix latest;
	ant_time_t retried, delay;
	struct event *t_retry;
};

static struct antd_group *group_of(const struct antd_instance *instance,
				   const struct prefix *prefix)
{
	const struct ant_prefix *known = ant_prefix_find(instance->engine, prefix);
	struct antd_path *path = NULL;

	if (known && known->route.kind == ANT_ROUTE_VIA)
		path = antd_path_find(instance, known->route.dest);
	return path ? &path->groups[prefix->family == AF_INET6] : NULL;
}

static int note_answer(const struct nlmsghdr *message, void *found)
{
	*(bool *)found = true;
	return MNL_CB_OK;
}

static bool kernel_lacks(const struct antd_instance *instance, const struct antd_group *group)
{
	struct {
		struct nhmsg header;
		struct nlattr attribute;
		uint32_t id;
	} request = { .attribute = { NLA_HDRLEN + sizeof(uint32_t), NHA_ID }, .id = group->id };
	bool found = false;

	/* In a namespace VRF the kernel is given no groups. */
	if (vrf_is_backend_netns() || !group->id || group->unanswered || group->lost)
		return false;
	antd_netlink_ask(instance->netlink, RTM_GETNEXTHOP, 0, &request, sizeof(request),
			 note_answer, &found);
	return !found;
}

static void retry_table(struct antd_instance *instance, struct route_table *refused)
{
	const struct antd_group *checked = NULL;

	for (struct route_node *node = route_top(refused); node; node = route_next(node)) {
		struct antd_group *group;

		if (!node->info)
			continue;
		node->info = NULL;
		route_unlock_node(node);

		group = group_of(instance, &node->p);
		if (!group)
			continue;
		if (group != checked && kernel_lacks(instance, group))
			antd_group_gone(group, true);
		checked = group;
		antd_routes_touch(instance, &node->p);
	}
}

static void on_retry(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);

	instance->retry->retried = antd_now();
	retry_table(instance, instance->retry->refused[0]);
	retry_table(instance, instance->retry->refused[1]);
}

void antd_retry_route(struct antd_instance *instance, const struct prefix *prefix)
{
	struct antd_retry *retry = instance->retry;
	struct route_node *node;

	if (!group_of(instance, prefix))
		return;
	antd_warn_limited(EC_ANT_INSTALL, "The kernel refused the route to %pFX", prefix);
	retry->latest = *prefix;
	node = route_node_get(retry->refused[prefix->family == AF_INET6], prefix);
	if (node->info)
		route_unlock_node(node);
	node->info = retry;
	if (retry->t_retry)
		return;

	if (antd_now() - retry->retried >= retry->delay)
		retry->delay = 0;
	retry->delay = ant_back_off(retry->delay, FIRST_DELAY, LONGEST_DELAY);
	event_add_timer(master, on_retry, instance, retry->delay / ANT_SECOND, &retry->t_retry);
}

void antd_retry_warn(const struct antd_instance *instance, json_object *warnings)
{
	const struct antd_retry *retry = instance->retry;
	const struct antd_group *group = retry->t_retry ? group_of(instance, &retry->latest) : NULL;

	if (group && darr_len(group->path->hops))
		json_array_string_addf(
			warnings,
			"Interface %s: the kernel refuses routes, such as %pFX: zebra's log says why; check that each set src names a local address",
			ifindex2ifname(group->path->hops[0].link_id, instance->vrf->vrf_id),
			&retry->latest);
}

void antd_retry_start(struct antd_instance *instance)
{
	instance->retry = XCALLOC(MTYPE_RETRY, sizeof(*instance->retry));
	instance->retry->refused[0] = route_table_init();
	instance->retry->refused[1] = route_table_init();
}

void antd_retry_stop(struct antd_instance *instance)
{
	event_cancel(&instance->retry->t_retry);
	route_table_finish(instance->retry->refused[0]);
	route_table_finish(instance->retry->refused[1]);
	XFREE(MTYPE_RETRY, instance->retry);
}
