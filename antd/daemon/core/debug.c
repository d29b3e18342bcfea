// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/command.h"

#include "antd/daemon/core/debug.h"

#include "antd/daemon/core/debug_clippy.c" /* NOLINT(bugprone-suspicious-include) */

struct debug antd_debug_events = { 0, "debug ant-routing events", "Ant routing events" };
struct debug antd_debug_packets = { 0, "debug ant-routing packets", "Ant routing packets" };
struct debug antd_debug_zebra = { 0, "debug ant-routing zebra", "Ant routing zebra" };

/* clang-format off */
DEFPY(debug_ant, debug_ant_cmd,
      "[no] debug ant-routing [{events$events|packets$packets|zebra$zebra}]",
      NO_STR
      DEBUG_STR
      "Ant routing\n"
      "Interfaces, neighbors and refusals\n"
      "Each packet sent or received\n"
      "Routes and nexthop groups\n")
/* clang-format on */
{
	uint32_t mode = DEBUG_NODE2MODE(vty->node);
	bool all = !events && !packets && !zebra;

	if (all || events)
		DEBUG_MODE_SET(&antd_debug_events, mode, !no);
	if (all || packets)
		DEBUG_MODE_SET(&antd_debug_packets, mode, !no);
	if (all || zebra)
		DEBUG_MODE_SET(&antd_debug_zebra, mode, !no);
	return CMD_SUCCESS;
}

/* clang-format off */
DEFUN_NOSH(show_debugging_ant, show_debugging_ant_cmd,
	   "show debugging [ant-routing]",
	   SHOW_STR
	   DEBUG_STR
	   "Ant routing\n")
/* clang-format on */
{
	vty_out(vty, "Ant routing debugging status:\n");
	cmd_show_lib_debugs(vty);
	return CMD_SUCCESS;
}

void antd_debug_init(void)
{
	debug_install(&antd_debug_events);
	debug_install(&antd_debug_packets);
	debug_install(&antd_debug_zebra);

	install_element(ENABLE_NODE, &debug_ant_cmd);
	install_element(CONFIG_NODE, &debug_ant_cmd);
	install_element(ENABLE_NODE, &show_debugging_ant_cmd);
}
