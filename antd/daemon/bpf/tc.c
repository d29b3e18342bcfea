// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From Linux 6.6 the programs hang on tcx, which needs no qdisc. Before, they are clsact filters.
 */
#include <zebra.h>

#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <linux/pkt_sched.h>

#include "lib/frrstr.h"

#include "antd/daemon/bpf/tc.h"
#include "antd/daemon/core/antd.h"
#include "antd/daemon/core/netlink.h"

/* Older headers lack these. */
#define TCX_INGRESS 46
#define TCX_BEFORE (1U << 3)
#define TCX_MOST_PROGRAMS 64

/* antd's filter must run first, because no filter runs after one that has matched. */
#define FILTER_PRIORITY 1
#define FILTER_HANDLE 0x616e74 /* "ant" */

static enum bpf_attach_type tcx_type(enum antd_direction direction)
{
	return TCX_INGRESS + direction;
}

static struct bpf_tc_hook clsact(const struct antd_tc *tc, enum antd_direction direction)
{
	static const enum bpf_tc_attach_point points[] = {
		[ANTD_INGRESS] = BPF_TC_INGRESS,
		[ANTD_EGRESS] = BPF_TC_EGRESS,
		[ANTD_DIRECTIONS] = BPF_TC_INGRESS | BPF_TC_EGRESS,
	};
	LIBBPF_OPTS(bpf_tc_hook, hook, .ifindex = tc->ifindex, .attach_point = points[direction]);

	return hook;
}

static int open_if_antds(uint32_t id)
{
	struct bpf_prog_info info = {};
	uint32_t size = sizeof(info);
	int fd = bpf_prog_get_fd_by_id(id);

	if (fd < 0 ||
	    (!bpf_obj_get_info_by_fd(fd, &info, &size) && frrstr_startswith(info.name, "antd_")))
		return MAX(fd, -1);
	close(fd);
	return -1;
}

