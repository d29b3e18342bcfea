// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Boomerang ants: bare IP headers, from and to this router, that a neighbour's kernel must forward.
 */
#ifndef ANTD_DAEMON_NET_BOOMERANG_H
#define ANTD_DAEMON_NET_BOOMERANG_H

#include "antd/daemon/core/interface.h"

void antd_boomerang_start(struct antd_instance *instance);
void antd_boomerang_stop(struct antd_instance *instance);
/* The engine's callback. */
void antd_boomerang_send(void *arg, uint32_t link_id, const struct ipaddr *neighbor,
			 enum ant_family family);

#endif
