// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <linux/gen_stats.h>
#include <linux/pkt_sched.h>
#include <math.h>

#include "antd/daemon/core/antd.h"
#include "antd/daemon/core/netlink.h"
#include "antd/daemon/steer/htb.h"
#include "antd/daemon/steer/maps.h"

/*
 * While a link's rate is unknown, the shaper passes the first of these, and its queues are sized
 * for the second. Both are in bit/s.
 */
#define ANY_RATE 400e9
#define LIKELY_RATE 1e9
/* Seconds of data that may leave at once, to make up for a late timer. */
#define BURST 0.001
#define TICKS_A_SECOND (1e9 / 64)
#define LINK_HEADER_BYTES 18
#define LEAST_PACKETS 4
/* The queues are changed only if they are this factor too long or too short. */
#define LIMIT_STEP 1.2
/* CoDel's (RFC 8289). On a slow line the target must cover a packet and a half. */
#define CODEL_TARGET 0.005
#define CODEL_PACKETS 1.5
/*
 * This rate is so high that tbf never delays a packet. tbf is there only to split merged packets.
 */
#define NO_LIMIT (UINT64_C(1) << 56)

struct request {
	struct nlmsghdr *message;
	struct nlattr *options;
	uint8_t buffer[512] __attribute__((aligned(8)));
};

static void begin(struct request *request, ifindex_t ifindex, uint32_t parent, uint32_t handle,
		  const char *kind)
{
	struct tcmsg *header;

	memset(request, 0, sizeof(*request));
	request->message = mnl_nlmsg_put_header(request->buffer);
	header = mnl_nlmsg_put_extra_header(request->message, sizeof(*header));
	*header = (struct tcmsg){ .tcm_ifindex = ifindex,
				  .tcm_handle = handle,
				  .tcm_parent = parent };
	mnl_attr_put_strz(request->message, TCA_KIND, kind);
	request->options = mnl_attr_nest_start(request->message, TCA_OPTIONS);
}

static int finish(struct mnl_socket *netlink, struct request *request, uint16_t type,
		  uint16_t flags)
{
	mnl_attr_nest_end(request->message, request->options);
	return antd_netlink_change(netlink, type, flags, mnl_nlmsg_get_payload(request->message),
				   mnl_nlmsg_get_payload_len(request->message));
}

int antd_htb_create(struct mnl_socket *netlink, ifindex_t ifindex)
{
	struct tc_htb_glob qdisc = { .version = TC_HTB_PROTOVER, .rate2quantum = 1 };
	struct request request;

	begin(&request, ifindex, TC_H_ROOT, ANTD_BPF_SHAPER, "htb");
	mnl_attr_put(request.message, TCA_HTB_INIT, sizeof(qdisc), &qdisc);
	/* With these flags the kernel replaces its own default qdisc, but never an operator's. */
	return finish(netlink, &request, RTM_NEWQDISC, NLM_F_CREATE | NLM_F_EXCL);
}

void antd_htb_delete(struct mnl_socket *netlink, ifindex_t ifindex)
{
	struct request request;

	begin(&request, ifindex, TC_H_ROOT, ANTD_BPF_SHAPER, "htb");
	finish(netlink, &request, RTM_DELQDISC, 0);
}

static struct tc_ratespec rate_spec(uint64_t bytes_a_second)
{
	return (struct tc_ratespec){ .linklayer = TC_LINKLAYER_ETHERNET,
				     .rate = MIN(bytes_a_second, UINT32_MAX) };
}

static int set_class(struct mnl_socket *netlink, const struct antd_htb_branch *branch,
		     enum ant_class kind, double rate)
{
	bool is_leaf = kind < ANT_CLASSES;
	uint64_t most = llround(rate / 8),
		 sure = is_leaf ? most * ANT_CLASS_PERCENT(kind) / 100 : most;
	struct tc_htb_opt options = { .rate = rate_spec(sure),
				      .ceil = rate_spec(most),
				      .buffer = BURST * TICKS_A_SECOND,
				      .cbuffer = BURST * TICKS_A_SECOND,
				      .quantum = branch->mtu + LINK_HEADER_BYTES,
				      .prio = ANT_CLASS_RANK(kind) };
	struct request request;

	begin(&request, branch->ifindex,
	      is_leaf ? antd_bpf_class(branch->place, ANT_CLASSES) : ANTD_BPF_SHAPER,
	      antd_bpf_class(branch->place, kind), "htb");
	mnl_attr_put(request.message, TCA_HTB_PARMS, sizeof(options), &options);
	mnl_attr_put_u64(request.message, TCA_HTB_RATE64, sure);
	mnl_attr_put_u64(request.message, TCA_HTB_CEIL64, most);
	return finish(netlink, &request, RTM_NEWTCLASS, NLM_F_CREATE);
}

/* A merged packet of 64 kB would hold a call up for 50 ms on a line of 10 Mbit/s. */
static int set_fifo(struct mnl_socket *netlink, const struct antd_htb_branch *branch,
		    enum ant_class kind, double rate)
{
	struct tc_tbf_qopt options = { .rate = rate_spec(NO_LIMIT), .limit = branch->limit };
	struct request request;

