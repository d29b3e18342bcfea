// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/libfrr.h"
#include "lib/version.h"

static struct frr_daemon_info antd_di;

FRR_DAEMON_INFO(antd, ANT, .vty_port = ANT_VTY_PORT, .proghelp = "Ant routing daemon.");

int main(int argc, char **argv)
{
	frr_preinit(&antd_di, argc, argv);
	frr_help_exit(1);
}
