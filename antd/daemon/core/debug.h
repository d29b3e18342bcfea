// SPDX-License-Identifier: GPL-2.0-or-later
/* debug ant-routing ... */
#ifndef ANTD_DAEMON_CORE_DEBUG_H
#define ANTD_DAEMON_CORE_DEBUG_H

#include "lib/debug.h"

extern struct debug antd_debug_events, antd_debug_packets, antd_debug_zebra;

void antd_debug_init(void);

#endif
