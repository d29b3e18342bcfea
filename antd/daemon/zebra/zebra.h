// SPDX-License-Identifier: GPL-2.0-or-later
/* Connects to zebra, and hands each of its messages to the part that it concerns. */
#ifndef ANTD_DAEMON_ZEBRA_ZEBRA_H
#define ANTD_DAEMON_ZEBRA_ZEBRA_H

#include "lib/hook.h"
#include "lib/vrf.h"

struct antd_instance;
struct zapi_route;

DECLARE_HOOK(antd_default_hops, (struct antd_instance * instance, const struct zapi_route *route),
	     (instance, route));
DECLARE_HOOK(antd_router_id_changed, (vrf_id_t vrf_id, struct in_addr id), (vrf_id, id));
DECLARE_HOOK(antd_address_changed, (struct interface * ifp), (ifp));

void antd_zebra_register_vrf(const struct vrf *vrf);

void antd_zebra_init(void);
void antd_zebra_terminate(void);

#endif
