// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

/* Before lib/vrf.h, which otherwise defines a part of it. */
#include <linux/if_link.h>
#include <linux/if_ether.h>
#include <linux/pkt_cls.h>
#include <linux/pkt_sched.h>
#include <linux/tc_act/tc_mirred.h>

#include "antd/daemon/core/netlink.h"
#include "antd/daemon/uplink/ifb.h"

#define NAME_START "antd-ifb"
/* After the BPF program, which before Linux 6.6 is a filter of priority 1. */
#define PROGRAM_PRIORITY 1
#define FILTER_PRIORITY 0xa7d
#define INGRESS TC_H_MAKE(TC_H_CLSACT, TC_H_MIN_INGRESS)
#define EGRESS TC_H_MAKE(TC_H_CLSACT, TC_H_MIN_EGRESS)

struct request {
	struct nlmsghdr *message;
	uint8_t buffer[512] __attribute__((aligned(8)));
};

static void *begin(struct request *request, size_t header_size)
{
	memset(request, 0, sizeof(*request));
	request->message = mnl_nlmsg_put_header(request->buffer);
	return mnl_nlmsg_put_extra_header(request->message, header_size);
}

static int change(const struct antd_instance *instance, const struct request *request,
		  uint16_t type, uint16_t flags)
{
	return antd_netlink_change(instance->netlink, type, flags,
				   mnl_nlmsg_get_payload(request->message),
				   mnl_nlmsg_get_payload_len(request->message));
}

/* The device. */

static struct ifinfomsg *begin_link(struct request *request, ifindex_t uplink)
{
	struct ifinfomsg *link = begin(request, sizeof(*link));
	char name[IFNAMSIZ];

	snprintf(name, sizeof(name), NAME_START "%x", (unsigned int)uplink & 0xfffffff);
	mnl_attr_put_strz(request->message, IFLA_IFNAME, name);
	return link;
}

static int on_link(const struct nlmsghdr *message, void *found)
{
	memcpy(found, mnl_nlmsg_get_payload(message), sizeof(struct ifinfomsg));
	return MNL_CB_OK;
}

static struct ifinfomsg find(const struct antd_instance *instance, ifindex_t uplink)
{
	struct ifinfomsg found = {};
	struct request request;
	const struct ifinfomsg *link = begin_link(&request, uplink);

	antd_netlink_ask(instance->netlink, RTM_GETLINK, 0, link,
			 mnl_nlmsg_get_payload_len(request.message), on_link, &found);
	return found;
}

bool antd_ifb_is_up(const struct antd_instance *instance, ifindex_t uplink)
{
	return find(instance, uplink).ifi_flags & IFF_UP;
}

static int add_device(const struct antd_instance *instance, ifindex_t uplink)
{
	struct nlattr *nest, *ipv6;
	struct request request;
	struct ifinfomsg *link;
	int error;

	begin_link(&request, uplink);
	nest = mnl_attr_nest_start(request.message, IFLA_LINKINFO);
	mnl_attr_put_strz(request.message, IFLA_INFO_KIND, "ifb");
	mnl_attr_nest_end(request.message, nest);
	error = change(instance, &request, RTM_NEWLINK, NLM_F_CREATE | NLM_F_EXCL);
	if (error)
		return error;

	/* With an address it would be taken for an interface that packets are routed on. */
	begin_link(&request, uplink);
	nest = mnl_attr_nest_start(request.message, IFLA_AF_SPEC);
	ipv6 = mnl_attr_nest_start(request.message, AF_INET6);
	mnl_attr_put_u8(request.message, IFLA_INET6_ADDR_GEN_MODE, IN6_ADDR_GEN_MODE_NONE);
	mnl_attr_nest_end(request.message, ipv6);
	mnl_attr_nest_end(request.message, nest);
	change(instance, &request, RTM_SETLINK, 0);

	link = begin_link(&request, uplink);
	link->ifi_flags = link->ifi_change = IFF_UP;
	return change(instance, &request, RTM_SETLINK, 0);
}

static int on_any_link(const struct nlmsghdr *message, void *arg)
{
	const struct nlattr *name = antd_netlink_find(message, sizeof(struct ifinfomsg),
						      IFLA_IFNAME, sizeof(NAME_START));
	ifindex_t **uplinks = arg;

	if (name && !strncmp(mnl_attr_get_str(name), NAME_START, strlen(NAME_START)))
		darr_push(*uplinks, strtol(mnl_attr_get_str(name) + strlen(NAME_START), NULL, 16));
	return MNL_CB_OK;
}

ifindex_t *antd_ifb_list(const struct antd_instance *instance)
{
	ifindex_t *uplinks = NULL;
	struct request request;
	const struct ifinfomsg *link = begin(&request, sizeof(*link));
	struct nlattr *nest = mnl_attr_nest_start(request.message, IFLA_LINKINFO);

	mnl_attr_put_strz(request.message, IFLA_INFO_KIND, "ifb");
	mnl_attr_nest_end(request.message, nest);
	antd_netlink_ask(instance->netlink, RTM_GETLINK, NLM_F_DUMP, link,
			 mnl_nlmsg_get_payload_len(request.message), on_any_link, &uplinks);
	return uplinks;
}

