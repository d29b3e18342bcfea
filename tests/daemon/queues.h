// SPDX-License-Identifier: GPL-2.0-or-later
/* Writes the netlink messages of qdiscs and classes, as the kernel does. */
#ifndef TESTS_DAEMON_QUEUES_H
#define TESTS_DAEMON_QUEUES_H

#include <linux/gen_stats.h>
#include <linux/pkt_cls.h>
#include <linux/tc_act/tc_mirred.h>

#include "antd/daemon/sense/queue.h"

#define ID(major, minor) TC_H_MAKE((major) << 16, minor)
#define ROOT TC_H_ROOT
#define MBIT UINT64_C(1000000)

/* It is a class if its id has a minor number. Rates are in bit/s. */
struct tc {
	const char *kind;
	uint32_t id, parent;
	uint64_t rate, ceil;
	uint32_t default_minor, delay_ms;
	bool exhausted;
	uint64_t bytes;
	uint32_t backlog, drops;
	uint32_t redirect; /* of a u32 filter */
};

static inline struct tc_ratespec narrow(struct nlmsghdr *message, uint16_t type, uint64_t rate)
{
	if (rate / 8 > UINT32_MAX)
		mnl_attr_put_u64(message, type, rate / 8);
	return (struct tc_ratespec){ .rate = MIN(rate / 8, UINT32_MAX) };
}

static inline void put_redirect(struct nlmsghdr *message, uint32_t ifindex)
{
	struct tc_mirred mirred = { .eaction = TCA_EGRESS_REDIR, .ifindex = ifindex };
	struct nlattr *actions = mnl_attr_nest_start(message, TCA_U32_ACT);
	struct nlattr *action = mnl_attr_nest_start(message, 1), *options;

	mnl_attr_put_strz(message, TCA_ACT_KIND, "mirred");
	options = mnl_attr_nest_start(message, TCA_ACT_OPTIONS);
	mnl_attr_put(message, TCA_MIRRED_PARMS, sizeof(mirred), &mirred);
	mnl_attr_nest_end(message, options);
	mnl_attr_nest_end(message, action);
	mnl_attr_nest_end(message, actions);
}

static inline void put_options(struct nlmsghdr *message, const struct tc *tc)
{
	if (strmatch(tc->kind, "tbf")) {
		struct tc_tbf_qopt tbf = { narrow(message, TCA_TBF_RATE64, tc->rate) };

		mnl_attr_put(message, TCA_TBF_PARMS, sizeof(tbf), &tbf);
	} else if (strmatch(tc->kind, "u32")) {
		put_redirect(message, tc->redirect);
	} else if (strmatch(tc->kind, "cake")) {
		mnl_attr_put_u64(message, TCA_CAKE_BASE_RATE64, tc->rate / 8);
	} else if (strmatch(tc->kind, "netem")) {
		mnl_nlmsg_put_extra_header(message, sizeof(struct tc_netem_qopt));
		mnl_attr_put_u64(message, TCA_NETEM_LATENCY64, tc->delay_ms * UINT64_C(1000000));
		mnl_attr_put(message, TCA_NETEM_RATE, sizeof(struct tc_netem_rate),
			     &(struct tc_netem_rate){ tc->rate / 8 });
	} else if (strmatch(tc->kind, "hfsc") && tc->ceil) {
		mnl_attr_put(message, TCA_HFSC_USC, sizeof(struct tc_service_curve),
			     &(struct tc_service_curve){ .m2 = tc->ceil / 8 });
	} else if (strmatch(tc->kind, "htb") && !TC_H_MIN(tc->id)) {
		mnl_attr_put(message, TCA_HTB_INIT, sizeof(struct tc_htb_glob),
			     &(struct tc_htb_glob){ .defcls = tc->default_minor });
	} else if (strmatch(tc->kind, "htb")) {
		struct tc_htb_opt htb = {
			narrow(message, TCA_HTB_RATE64, tc->rate),
			narrow(message, TCA_HTB_CEIL64, MAX(tc->ceil, tc->rate)),
		};

		mnl_attr_put(message, TCA_HTB_PARMS, sizeof(htb), &htb);
	}
}

/* `buffer` has 256 bytes, and is aligned. */
static inline struct nlmsghdr *put_queue(void *buffer, const struct tc *tc)
{
	struct nlmsghdr *message = mnl_nlmsg_put_header(memset(buffer, 0, 256));
	struct tcmsg *header = mnl_nlmsg_put_extra_header(message, sizeof(*header));
	int credit = tc->exhausted ? -1000 : 1000;
	struct nlattr *nest;

	message->nlmsg_type = TC_H_MIN(tc->id) ? RTM_NEWTCLASS : RTM_NEWQDISC;
	*header = (struct tcmsg){ .tcm_handle = tc->id, .tcm_parent = tc->parent };
	mnl_attr_put_strz(message, TCA_KIND, tc->kind);

	nest = mnl_attr_nest_start(message, TCA_OPTIONS);
	put_options(message, tc);
	mnl_attr_nest_end(message, nest);

	nest = mnl_attr_nest_start(message, TCA_STATS2);
	mnl_attr_put(message, TCA_STATS_BASIC, sizeof(struct gnet_stats_basic),
		     &(struct gnet_stats_basic){ .bytes = tc->bytes });
	mnl_attr_put(message, TCA_STATS_QUEUE, sizeof(struct gnet_stats_queue),
		     &(struct gnet_stats_queue){ .backlog = tc->backlog, .drops = tc->drops });
	mnl_attr_put(message, TCA_STATS_APP, sizeof(struct tc_htb_xstats),
		     &(struct tc_htb_xstats){ .tokens = credit, .ctokens = credit });
	mnl_attr_nest_end(message, nest);
	return message;
}

#endif
