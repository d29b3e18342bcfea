// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <linux/pkt_cls.h>
#include <linux/tc_act/tc_mirred.h>

#include "antd/daemon/sense/redirect.h"

/* Each classifier has its own number for its list of actions. */
static const struct {
	const char *kind;
	uint16_t actions;
} classifiers[] = {
	{ "u32", TCA_U32_ACT },	      { "matchall", TCA_MATCHALL_ACT },
	{ "flower", TCA_FLOWER_ACT }, { "basic", TCA_BASIC_ACT },
	{ "fw", TCA_FW_ACT },
};

static ifindex_t target_of(const struct nlattr *action)
{
	const struct nlattr *options = antd_netlink_find_nested(action, 0, TCA_ACT_OPTIONS, 0);
	struct tc_mirred mirred;
	const struct nlattr *found =
		antd_netlink_find_nested(options, 0, TCA_MIRRED_PARMS, sizeof(mirred));

	if (!found ||
	    !antd_netlink_says(antd_netlink_find_nested(action, 0, TCA_ACT_KIND, 0), "mirred"))
		return 0;
	memcpy(&mirred, mnl_attr_get_payload(found), sizeof(mirred));
	return mirred.eaction == TCA_EGRESS_REDIR ? (ifindex_t)mirred.ifindex : 0;
}

ifindex_t antd_redirect_parse(const struct nlmsghdr *message)
{
	const struct nlattr *kind = antd_netlink_find(message, sizeof(struct tcmsg), TCA_KIND, 0);
	const struct nlattr *options =
		antd_netlink_find(message, sizeof(struct tcmsg), TCA_OPTIONS, 0);
	const struct nlattr *actions = NULL;
	ifindex_t target = 0;

	for (size_t i = 0; i < array_size(classifiers); i++)
		if (antd_netlink_says(kind, classifiers[i].kind))
			actions = antd_netlink_find_nested(options, 0, classifiers[i].actions, 0);
	for (uint16_t order = 1; order <= TCA_ACT_MAX_PRIO && !target; order++)
		target = target_of(antd_netlink_find_nested(actions, 0, order, 0));
	return target;
}
