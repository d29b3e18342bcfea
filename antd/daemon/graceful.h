// SPDX-License-Identifier: GPL-2.0-or-later
/* The command for a graceful restart: antd tells the network, awaits its answer, and exits. */
#ifndef ANTD_DAEMON_GRACEFUL_H
#define ANTD_DAEMON_GRACEFUL_H

#include <stdbool.h>

/*
 * Call this on a signal to stop. It returns true if a graceful restart is waiting for the
 * neighbours' answers, in which case antd will soon exit by itself.
 */
bool antd_graceful_defers_exit(void);
void antd_graceful_init(void);

#endif
