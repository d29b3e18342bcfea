// SPDX-License-Identifier: GPL-2.0-or-later
/* The connection to zebra. */
#ifndef ANTD_DAEMON_ZEBRA_ZEBRA_H
#define ANTD_DAEMON_ZEBRA_ZEBRA_H

#include "lib/hook.h"
#include "lib/vrf.h"
#include "lib/zclient.h"

DECLARE_HOOK(antd_router_id_changed, (vrf_id_t vrf_id, struct in_addr id), (vrf_id, id));
DECLARE_HOOK(antd_address_changed, (struct interface * ifp), (ifp));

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
