// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <linux/gen_stats.h>

#include "antd/daemon/sense/queue.h"

#define NANOSECOND 1e-9

static const struct nlattr *find(const struct nlmsghdr *message, uint16_t type)
{
	return antd_netlink_find(message, sizeof(struct tcmsg), type, 0);
}

/* The rate is in bytes a second, with a second attribute where it needs 64 bits. */
static uint64_t widen(uint64_t rate, const struct nlattr *options, size_t skip, uint16_t wide_type)
{
	antd_netlink_copy_nested(options, skip, wide_type, &rate, sizeof(rate));
	return rate && rate < ANTD_UNLIMITED / 8 ? 8 * rate : ANTD_UNLIMITED;
}

static void read_tbf(const struct nlmsghdr *message, struct antd_queue *queue)
{
	const struct nlattr *options = find(message, TCA_OPTIONS);
	struct tc_tbf_qopt tbf = {};

	antd_netlink_copy_nested(options, 0, TCA_TBF_PARMS, &tbf, sizeof(tbf));
	queue->limit = widen(tbf.rate.rate, options, 0, TCA_TBF_RATE64);
}

static void read_cake(const struct nlmsghdr *message, struct antd_queue *queue)
{
	queue->limit = widen(0, find(message, TCA_OPTIONS), 0, TCA_CAKE_BASE_RATE64);
}

static void read_netem(const struct nlmsghdr *message, struct antd_queue *queue)
{
	const struct nlattr *options = find(message, TCA_OPTIONS);
	size_t skip = sizeof(struct tc_netem_qopt);
	struct tc_netem_rate netem = {};
	uint64_t latency = 0, jitter = 0;

	antd_netlink_copy_nested(options, skip, TCA_NETEM_RATE, &netem, sizeof(netem));
	antd_netlink_copy_nested(options, skip, TCA_NETEM_LATENCY64, &latency, sizeof(latency));
	antd_netlink_copy_nested(options, skip, TCA_NETEM_JITTER64, &jitter, sizeof(jitter));
	queue->limit = widen(netem.rate, options, skip, TCA_NETEM_RATE64);
	queue->delays = true;
	queue->delay = ((double)latency + (double)jitter) * NANOSECOND;
}

static void read_htb(const struct nlmsghdr *message, struct antd_queue *queue)
{
	const struct tcmsg *header = mnl_nlmsg_get_payload(message);
	const struct nlattr *options = find(message, TCA_OPTIONS);
	struct tc_htb_xstats credit = {};
	struct tc_htb_glob qdisc;
	struct tc_htb_opt htb;
	uint64_t rate;

	if (antd_netlink_copy_nested(options, 0, TCA_HTB_INIT, &qdisc, sizeof(qdisc)))
		queue->default_class = TC_H_MAKE(queue->id, qdisc.defcls);
	if (!antd_netlink_copy_nested(options, 0, TCA_HTB_PARMS, &htb, sizeof(htb)))
		return;

	/*
	 * HTB reports a class's tokens as they stood after its last packet, and not as they are
	 * now.
	 */
	antd_netlink_copy_nested(find(message, TCA_STATS2), 0, TCA_STATS_APP, &credit,
				 sizeof(credit));
	queue->limit = widen(htb.ceil.rate, options, 0, TCA_HTB_CEIL64);
	queue->at_limit = credit.ctokens <= 0;

	/* A class without a parent has nobody to borrow from. */
	rate = widen(htb.rate.rate, options, 0, TCA_HTB_RATE64);
	if (header->tcm_parent == TC_H_ROOT && rate < queue->limit) {
		queue->limit = rate;
		queue->at_limit = credit.tokens <= 0;
	}
}

static void read_hfsc(const struct nlmsghdr *message, struct antd_queue *queue)
{
	struct tc_service_curve upper;

	if (queue->layout == ANTD_QUEUE_CLASS &&
	    antd_netlink_copy_nested(find(message, TCA_OPTIONS), 0, TCA_HFSC_USC, &upper,
				     sizeof(upper)))
		queue->limit = widen(upper.m2, NULL, 0, 0);
}

static const struct kind {
	const char *name;
	enum antd_queue_layout layout;
	void (*read)(const struct nlmsghdr *message, struct antd_queue *queue);
} kinds[] = {
	{ "noqueue", ANTD_QUEUE_ABSENT },
	{ "cake", ANTD_QUEUE_PLAIN, read_cake },
	{ "tbf", ANTD_QUEUE_WRAPPER, read_tbf },
	{ "netem", ANTD_QUEUE_WRAPPER, read_netem },
	{ "htb", ANTD_QUEUE_CLASSFUL, read_htb },
	{ "hfsc", ANTD_QUEUE_CLASSFUL, read_hfsc },
	{ "prio", ANTD_QUEUE_CLASSFUL },
	{ "ets", ANTD_QUEUE_CLASSFUL },
	{ "drr", ANTD_QUEUE_CLASSFUL },
	{ "qfq", ANTD_QUEUE_CLASSFUL },
	{ "mq", ANTD_QUEUE_SPREAD },
	{ "mqprio", ANTD_QUEUE_SPREAD },
	{ "multiq", ANTD_QUEUE_SPREAD },
};

static const struct kind *find_kind(const struct nlmsghdr *message)
{
	static const struct kind other = { .layout = ANTD_QUEUE_PLAIN };
	const struct nlattr *name = find(message, TCA_KIND);

	for (size_t i = 0; i < array_size(kinds); i++)
		if (antd_netlink_says(name, kinds[i].name))
			return &kinds[i];
	return &other;
}

static void read_statistics(const struct nlmsghdr *message, struct antd_queue *queue)
{
	const struct nlattr *statistics = find(message, TCA_STATS2);
	struct gnet_stats_queue waiting = {};

	antd_netlink_copy_nested(statistics, 0, TCA_STATS_BASIC, &queue->bytes,
				 sizeof(queue->bytes));
	antd_netlink_copy_nested(statistics, 0, TCA_STATS_QUEUE, &waiting, sizeof(waiting));
	queue->backlog = waiting.backlog;
	queue->drops = waiting.drops;
}

bool antd_queue_parse(const struct nlmsghdr *message, struct antd_queue *queue)
{
	const struct tcmsg *header = mnl_nlmsg_get_payload(message);
	const struct kind *kind;

	if (mnl_nlmsg_get_payload_len(message) < sizeof(*header))
		return false;
	kind = find_kind(message);
	*queue = (struct antd_queue){ .layout = kind->layout,
				      .id = header->tcm_handle,
				      .parent = header->tcm_parent,
				      .limit = ANTD_UNLIMITED,
				      .at_limit = true };

	if (message->nlmsg_type == RTM_NEWTCLASS) {
		if (!antd_queue_has_classes(queue) || !TC_H_MIN(queue->id))
			return false;
		queue->layout = ANTD_QUEUE_CLASS;
		queue->leaf = header->tcm_info;
		if (queue->parent == TC_H_ROOT || !queue->parent)
			queue->parent = TC_H_MAJ(queue->id);
	} else if (message->nlmsg_type != RTM_NEWQDISC || queue->parent == TC_H_INGRESS ||
		   (!queue->id && queue->parent != TC_H_ROOT)) {
		return false;
	}

	read_statistics(message, queue);
	if (kind->read)
		kind->read(message, queue);
	return true;
}
