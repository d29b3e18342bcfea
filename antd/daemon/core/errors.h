// SPDX-License-Identifier: GPL-2.0-or-later
/* antd's error codes. */
#ifndef ANTD_DAEMON_CORE_ERRORS_H
#define ANTD_DAEMON_CORE_ERRORS_H

#include "lib/ferr.h"

enum antd_error {
	EC_ANT_SOCKET = ANT_FERR_START,
	EC_ANT_PACKET,
	EC_ANT_LIMIT,
	EC_ANT_DUPLICATE_ID,
	EC_ANT_INSTALL,
	EC_ANT_HEALTH,
	EC_ANT_RESTART,
	EC_ANT_LAST = EC_ANT_RESTART,
};

/* Logs at most one message of a code in ten seconds, and says how many it left out. */
void antd_warn_limited(enum antd_error code, const char *format, ...) PRINTFRR(2, 3);

void antd_errors_init(void);

#endif
