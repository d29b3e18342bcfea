// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <linux/fib_rules.h>

#include "antd/daemon/core/netlink.h"
#include "antd/daemon/steer/marks.h"

static uint32_t number_in(const struct nlmsghdr *message, uint16_t type)
{
	const struct nlattr *found =
		antd_netlink_find(message, sizeof(struct fib_rule_hdr), type, sizeof(uint32_t));

	return found ? mnl_attr_get_u32(found) : 0;
}

static int on_rule(const struct nlmsghdr *message, void *arg)
{
	struct antd_bpf_mark mark = { number_in(message, FRA_FWMARK),
				      number_in(message, FRA_FWMASK) };
	struct antd_bpf_steering *steering = arg;

	if (!mark.mask || steering->mark_count > ANTD_BPF_MAX_MARKS)
		return MNL_CB_OK;
	for (size_t i = 0; i < steering->mark_count; i++)
		if (steering->marks[i].value == mark.value && steering->marks[i].mask == mark.mask)
			return MNL_CB_OK;
	if (steering->mark_count++ < ANTD_BPF_MAX_MARKS)
		steering->marks[steering->mark_count - 1] = mark;
	return MNL_CB_OK;
}

static void read_rules(struct antd_instance *instance)
{
	struct fib_rule_hdr all = {};

	instance->steer->steering.mark_count = 0;
	antd_netlink_ask(instance->netlink, RTM_GETRULE, NLM_F_DUMP, &all, sizeof(all), on_rule,
			 &instance->steer->steering);
	antd_steering_save(instance);
}

static void on_news(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);

	event_add_read(master, on_news, instance, EVENT_FD(event), &instance->steer->t_rules);
	antd_netlink_listen(instance->steer->rules, NULL, NULL);
	read_rules(instance);
}

void antd_marks_watch(struct antd_instance *instance)
{
	struct antd_steer *steer = instance->steer;
	int ipv6 = RTNLGRP_IPV6_RULE;

	steer->rules = antd_netlink_open(instance->vrf->vrf_id, RTNLGRP_IPV4_RULE);
	if (steer->rules) {
		mnl_socket_setsockopt(steer->rules, NETLINK_ADD_MEMBERSHIP, &ipv6, sizeof(ipv6));
		event_add_read(master, on_news, instance, mnl_socket_get_fd(steer->rules),
			       &steer->t_rules);
	}
	read_rules(instance);
}

void antd_marks_unwatch(struct antd_instance *instance)
{
	event_cancel(&instance->steer->t_rules);
	antd_netlink_close(&instance->steer->rules);
}
