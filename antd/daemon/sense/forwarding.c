// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <linux/netconf.h>
#include <linux/netfilter/nf_tables.h>
#include <linux/netfilter/nfnetlink.h>

#include "antd/daemon/core/netlink.h"
#include "antd/daemon/sense/counts.h"
#include "antd/daemon/sense/forwarding.h"

DEFINE_MTYPE_STATIC(ANTD, FORWARDING, "Ant routing forwarding settings");
DEFINE_HOOK(antd_forwarding_changed, (struct interface * ifp), (ifp));

/* From Linux 6.17, IPv6 can be forwarded from one interface alone. */
#define FORCE_FORWARDING 9

struct antd_forwarding {
	/*
	 * These sockets hear of changes, and either may be NULL. Changes by iptables-legacy are not
	 * announced.
	 */
	struct mnl_socket *sysctls, *nftables;
	struct event *t_sysctls, *t_nftables;
	uint64_t rule_changes;
	bool has_flowtable;
	/*
	 * The value of `rule_changes` when `has_flowtable` was read, plus 1. It is 0 before that.
	 */
	uint64_t changes_read;
};

struct setting {
	uint16_t type;
	bool value;
};

static int on_setting(const struct nlmsghdr *message, void *arg)
{
	struct setting *setting = arg;
	const struct nlattr *value = antd_netlink_find(message, sizeof(struct netconfmsg),
						       setting->type, sizeof(uint32_t));

	if (value)
		setting->value = mnl_attr_get_u32(value);
	return MNL_CB_OK;
}

/* `setting` has the value to assume if the kernel has none. */
static bool is_set(const struct antd_instance *instance, uint8_t family, int32_t ifindex,
		   struct setting setting)
{
	struct {
		struct netconfmsg header;
		uint8_t padding[NLMSG_ALIGNTO - sizeof(struct netconfmsg)];
		struct nlattr attribute;
		int32_t ifindex;
	} request = { { family }, {}, { NLA_HDRLEN + sizeof(ifindex), NETCONFA_IFINDEX }, ifindex };

	antd_netlink_ask(instance->netlink, RTM_GETNETCONF, 0, &request, sizeof(request),
			 on_setting, &setting);
	return setting.value;
}

bool antd_forwarding_update(struct antd_interface *link)
{
	const struct antd_instance *instance = link->instance;
	struct setting usual = { NETCONFA_FORWARDING, true }, forced = { FORCE_FORWARDING, false };
	bool off[ANT_FAMILIES] = {
		[ANT_IPV4] = !is_set(instance, AF_INET, link->ifp->ifindex, usual),
		[ANT_IPV6] = !is_set(instance, AF_INET6, NETCONFA_IFINDEX_ALL, usual) &&
			     !is_set(instance, AF_INET6, link->ifp->ifindex, forced),
	};
	bool changed = memcmp(off, link->config.forwarding_off, sizeof(off)) != 0;

	memcpy(link->config.forwarding_off, off, sizeof(off));
	return changed;
}

static void on_sysctls(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);
	struct antd_forwarding *forwarding = instance->forwarding;
	struct antd_interface **link;

	event_add_read(master, on_sysctls, instance, EVENT_FD(event), &forwarding->t_sysctls);
	antd_netlink_listen(forwarding->sysctls, NULL, NULL);
	darr_foreach_p (instance->links, link)
		if (antd_forwarding_update(*link))
			hook_call(antd_forwarding_changed, (*link)->ifp);
}

static int on_flowtable(const struct nlmsghdr *message, void *found)
{
	*(bool *)found = true;
	return MNL_CB_OK;
}

static void look_for_flowtables(struct antd_instance *instance)
{
	struct mnl_socket *netlink = antd_netlink_try(instance->vrf->vrf_id, NETLINK_NETFILTER, 0);
	struct nfgenmsg all = {};

	instance->forwarding->has_flowtable = false;
	frr_with_privs (&antd_privs) {
		antd_netlink_ask(netlink, NFNL_SUBSYS_NFTABLES << 8 | NFT_MSG_GETFLOWTABLE,
				 NLM_F_DUMP, &all, sizeof(all), on_flowtable,
				 &instance->forwarding->has_flowtable);
	}
	antd_netlink_close(&netlink);
}

static void on_nftables(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);
	struct antd_forwarding *forwarding = instance->forwarding;

	event_add_read(master, on_nftables, instance, EVENT_FD(event), &forwarding->t_nftables);
	if (!antd_netlink_receive(forwarding->nftables, NULL, NULL) && errno != ENOBUFS)
		return;
	antd_netlink_listen(forwarding->nftables, NULL, NULL);
	forwarding->rule_changes++;
}

bool antd_forwarding_has_flowtable(struct antd_instance *instance)
{
	struct antd_forwarding *forwarding = instance->forwarding;

	if (forwarding->changes_read != forwarding->rule_changes + 1)
		look_for_flowtables(instance);
	forwarding->changes_read = forwarding->rule_changes + 1;
	return forwarding->has_flowtable;
}

bool antd_forwarding_read(void *arg, enum ant_family family, struct ant_forwarded *forwarded)
{
	const struct antd_instance *instance = arg;

	forwarded->rule_changes = instance->forwarding->rule_changes;
	return antd_counts_forwarded(instance, family, forwarded);
}

void antd_forwarding_start(struct antd_instance *instance)
{
	struct antd_forwarding *forwarding = XCALLOC(MTYPE_FORWARDING, sizeof(*forwarding));
	vrf_id_t vrf_id = instance->vrf->vrf_id;
	int ipv6 = RTNLGRP_IPV6_NETCONF;

	instance->forwarding = forwarding;
	forwarding->sysctls = antd_netlink_open(vrf_id, RTNLGRP_IPV4_NETCONF);
	if (forwarding->sysctls) {
		mnl_socket_setsockopt(forwarding->sysctls, NETLINK_ADD_MEMBERSHIP, &ipv6,
				      sizeof(ipv6));
		event_add_read(master, on_sysctls, instance, mnl_socket_get_fd(forwarding->sysctls),
			       &forwarding->t_sysctls);
	}
	forwarding->nftables = antd_netlink_try(vrf_id, NETLINK_NETFILTER, NFNLGRP_NFTABLES);
	if (forwarding->nftables)
		event_add_read(master, on_nftables, instance,
			       mnl_socket_get_fd(forwarding->nftables), &forwarding->t_nftables);
}

void antd_forwarding_stop(struct antd_instance *instance)
{
	struct antd_forwarding *forwarding = instance->forwarding;

	event_cancel(&forwarding->t_sysctls);
	event_cancel(&forwarding->t_nftables);
	antd_netlink_close(&forwarding->sysctls);
	antd_netlink_close(&forwarding->nftables);
	XFREE(MTYPE_FORWARDING, instance->forwarding);
}
