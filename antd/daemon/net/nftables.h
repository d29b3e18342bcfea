// SPDX-License-Identifier: GPL-2.0-or-later
/* Hands commands to nftables. */
#ifndef ANTD_DAEMON_NET_NFTABLES_H
#define ANTD_DAEMON_NET_NFTABLES_H

#include "lib/vrf.h"

/* In one transaction. Fails with false, and says why in `failure`. */
bool antd_nftables_run(vrf_id_t vrf_id, const char *commands, char *failure, size_t size);

#endif
