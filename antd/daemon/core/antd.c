// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/core/antd.h"

DEFINE_MGROUP(ANTD, "antd");

struct event_loop *master;

static zebra_capabilities_t capabilities[] = {
	ZCAP_BIND,	   /* the UDP port */
	ZCAP_NET_RAW,	   /* the packet sampler */
	ZCAP_SYS_ADMIN,	   /* namespace VRFs, and loading BPF */
	ZCAP_NET_ADMIN,	   /* tc hooks, ARP entries, the punt device, WireGuard peers */
	ZCAP_DAC_OVERRIDE, /* /dev/net/tun, which is root's where no udev runs */
};

struct zebra_privs_t antd_privs = {
#if defined(FRR_USER) && defined(FRR_GROUP)
	.user = FRR_USER,
	.group = FRR_GROUP,
#endif
#ifdef VTY_GROUP
	.vty_group = VTY_GROUP,
#endif
	.caps_p = capabilities,
	.cap_num_p = array_size(capabilities),
};
