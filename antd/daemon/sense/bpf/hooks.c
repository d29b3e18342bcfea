// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From Linux 6.6 the programs hang on tcx links, which need no qdisc and end with the daemon.
 * Before that they are filters of a clsact qdisc, which outlive a crash until the next start.
 */
#include <zebra.h>

#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <linux/pkt_sched.h>

#include "antd/daemon/core/antd.h"
#include "antd/daemon/core/netlink.h"
#include "antd/daemon/sense/bpf/hooks.h"

DEFINE_MTYPE_STATIC(ANTD, HOOKS, "Ant routing BPF hooks");

/* Older headers lack these. */
#define TCX_INGRESS 46
#define TCX_EGRESS 47
#define TCX_BEFORE (1U << 3)

/* First, since a filter that matches ends the list. */
#define FILTER_PRIORITY 1
#define FILTER_HANDLE 0x616e74 /* "ant" */

enum {
	INGRESS,
	EGRESS,
	DIRECTIONS
};

struct antd_hooks {
	vrf_id_t vrf_id;
	ifindex_t ifindex;
	int links[DIRECTIONS]; /* or -1 */
	bool has_filters, owns_qdisc;
};

static struct bpf_tc_hook clsact(const struct antd_hooks *hooks, enum bpf_tc_attach_point point)
{
	LIBBPF_OPTS(bpf_tc_hook, hook, .ifindex = hooks->ifindex, .attach_point = point);

	return hook;
}

static bool remove_filters(const struct antd_hooks *hooks)
{
	LIBBPF_OPTS(bpf_tc_opts, filter, .handle = FILTER_HANDLE, .priority = FILTER_PRIORITY);
	struct bpf_tc_hook ingress = clsact(hooks, BPF_TC_INGRESS);
	struct bpf_tc_hook egress = clsact(hooks, BPF_TC_EGRESS);
	bool found = !bpf_tc_detach(&ingress, &filter);

	return !bpf_tc_detach(&egress, &filter) || found;
}

static int add_filter(const struct antd_hooks *hooks, enum bpf_tc_attach_point point, int fd)
{
	LIBBPF_OPTS(bpf_tc_opts, filter, .prog_fd = fd, .handle = FILTER_HANDLE,
		    .priority = FILTER_PRIORITY);
	struct bpf_tc_hook hook = clsact(hooks, point);

	return bpf_tc_attach(&hook, &filter);
}

struct inquiry {
	const char *kind; /* NULL for any */
	bool found;
};

static int on_answer(const struct nlmsghdr *message, void *arg)
{
	const struct nlattr *kind = antd_netlink_find(message, sizeof(struct tcmsg), TCA_KIND, 1);
	struct inquiry *inquiry = arg;

	inquiry->found |=
		kind && (!inquiry->kind || strmatch(mnl_attr_get_str(kind), inquiry->kind));
	return MNL_CB_OK;
}

static bool exists(const struct antd_hooks *hooks, uint16_t type, uint16_t flags, uint32_t parent,
		   const char *kind)
{
	struct mnl_socket *netlink = antd_netlink_open(hooks->vrf_id, 0);
	struct tcmsg request = { .tcm_ifindex = hooks->ifindex, .tcm_parent = parent };
	struct inquiry inquiry = { kind };

	antd_netlink_ask(netlink, type, flags, &request, sizeof(request), on_answer, &inquiry);
	antd_netlink_close(&netlink);
	return inquiry.found;
}

static bool has_filters(const struct antd_hooks *hooks, uint32_t direction)
{
	return exists(hooks, RTM_GETTFILTER, NLM_F_DUMP, TC_H_MAKE(TC_H_CLSACT, direction), NULL);
}

/* libbpf works in the thread's namespace. Opening a netlink socket leaves it again. */
static void enter(const struct antd_hooks *hooks)
{
	vrf_switch_to_netns(hooks->vrf_id);
}

static const char *attach_filters(struct antd_hooks *hooks, const int fds[DIRECTIONS])
{
	struct bpf_tc_hook both = clsact(hooks, BPF_TC_INGRESS | BPF_TC_EGRESS);
	int error;

	/* It would take both filters for its one direction. */
	if (exists(hooks, RTM_GETQDISC, NLM_F_ECHO, TC_H_CLSACT, "ingress"))
		return "before Linux 6.6 its ingress qdisc must be a clsact";

	enter(hooks);
	/* If an earlier run left its filters, it probably made the qdisc too. */
	hooks->owns_qdisc = remove_filters(hooks) || !bpf_tc_hook_create(&both);
	hooks->has_filters = true;
	error = add_filter(hooks, BPF_TC_INGRESS, fds[INGRESS]);
	if (!error && fds[EGRESS] >= 0)
		error = add_filter(hooks, BPF_TC_EGRESS, fds[EGRESS]);
	vrf_switchback_to_initial();

	if (error == -EINVAL && !hooks->owns_qdisc)
		return "before Linux 6.6 its tc filters must leave priority 1 free";
	return error ? safe_strerror(-error) : NULL;
}

static void detach_filters(const struct antd_hooks *hooks)
{
	struct bpf_tc_hook both = clsact(hooks, BPF_TC_INGRESS | BPF_TC_EGRESS);
	bool found;

	enter(hooks);
	found = remove_filters(hooks);
	vrf_switchback_to_initial();

	/* Without the filters, the qdisc is another that has taken the place of ours. */
	if (!found || !hooks->owns_qdisc || has_filters(hooks, TC_H_MIN_INGRESS) ||
	    has_filters(hooks, TC_H_MIN_EGRESS))
		return;
	enter(hooks);
	bpf_tc_hook_destroy(&both);
	vrf_switchback_to_initial();
}

static const char *attach(struct antd_hooks *hooks, const int fds[DIRECTIONS])
{
	LIBBPF_OPTS(bpf_link_create_opts, first, .flags = TCX_BEFORE);
	static const enum bpf_attach_type types[] = { TCX_INGRESS, TCX_EGRESS };
	int error = 0;

	enter(hooks);
	for (int i = 0; i < DIRECTIONS && !error && fds[i] >= 0; i++) {
		hooks->links[i] = bpf_link_create(fds[i], hooks->ifindex, types[i], &first);
		error = MIN(hooks->links[i], 0);
	}
	vrf_switchback_to_initial();

	if (error == -EINVAL)
		return attach_filters(hooks, fds);
	return error ? safe_strerror(-error) : NULL;
}

struct antd_hooks *antd_hooks_attach(const struct interface *ifp, int ingress_fd, int egress_fd,
				     char *failure, size_t size)
{
	struct antd_hooks *hooks = XMALLOC(MTYPE_HOOKS, sizeof(*hooks));
	const char *trouble = NULL;

	*hooks = (struct antd_hooks){ ifp->vrf->vrf_id, ifp->ifindex, { -1, -1 } };
	frr_with_privs (&antd_privs) {
		trouble = attach(hooks, (int[]){ ingress_fd, egress_fd });
	}
	if (!trouble)
		return hooks;
	snprintf(failure, size, "cannot attach the BPF program: %s", trouble);
	antd_hooks_detach(hooks);
	return NULL;
}

void antd_hooks_detach(struct antd_hooks *hooks)
{
	for (int i = 0; i < DIRECTIONS; i++)
		if (hooks->links[i] >= 0)
			close(hooks->links[i]);
	if (hooks->has_filters)
		frr_with_privs (&antd_privs) {
			detach_filters(hooks);
		}
	XFREE(MTYPE_HOOKS, hooks);
}
