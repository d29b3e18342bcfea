// SPDX-License-Identifier: GPL-2.0-or-later
/* The command for a graceful restart: antd tells the network, awaits its answer, and exits. */
#ifndef ANTD_DAEMON_GRACEFUL_H
#define ANTD_DAEMON_GRACEFUL_H

#include <stdbool.h>

/* On a signal to stop. True if the answer is awaited: antd then exits by itself, and soon. */
bool antd_graceful_defers_exit(void);
void antd_graceful_init(void);

#endif
