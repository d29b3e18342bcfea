// SPDX-License-Identifier: GPL-2.0-or-later
/* One qdisc or class, as its netlink message describes it. */
#ifndef ANTD_DAEMON_SENSE_QUEUE_H
#define ANTD_DAEMON_SENSE_QUEUE_H

#include <linux/pkt_sched.h>

#include "antd/daemon/core/netlink.h"

#define ANTD_UNLIMITED UINT64_MAX

enum antd_queue_layout {
	ANTD_QUEUE_PLAIN,    /* nothing can hang under it */
	ANTD_QUEUE_ABSENT,   /* noqueue */
	ANTD_QUEUE_WRAPPER,  /* one qdisc can */
	ANTD_QUEUE_CLASSFUL, /* filters pick a class */
	ANTD_QUEUE_SPREAD,   /* a hash does */
	ANTD_QUEUE_CLASS,
};

struct antd_queue {
	enum antd_queue_layout layout;
	uint32_t id;
	uint32_t parent;	/* TC_H_ROOT only for the root qdisc */
	uint32_t leaf;		/* of a class: the qdisc that the operator hung under it, or 0 */
	uint32_t default_class; /* or 0 */

	uint64_t limit; /* bit/s */
	bool at_limit;	/* true if it does not say */
	bool delays;	/* on purpose */
	double delay;	/* seconds, at most */

	uint64_t bytes;
	uint32_t backlog, drops;
};

/* Under the kernel's own mq, which has no handle, there are only the kernel's own qdiscs. */
static inline bool antd_queue_has_classes(const struct antd_queue *queue)
{
	return TC_H_MAJ(queue->id) &&
	       (queue->layout == ANTD_QUEUE_CLASSFUL || queue->layout == ANTD_QUEUE_SPREAD);
}

/* False for what adds nothing to its parent: a default qdisc, a flow's queue, an ingress hook. */
bool antd_queue_parse(const struct nlmsghdr *message, struct antd_queue *queue);

#endif
