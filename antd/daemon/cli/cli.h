// SPDX-License-Identifier: GPL-2.0-or-later
/* What mgmtd links from antd: the configuration commands. */
#ifndef ANTD_DAEMON_CLI_CLI_H
#define ANTD_DAEMON_CLI_CLI_H

#include "lib/northbound.h"

extern const struct frr_yang_module_info frr_antd_cli_info;

void ant_cli_init(void);

#endif
