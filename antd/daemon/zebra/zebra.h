// SPDX-License-Identifier: GPL-2.0-or-later
/* The connection to zebra. */
#ifndef ANTD_DAEMON_ZEBRA_ZEBRA_H
#define ANTD_DAEMON_ZEBRA_ZEBRA_H

#include "lib/vrf.h"
#include "lib/zclient.h"

extern struct zclient *antd_zclient;

static inline bool antd_zebra_is_connected(void)
{
	return antd_zclient->sock >= 0;
}

void antd_zebra_register_vrf(const struct vrf *vrf);
void antd_zebra_disconnect(void);

void antd_zebra_init(void);
void antd_zebra_terminate(void);

#endif
