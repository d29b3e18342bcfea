// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * antd's own tree of qdiscs and classes on an interface:
 *
 *   htb a7d:                         what has no class, such as a hello, passes at once
 *     one class for each neighbour   its rate
 *       real-time, thin and bulk     each is sure of a share, and has a short queue
 *
 * zebra's messages for tc have no leaf qdiscs, no priorities and no counters, so netlink is used.
 */
#ifndef ANTD_DAEMON_STEER_HTB_H
#define ANTD_DAEMON_STEER_HTB_H

#include "lib/if.h"

#include "antd/engine/engine.h"

struct mnl_socket;

/* Those that return an int return 0 or an errno. The first gives EEXIST for an operator's qdisc. */
int antd_htb_create(struct mnl_socket *netlink, ifindex_t ifindex);
/* Does nothing to a qdisc that is not antd's. */
void antd_htb_delete(struct mnl_socket *netlink, ifindex_t ifindex);

/* One neighbour's part of the tree. */
struct antd_htb_branch {
	ifindex_t ifindex;
	uint32_t place, mtu;
	/* The rest is htb.c's, and is zero until the branch is in the kernel. */
	uint32_t limit;
	bool booked, has_cake;
};

int antd_htb_set(struct mnl_socket *netlink, struct antd_htb_branch *branch,
		 const struct ant_pace *pace);
void antd_htb_prune(struct mnl_socket *netlink, const struct antd_htb_branch *branch);
/* What has left it. The backlog is read only if the line is booked. */
bool antd_htb_count(struct mnl_socket *netlink, const struct antd_htb_branch *branch,
		    struct ant_counts *counts);

#endif
