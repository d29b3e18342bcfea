// SPDX-License-Identifier: GPL-2.0-or-later
/* Gives a link the keys of its key chain. */
#ifndef ANTD_DAEMON_NET_KEYS_H
#define ANTD_DAEMON_NET_KEYS_H

#include "antd/daemon/core/interface.h"

/* Loads them now, and again each second for their lifetimes. */
void antd_keys_load(struct antd_interface *link);
void antd_keys_stop(struct antd_interface *link);
void antd_keys_reload_all(void);

#endif
