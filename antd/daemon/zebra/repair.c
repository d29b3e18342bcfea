// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

/* Before lib/vrf.h, which otherwise defines a part of it. */
#include <linux/if_link.h>
#include <linux/filter.h>
#include <linux/nexthop.h>

#include "antd/daemon/core/debug.h"
#include "antd/daemon/core/netlink.h"
#include "antd/daemon/zebra/group.h"
#include "antd/daemon/zebra/nexthop.h"
#include "antd/daemon/zebra/repair.h"

/* zebra's news of an interface may trail the kernel's by this much. */
#define NEWS_DELAY ANT_SECOND

void antd_repair_everything(struct antd_instance *instance)
{
	struct antd_path *path;

	frr_each (antd_paths, &instance->groups->paths, path)
		antd_each_group (path, group)
			if (group->id)
				antd_group_gone(group, true);
}

/* Whether the group, with these hops, had nothing left once `ifindex` went. */
static bool hung_on(const struct antd_group *group, const struct ant_next_hop *hops,
		    ifindex_t ifindex)
{
	vrf_id_t vrf_id = group->path->instance->vrf->vrf_id;
	const struct ant_next_hop *hop;
	bool used = false;

	darr_foreach_p (hops, hop) {
		struct interface *ifp = if_lookup_by_index(hop->link_id, vrf_id);

		if (!antd_nexthop_carries(hop, group->afi))
			continue;
		if (hop->link_id == (uint32_t)ifindex)
			used = true;
		else if (ifp && if_is_operative(ifp))
			return false;
	}
	return used;
}

static void check_group(struct antd_group *group, ifindex_t ifindex)
{
	const struct antd_path *path = group->path;

	if (hung_on(group, path->hops, ifindex))
		antd_group_gone(group, false);
	else if (group->was_replaced && antd_now() - path->replaced < NEWS_DELAY &&
		 hung_on(group, path->earlier_hops, ifindex))
		antd_group_gone(group, true);
}

void antd_repair_interface(struct antd_instance *instance, ifindex_t ifindex)
{
	struct antd_path *path;

	frr_each (antd_paths, &instance->groups->paths, path)
		antd_each_group (path, group)
			if (group->id)
				check_group(group, ifindex);
}

static int on_deletion(const struct nlmsghdr *message, void *instance)
{
	const struct nlattr *id =
		antd_netlink_find(message, sizeof(struct nhmsg), NHA_ID, sizeof(uint32_t));
	struct antd_group *group = id ? antd_group_find(mnl_attr_get_u32(id)) : NULL;

	if (message->nlmsg_type != RTM_DELNEXTHOP || !group || group->path->instance != instance)
		return MNL_CB_OK;
	DEBUGD(&antd_debug_zebra, "Group %u: left the kernel", group->id);
	antd_group_gone(group, true);
	return MNL_CB_OK;
}

static void on_readable(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);
	struct antd_groups *groups = instance->groups;

	event_add_read(master, on_readable, instance, EVENT_FD(event), &groups->t_monitor);
	if (!antd_netlink_listen(groups->monitor, on_deletion, instance))
		antd_repair_everything(instance);
}

/* Every change of weights is announced too, and must neither wake antd nor fill its socket. */
static void hear_only_deletions(int fd)
{
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_H | BPF_ABS, offsetof(struct nlmsghdr, nlmsg_type)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, htons(RTM_DELNEXTHOP), 0, 1),
		BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
		BPF_STMT(BPF_RET | BPF_K, 0),
	};
	struct sock_fprog program = { array_size(code), code };

	setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &program, sizeof(program));
	antd_set_receive_buffer(fd, 1 << 22);
}

void antd_repair_watch(struct antd_instance *instance)
{
	struct antd_groups *groups = instance->groups;

	groups->monitor = antd_netlink_open(instance->vrf->vrf_id, RTNLGRP_NEXTHOP);
	if (!groups->monitor)
		return;
	hear_only_deletions(mnl_socket_get_fd(groups->monitor));
	event_add_read(master, on_readable, instance, mnl_socket_get_fd(groups->monitor),
		       &groups->t_monitor);
}

void antd_repair_unwatch(struct antd_instance *instance)
{
	event_cancel(&instance->groups->t_monitor);
	antd_netlink_close(&instance->groups->monitor);
}
