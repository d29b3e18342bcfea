// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/command.h"

#include "antd/daemon/cli/cli.h"

const struct frr_yang_module_info frr_antd_cli_info = {
	.name = "frr-antd",
	.ignore_cfg_cbs = true,
	.nodes = { { .xpath = NULL } },
};

static struct cmd_node ant_node = {
	.name = "ant-routing",
	.node = ANT_NODE,
	.parent_node = CONFIG_NODE,
	.prompt = "%s(config-router)# ",
};

void ant_cli_init(void)
{
	install_node(&ant_node);
	install_default(ANT_NODE);
}