	begin(&request, branch->ifindex, antd_bpf_class(branch->place, kind), 0, "tbf");
	mnl_attr_put(request.message, TCA_TBF_PARMS, sizeof(options), &options);
	mnl_attr_put_u64(request.message, TCA_TBF_RATE64, NO_LIMIT);
	mnl_attr_put_u32(request.message, TCA_TBF_BURST,
			 lround(fmax(BURST * rate / 8, branch->mtu + LINK_HEADER_BYTES)));
	return finish(netlink, &request, RTM_NEWQDISC, NLM_F_CREATE);
}

static int set_cake(struct mnl_socket *netlink, const struct antd_htb_branch *branch,
		    const struct ant_pace *pace, double rate)
{
	double target = fmax(CODEL_TARGET, CODEL_PACKETS * 8 * branch->mtu / rate);
	struct request request;

	begin(&request, branch->ifindex, antd_bpf_class(branch->place, ANT_CLASS_BULK), 0, "cake");
	mnl_attr_put_u32(request.message, TCA_CAKE_DIFFSERV_MODE, CAKE_DIFFSERV_BESTEFFORT);
	mnl_attr_put_u32(request.message, TCA_CAKE_TARGET,
			 lround(1e6 * (pace->booked ? target + pace->queue : target)));
	return finish(netlink, &request, RTM_NEWQDISC, NLM_F_CREATE);
}

static int set_queues(struct mnl_socket *netlink, struct antd_htb_branch *branch,
		      const struct ant_pace *pace)
{
	double rate = pace->rate > 0 ? pace->rate : LIKELY_RATE;
	double limit =
		fmax(pace->queue * rate / 8, LEAST_PACKETS * (branch->mtu + LINK_HEADER_BYTES));
	bool is_new = !branch->limit;
	int error = 0;

	/*
	 * On a booked line, the BPF program does the dropping, a whole merged packet at a time. The
	 * queue must have room for all that the program lets in.
	 */
	if (pace->booked)
		limit = 1.5 * limit + UINT16_MAX;
	if (pace->booked == branch->booked && limit < LIMIT_STEP * branch->limit &&
	    branch->limit < LIMIT_STEP * limit)
		return 0;
	branch->limit = lround(fmin(limit, INT32_MAX));
	branch->booked = pace->booked;
	if (is_new || branch->has_cake)
		branch->has_cake = !set_cake(netlink, branch, pace, rate);
	for (enum ant_class kind = 0; kind < ANT_CLASSES && !error; kind++)
		if (kind != ANT_CLASS_BULK || !branch->has_cake)
			error = set_fifo(netlink, branch, kind, rate);
	return error;
}

int antd_htb_set(struct mnl_socket *netlink, struct antd_htb_branch *branch,
		 const struct ant_pace *pace)
{
	double rate = pace->rate > 0 ? pace->rate : ANY_RATE;
	int error = set_class(netlink, branch, ANT_CLASSES, rate);

	for (enum ant_class kind = 0; kind < ANT_CLASSES && !error; kind++)
		error = set_class(netlink, branch, kind, rate);
	if (!error)
		error = set_queues(netlink, branch, pace);
	if (error)
		branch->limit = 0;
	return error;
}

void antd_htb_prune(struct mnl_socket *netlink, const struct antd_htb_branch *branch)
{
	for (enum ant_class kind = 0; kind <= ANT_CLASSES; kind++) {
		struct request request;

		begin(&request, branch->ifindex, 0, antd_bpf_class(branch->place, kind), "htb");
		finish(netlink, &request, RTM_DELTCLASS, 0);
	}
}

static int on_class(const struct nlmsghdr *message, void *arg)
{
	const struct nlattr *all = antd_netlink_find(message, sizeof(struct tcmsg), TCA_STATS2, 0);
	struct gnet_stats_basic basic;
	struct gnet_stats_queue queue;
	struct ant_counts *counts = arg;

	if (!antd_netlink_copy_nested(all, 0, TCA_STATS_BASIC, &basic,
				      offsetof(struct gnet_stats_basic, packets) +
					      sizeof(basic.packets)) ||
	    !antd_netlink_copy_nested(all, 0, TCA_STATS_QUEUE, &queue, sizeof(queue)))
		return MNL_CB_OK;
	counts->bytes = basic.bytes;
	counts->packets = basic.packets;
	counts->backlog_bytes += queue.backlog;
	return MNL_CB_OK;
}

static void ask_class(struct mnl_socket *netlink, const struct antd_htb_branch *branch,
		      enum ant_class kind, struct ant_counts *counts)
{
	struct tcmsg request = { .tcm_ifindex = branch->ifindex,
				 .tcm_handle = antd_bpf_class(branch->place, kind) };

	counts->packets = 0;
	antd_netlink_ask(netlink, RTM_GETTCLASS, NLM_F_ECHO, &request, sizeof(request), on_class,
			 counts);
}

bool antd_htb_count(struct mnl_socket *netlink, const struct antd_htb_branch *branch,
		    struct ant_counts *counts)
{
	*counts = (struct ant_counts){};
	if (branch->booked)
		ask_class(netlink, branch, ANT_CLASS_BULK, counts);
	ask_class(netlink, branch, ANT_CLASSES, counts);
	return counts->packets;
}
