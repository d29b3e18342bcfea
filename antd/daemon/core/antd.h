// SPDX-License-Identifier: GPL-2.0-or-later
/* What every part of the daemon shares. */
#ifndef ANTD_DAEMON_CORE_ANTD_H
#define ANTD_DAEMON_CORE_ANTD_H

#include "lib/frrevent.h"
#include "lib/hook.h"
#include "lib/memory.h"
#include "lib/privs.h"

#include "antd/engine/engine.h"

DECLARE_MGROUP(ANTD);

extern struct event_loop *master;
extern struct zebra_privs_t antd_privs;

uint64_t antd_unguessable(void);
/* Sets the size even beyond net.core.rmem_max, and warns if that is not allowed. */
void antd_set_receive_buffer(int fd, int bytes);

static inline int antd_address_family(enum ant_family family)
{
	return family == ANT_IPV4 ? AF_INET : AF_INET6;
}

static inline struct ipaddr antd_address_of(const struct prefix *prefix)
{
	struct ipaddr address = { .ipa_type = prefix->family == AF_INET ? IPADDR_V4 : IPADDR_V6 };

	memcpy(&address.ip, &prefix->u, prefix_blen(prefix));
	return address;
}

/* The engine's clock. */
static inline ant_time_t antd_now(void)
{
	struct timeval now;

	monotime(&now);
	return now.tv_sec * ANT_SECOND + now.tv_usec;
}

#endif