static int find(const struct antd_tc *tc, enum antd_direction direction, bool *has_tcx)
{
	LIBBPF_OPTS(bpf_tc_opts, filter, .handle = FILTER_HANDLE, .priority = FILTER_PRIORITY);
	struct bpf_tc_hook hook = clsact(tc, direction);
	uint32_t ids[TCX_MOST_PROGRAMS], count = array_size(ids), flags;
	int error = bpf_prog_query(tc->ifindex, tcx_type(direction), 0, &flags, ids, &count);
	int fd = -1;

	*has_tcx = error != -EINVAL;
	if (!*has_tcx)
		return bpf_tc_query(&hook, &filter) ? -1 : open_if_antds(filter.prog_id);
	for (uint32_t i = 0; !error && i < count && fd < 0; i++)
		fd = open_if_antds(ids[i]);
	return fd;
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

static bool exists(const struct antd_tc *tc, uint16_t type, uint16_t flags, uint32_t parent,
		   const char *kind)
{
	struct mnl_socket *netlink = antd_netlink_open(tc->vrf_id, 0);
	struct tcmsg request = { .tcm_ifindex = tc->ifindex, .tcm_parent = parent };
	struct inquiry inquiry = { kind };

	/* Opening the socket has left the VRF's namespace. */
	vrf_switch_to_netns(tc->vrf_id);
	antd_netlink_ask(netlink, type, flags, &request, sizeof(request), on_answer, &inquiry);
	antd_netlink_close(&netlink);
	return inquiry.found;
}

static bool has_filters(const struct antd_tc *tc, uint32_t direction)
{
	return exists(tc, RTM_GETTFILTER, NLM_F_DUMP, TC_H_MAKE(TC_H_CLSACT, direction), NULL);
}

static const char *attach_filter(struct antd_tc *tc, enum antd_direction direction, int program,
				 bool replacing)
{
	LIBBPF_OPTS(bpf_tc_opts, filter, .prog_fd = program, .flags = BPF_TC_F_REPLACE,
		    .handle = FILTER_HANDLE, .priority = FILTER_PRIORITY);
	struct bpf_tc_hook hook = clsact(tc, direction), both = clsact(tc, ANTD_DIRECTIONS);
	int error;

	/* An ingress qdisc would accept both filters, and run both on arriving packets. */
	if (exists(tc, RTM_GETQDISC, NLM_F_ECHO, TC_H_CLSACT, "ingress"))
		return "before Linux 6.6 its ingress qdisc must be a clsact";
	/* If an earlier run left its filters, it probably made the qdisc too. */
	tc->owns_qdisc |= replacing || !bpf_tc_hook_create(&both);
	error = bpf_tc_attach(&hook, &filter);
	if (error == -EINVAL && !tc->owns_qdisc)
		return "before Linux 6.6 its tc filters must leave priority 1 free";
	return error ? safe_strerror(-error) : NULL;
}

static void detach_filter(const struct antd_tc *tc, enum antd_direction direction)
{
	LIBBPF_OPTS(bpf_tc_opts, filter, .handle = FILTER_HANDLE, .priority = FILTER_PRIORITY);
	struct bpf_tc_hook hook = clsact(tc, direction), both = clsact(tc, ANTD_DIRECTIONS);

	if (!bpf_tc_detach(&hook, &filter) && tc->owns_qdisc &&
	    !has_filters(tc, TC_H_MIN_INGRESS) && !has_filters(tc, TC_H_MIN_EGRESS))
		bpf_tc_hook_destroy(&both);
}

static const char *attach(struct antd_tc *tc, enum antd_direction direction, int program)
{
	LIBBPF_OPTS(bpf_prog_attach_opts, options, .flags = TCX_BEFORE);
	bool has_tcx;
	int old = find(tc, direction, &has_tcx), error;
	const char *trouble;

	if (old >= 0) {
		options.flags = BPF_F_REPLACE;
		options.replace_prog_fd = old;
	}
	if (has_tcx) {
		error = bpf_prog_attach_opts(program, tc->ifindex, tcx_type(direction), &options);
		trouble = error && error != -EEXIST ? safe_strerror(-error) : NULL;
	} else {
		trouble = attach_filter(tc, direction, program, old >= 0);
	}
	if (old >= 0)
		close(old);
	return trouble;
}

static void detach(const struct antd_tc *tc, enum antd_direction direction)
{
	bool has_tcx;
	int old = find(tc, direction, &has_tcx);

	if (old < 0)
		return;
	if (has_tcx)
		bpf_prog_detach2(old, tc->ifindex, tcx_type(direction));
	else
		detach_filter(tc, direction);
	close(old);
}

/*
 * libbpf works in the thread's network namespace, so the thread must enter the VRF's. In any other,
 * the same ifindex would name a different interface.
 */
static bool enter(const struct antd_tc *tc)
{
	struct vrf *vrf = vrf_lookup_by_id(tc->vrf_id);

	return !vrf_is_backend_netns() ||
	       (vrf && vrf_is_enabled(vrf) && vrf_switch_to_netns(tc->vrf_id) >= 0);
}

int antd_tc_find(const struct antd_tc *tc, enum antd_direction direction)
{
	bool has_tcx;
	int fd = -1;

	frr_with_privs (&antd_privs) {
		if (enter(tc))
			fd = find(tc, direction, &has_tcx);
		vrf_switchback_to_initial();
	}
	return fd;
}

const char *antd_tc_attach(struct antd_tc *tc, enum antd_direction direction, int program)
{
	const char *trouble = "its namespace is gone";

	frr_with_privs (&antd_privs) {
		if (enter(tc))
			trouble = attach(tc, direction, program);
		vrf_switchback_to_initial();
	}
	return trouble;
}

void antd_tc_detach(struct antd_tc *tc, enum antd_direction direction)
{
	frr_with_privs (&antd_privs) {
		if (enter(tc))
			detach(tc, direction);
		vrf_switchback_to_initial();
	}
}
