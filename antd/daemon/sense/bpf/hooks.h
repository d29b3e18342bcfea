// SPDX-License-Identifier: GPL-2.0-or-later
/* Hangs a pair of BPF programs on an interface, ahead of the operator's tc filters. */
#ifndef ANTD_DAEMON_SENSE_BPF_HOOKS_H
#define ANTD_DAEMON_SENSE_BPF_HOOKS_H

#include "lib/if.h"

/* `egress_fd` may be -1. Fails with NULL, and says why in `failure`. */
struct antd_hooks *antd_hooks_attach(const struct interface *ifp, int ingress_fd, int egress_fd,
				     char *failure, size_t size);
void antd_hooks_detach(struct antd_hooks *hooks);

#endif
