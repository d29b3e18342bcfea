// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Default routes are read from both the kernel and zebra, because neither knows them all. zebra
 * forgets a kernel route when its interface loses the carrier, and the kernel is never given a
 * floating static route.
 */
#include <zebra.h>

#include <linux/filter.h>

#include "antd/daemon/core/netlink.h"
#include "antd/daemon/uplink/defaults.h"

DEFINE_MTYPE_STATIC(ANTD, DEFAULTS, "Ant routing default routes");

/* A DHCP client may delete its route and add it again. */
#define SETTLING_MS 50
/* zebra gives its routes this metric. */
#define ZEBRA_METRIC 20

struct antd_defaults {
	struct antd_default *kernels, *arriving, *zebras, *all; /* darr */
	struct mnl_socket *monitor, *reader;
	struct event *t_monitor, *t_read;
	void (*changed)(struct event *event);
	bool known, is_reading, is_outdated;
};

static void merge(struct antd_instance *instance)
{
	struct antd_defaults *defaults = instance->providers->defaults;
	const struct antd_default *each;

	darr_reset(defaults->all);
	darr_foreach_p (defaults->kernels, each)
		darr_push(defaults->all, *each);
	darr_foreach_p (defaults->zebras, each)
		darr_push(defaults->all, *each);
	event_cancel(&instance->providers->t_review);
	event_add_event(master, defaults->changed, instance, 0, &instance->providers->t_review);
}

static int on_route(const struct nlmsghdr *message, void *arg)
{
	const struct antd_instance *instance = arg;

	antd_default_parse(message, antd_vrf_table(instance->vrf),
			   &instance->providers->defaults->arriving);
	return MNL_CB_OK;
}

/* In slices, for the table may have a million routes. */
static void on_read(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);
	struct antd_defaults *defaults = instance->providers->defaults;

	if (!defaults->is_reading) {
		defaults->is_outdated = false;
		defaults->is_reading = antd_netlink_send(defaults->reader, RTM_GETROUTE, NLM_F_DUMP,
							 &(struct rtmsg){}, sizeof(struct rtmsg));
	}
	if (defaults->is_reading && antd_netlink_receive(defaults->reader, on_route, instance)) {
		event_add_timer_msec(master, on_read, instance, 0, &defaults->t_read);
		return;
	}
	darr_free(defaults->kernels);
	defaults->kernels = defaults->arriving;
	defaults->arriving = NULL;
	defaults->is_reading = false;
	defaults->known = true;
	merge(instance);
	if (defaults->is_outdated)
		antd_defaults_read_again(instance);
}

void antd_defaults_read_again(struct antd_instance *instance)
{
	struct antd_defaults *defaults = instance->providers->defaults;

	defaults->is_outdated = true;
	if (defaults->monitor)
		event_add_timer_msec(master, on_read, instance, SETTLING_MS, &defaults->t_read);
}

static void on_news(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);
	struct antd_defaults *defaults = instance->providers->defaults;

	event_add_read(master, on_news, instance, EVENT_FD(event), &defaults->t_monitor);
	antd_netlink_listen(defaults->monitor, NULL, NULL);
	antd_defaults_read_again(instance);
}

/* Other routes, and each change of antd's own weights, must not wake the daemon. */
static void hear_only_defaults(struct mnl_socket *monitor)
{
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_B | BPF_ABS,
			 NLMSG_HDRLEN + offsetof(struct rtmsg, rtm_dst_len)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, 0, 0, 3),
		BPF_STMT(BPF_LD | BPF_B | BPF_ABS,
			 NLMSG_HDRLEN + offsetof(struct rtmsg, rtm_protocol)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ANTD_RTPROT, 1, 0),
		BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
		BPF_STMT(BPF_RET | BPF_K, 0),
	};
	struct sock_fprog program = { array_size(code), code };
	int group = RTNLGRP_IPV6_ROUTE;

	setsockopt(mnl_socket_get_fd(monitor), SOL_SOCKET, SO_ATTACH_FILTER, &program,
		   sizeof(program));
	mnl_socket_setsockopt(monitor, NETLINK_ADD_MEMBERSHIP, &group, sizeof(group));
}

void antd_defaults_watch(struct antd_instance *instance, bool wanted)
{
	struct antd_defaults *defaults = instance->providers->defaults;

	if (wanted && !defaults->monitor) {
		defaults->monitor = antd_netlink_open(instance->vrf->vrf_id, RTNLGRP_IPV4_ROUTE);
		if (!defaults->monitor)
			return;
		defaults->reader = antd_netlink_open(instance->vrf->vrf_id, 0);
		hear_only_defaults(defaults->monitor);
		event_add_read(master, on_news, instance, mnl_socket_get_fd(defaults->monitor),
			       &defaults->t_monitor);
		antd_defaults_read_again(instance);
	} else if (!wanted) {
		event_cancel(&defaults->t_monitor);
		event_cancel(&defaults->t_read);
		antd_netlink_close(&defaults->monitor);
		antd_netlink_close(&defaults->reader);
		darr_free(defaults->kernels);
		darr_free(defaults->arriving);
		darr_free(defaults->all);
		defaults->known = defaults->is_reading = false;
	}
}

void antd_defaults_learn(struct antd_instance *instance, const struct zapi_route *route)
{
	struct antd_defaults *defaults = instance->providers->defaults;
	enum ant_family family = route->prefix.family == AF_INET ? ANT_IPV4 : ANT_IPV6;

	for (size_t i = darr_len(defaults->zebras); i--;)
		if (defaults->zebras[i].family == family)
			darr_remove(defaults->zebras, i);
	for (const struct zapi_nexthop *next = route->nexthops;
	     next < route->nexthops + route->nexthop_num; next++) {
		struct antd_default hop = { family, next->ifindex,
					    .metric = ZEBRA_METRIC << ANTD_DISTANCE_BITS |
						      next->weight };

		if (next->type == NEXTHOP_TYPE_IPV4 || next->type == NEXTHOP_TYPE_IPV4_IFINDEX)
			hop.gateway = (struct ipaddr){ IPADDR_V4, .ipaddr_v4 = next->gate.ipv4 };
		else if (next->type != NEXTHOP_TYPE_IFINDEX)
			hop.gateway = (struct ipaddr){ IPADDR_V6, .ipaddr_v6 = next->gate.ipv6 };
		darr_push(defaults->zebras, hop);
	}
	if (defaults->known)
		merge(instance);
}

bool antd_defaults_are_known(const struct antd_instance *instance)
{
	return instance->providers->defaults->known;
}

const struct antd_default *antd_defaults(const struct antd_instance *instance)
{
	return instance->providers->defaults->all;
}

void antd_defaults_start(struct antd_instance *instance, void (*changed)(struct event *event))
{
	instance->providers->defaults = XCALLOC(MTYPE_DEFAULTS, sizeof(struct antd_defaults));
	instance->providers->defaults->changed = changed;
}

void antd_defaults_stop(struct antd_instance *instance)
{
	antd_defaults_watch(instance, false);
	darr_free(instance->providers->defaults->zebras);
	XFREE(MTYPE_DEFAULTS, instance->providers->defaults);
}