/* The filter. */

struct filters {
	bool any, foreign;
};

static int on_filter(const struct nlmsghdr *message, void *arg)
{
	const struct tcmsg *filter = mnl_nlmsg_get_payload(message);
	const struct nlattr *kind = antd_netlink_find(message, sizeof(*filter), TCA_KIND, 1);
	struct filters *filters = arg;

	filters->any = true;
	filters->foreign |= TC_H_MAJ(filter->tcm_info) >> 16 != PROGRAM_PRIORITY ||
			    !antd_netlink_says(kind, "bpf");
	return MNL_CB_OK;
}

static struct filters filters_of(const struct antd_instance *instance, ifindex_t uplink,
				 uint32_t hook)
{
	struct tcmsg request = { .tcm_ifindex = uplink, .tcm_parent = hook };
	struct filters found = {};

	antd_netlink_ask(instance->netlink, RTM_GETTFILTER, NLM_F_DUMP, &request, sizeof(request),
			 on_filter, &found);
	return found;
}

static int change_clsact(const struct antd_instance *instance, ifindex_t uplink, uint16_t type,
			 uint16_t flags)
{
	struct request request;
	struct tcmsg *qdisc = begin(&request, sizeof(*qdisc));

	*qdisc = (struct tcmsg){ .tcm_ifindex = uplink,
				 .tcm_handle = TC_H_MAKE(TC_H_CLSACT, 0),
				 .tcm_parent = TC_H_CLSACT };
	mnl_attr_put_strz(request.message, TCA_KIND, "clsact");
	return change(instance, &request, type, flags);
}

static void begin_filter(struct request *request, ifindex_t uplink)
{
	struct tcmsg *filter = begin(request, sizeof(*filter));

	*filter = (struct tcmsg){ .tcm_ifindex = uplink,
				  .tcm_parent = INGRESS,
				  .tcm_info = TC_H_MAKE(FILTER_PRIORITY << 16, htons(ETH_P_ALL)) };
	mnl_attr_put_strz(request->message, TCA_KIND, "u32");
}

static int add_filter(const struct antd_instance *instance, ifindex_t uplink, ifindex_t ifb)
{
	struct tc_mirred redirect = { .action = TC_ACT_STOLEN,
				      .eaction = TCA_EGRESS_REDIR,
				      .ifindex = ifb };
	struct tc_u32_sel everything = { .flags = TC_U32_TERMINAL };
	struct nlattr *nests[4];
	struct request request;

	begin_filter(&request, uplink);
	nests[0] = mnl_attr_nest_start(request.message, TCA_OPTIONS);
	mnl_attr_put(request.message, TCA_U32_SEL, sizeof(everything), &everything);
	nests[1] = mnl_attr_nest_start(request.message, TCA_U32_ACT);
	nests[2] = mnl_attr_nest_start(request.message, 1);
	mnl_attr_put_strz(request.message, TCA_ACT_KIND, "mirred");
	nests[3] = mnl_attr_nest_start(request.message, TCA_ACT_OPTIONS);
	mnl_attr_put(request.message, TCA_MIRRED_PARMS, sizeof(redirect), &redirect);
	for (size_t i = array_size(nests); i--;)
		mnl_attr_nest_end(request.message, nests[i]);
	return change(instance, &request, RTM_NEWTFILTER, NLM_F_CREATE | NLM_F_EXCL);
}

/* The filter goes first, for without its device it would drop all that arrives. */
void antd_ifb_delete(struct antd_instance *instance, ifindex_t uplink)
{
	struct request request;

	begin_filter(&request, uplink);
	if (!change(instance, &request, RTM_DELTFILTER, 0) &&
	    !filters_of(instance, uplink, INGRESS).any && !filters_of(instance, uplink, EGRESS).any)
		change_clsact(instance, uplink, RTM_DELQDISC, 0);
	begin_link(&request, uplink);
	change(instance, &request, RTM_DELLINK, 0);
}

ifindex_t antd_ifb_create(struct antd_instance *instance, ifindex_t uplink, const char **trouble)
{
	ifindex_t ifb;
	int error;

	antd_ifb_delete(instance, uplink);
	if (filters_of(instance, uplink, INGRESS).foreign) {
		*trouble = "it has ingress filters that antd did not set up";
		return 0;
	}
	error = add_device(instance, uplink);
	ifb = find(instance, uplink).ifi_index;
	if (!error) {
		change_clsact(instance, uplink, RTM_NEWQDISC, NLM_F_CREATE | NLM_F_EXCL);
		error = add_filter(instance, uplink, ifb);
	}
	if (!error)
		return ifb;
	*trouble = safe_strerror(error);
	antd_ifb_delete(instance, uplink);
	return 0;
}
