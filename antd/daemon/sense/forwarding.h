// SPDX-License-Identifier: GPL-2.0-or-later
/* The kernel's settings that decide whether it forwards: its sysctls and its firewall. */
#ifndef ANTD_DAEMON_SENSE_FORWARDING_H
#define ANTD_DAEMON_SENSE_FORWARDING_H

#include "antd/daemon/core/interface.h"

void antd_forwarding_start(struct antd_instance *instance);
void antd_forwarding_stop(struct antd_instance *instance);
/* Reads the sysctls into the link's configuration. True if that changed it. */
bool antd_forwarding_update(struct antd_interface *link);
DECLARE_HOOK(antd_forwarding_changed, (struct interface * ifp), (ifp));

/* Whether nftables has a fast path, which takes packets past the hooks of stacked devices. */
bool antd_forwarding_has_flowtable(struct antd_instance *instance);

/* The engine's callback. */
bool antd_forwarding_read(void *arg, enum ant_family family, struct ant_forwarded *forwarded);

#endif
