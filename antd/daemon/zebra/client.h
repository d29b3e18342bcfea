// SPDX-License-Identifier: GPL-2.0-or-later
/* The connection to zebra, for those that send over it. zebra.c opens it and hears the answers. */
#ifndef ANTD_DAEMON_ZEBRA_CLIENT_H
#define ANTD_DAEMON_ZEBRA_CLIENT_H

#include "lib/zclient.h"

extern struct zclient *antd_zclient;

static inline bool antd_zebra_is_connected(void)
{
	return antd_zclient->sock >= 0;
}

void antd_zebra_disconnect(void);

/* The daemon is about to exit for a graceful restart, so it must remove no route or group. */
void antd_zebra_keep_routes(void);
bool antd_zebra_keeps_routes(void);

#endif
