// SPDX-License-Identifier: GPL-2.0-or-later
/* router ant-routing, and clear ant-routing. */
#include <zebra.h>

#include "lib/vrf.h"

#include "antd/daemon/cli/edit.h"

#include "antd/daemon/cli/router_clippy.c" /* NOLINT(bugprone-suspicious-include) */

static struct cmd_node ant_node = {
	.name = "ant-routing",
	.node = ANT_NODE,
	.parent_node = CONFIG_NODE,
	.prompt = "%s(config-router)# ",
};

/* False, after saying so, for a name that cannot be quoted in an XPath. */
static bool instance_xpath(struct vty *vty, char xpath[XPATH_MAXLEN], const char *vrf_name)
{
	if (vrf_name && (strlen(vrf_name) > VRF_NAMSIZ || strpbrk(vrf_name, "'/"))) {
		vty_out(vty, "%% A VRF name has at most %d characters, and no ' or /\n",
			VRF_NAMSIZ);
		return false;
	}
	snprintf(xpath, XPATH_MAXLEN, ANTD_INSTANCE_XPATH "[vrf='%s']",
		 vrf_name ? vrf_name : VRF_DEFAULT_NAME);
	return true;
}

/* clang-format off */
DEFPY_YANG_NOSH(router_ant, router_ant_cmd,
		"router ant-routing [vrf NAME]",
		ROUTER_STR
		ANT_STR
		VRF_CMD_HELP_STR)
/* clang-format on */
{
	char xpath[XPATH_MAXLEN];
	int result;

	if (!instance_xpath(vty, xpath, vrf))
		return CMD_WARNING_CONFIG_FAILED;
	result = ant_cli_toggle(vty, xpath, false);
	if (result == CMD_SUCCESS)
		VTY_PUSH_XPATH(ANT_NODE, xpath);
	return result;
}

/* clang-format off */
DEFPY_YANG(no_router_ant, no_router_ant_cmd,
	   "no router ant-routing [vrf NAME]",
	   NO_STR
	   ROUTER_STR
	   ANT_STR
	   VRF_CMD_HELP_STR)
/* clang-format on */
{
	char xpath[XPATH_MAXLEN];

	if (!instance_xpath(vty, xpath, vrf))
		return CMD_WARNING_CONFIG_FAILED;
	ant_cli_queue(vty, xpath, NULL);
	return nb_cli_apply_changes_clear_pending(vty, NULL);
}

/* clang-format off */
DEFPY_YANG(ant_router_id, ant_router_id_cmd,
	   "[no] router-id ![A.B.C.D$id]",
	   NO_STR
	   "This router's id; zebra's by default\n"
	   "Unique in the network\n")
/* clang-format on */
{
	if (!no && id.s_addr == INADDR_ANY) {
		vty_out(vty, "%% The router id must not be 0.0.0.0\n");
		return CMD_WARNING_CONFIG_FAILED;
	}
	return ant_cli_edit(vty, "./router-id", no, id_str);
}

/* clang-format off */
DEFPY_YANG(ant_drain, ant_drain_cmd,
	   "[no] <drain$drain|shutdown>",
	   NO_STR
	   "Carry transit traffic only where there is no other way\n"
	   "Drain, then stop the protocol\n")
/* clang-format on */
{
	return ant_cli_edit(vty, drain ? "./drain" : "./shutdown", no, "true");
}

/* clang-format off */
DEFPY_YANG(ant_load_sharing, ant_load_sharing_cmd,
	   "[no] load-sharing ![<per-flow|per-packet|per-host>$unit]",
	   NO_STR
	   "What the weights share out\n"
	   "All packets of a flow take the same next hop (default)\n"
	   "Spread them over next hops that are close in delay\n"
	   "As per flow, and all flows of a client take the same uplink or gateway\n")
/* clang-format on */
{
	return ant_cli_edit(vty, "./load-sharing", no, unit);
}

/* clang-format off */
DEFPY_YANG(ant_role, ant_role_cmd,
	   "[no] role small",
	   NO_STR
	   "This router's part in the network\n"
	   "Keep a default route and what is sought through this router, and nothing else\n")
/* clang-format on */
{
	return ant_cli_edit(vty, "./role/small", no, "true");
}

/* clang-format off */
DEFPY_YANG(clear_ant, clear_ant_cmd,
	   "clear ant-routing [vrf NAME] <neighbor$neighbor|pheromone$pheromone|statistics>",
	   CLEAR_STR
	   ANT_STR
	   VRF_CMD_HELP_STR
	   "Drop every adjacency\n"
	   "Forget what the ants have learned\n"
	   "Zero the counters\n")
/* clang-format on */
{
	if (vrf)
		nb_cli_rpc_enqueue(vty, "vrf", vrf);
	nb_cli_rpc_enqueue(vty, "what", neighbor ? neighbor : pheromone ? pheromone : "statistics");
	return nb_cli_rpc(vty, "/frr-antd:clear", NULL);
}

static void write_router(struct vty *vty, const struct lyd_node *node, bool defaults)
{
	const char *vrf_name = yang_dnode_get_string(node, "vrf");

	vty_out(vty, "!\nrouter ant-routing");
	if (!strmatch(vrf_name, VRF_DEFAULT_NAME))
		vty_out(vty, " vrf %s", vrf_name);
	vty_out(vty, "\n");
}

static void write_exit(struct vty *vty, const struct lyd_node *node)
{
	vty_out(vty, "exit\n");
}

static void write_leaf(struct vty *vty, const struct lyd_node *node, bool defaults)
{
	ant_cli_write_leaf(vty, "", node);
}

static void write_role(struct vty *vty, const struct lyd_node *node, bool defaults)
{
	ant_cli_write_leaf(vty, "role ", node);
}

void ant_cli_router_init(void)
{
	install_node(&ant_node);
	install_default(ANT_NODE);
	install_element(CONFIG_NODE, &router_ant_cmd);
	install_element(CONFIG_NODE, &no_router_ant_cmd);
	install_element(ANT_NODE, &ant_router_id_cmd);
	install_element(ANT_NODE, &ant_drain_cmd);
	install_element(ANT_NODE, &ant_load_sharing_cmd);
	install_element(ANT_NODE, &ant_role_cmd);
	install_element(ENABLE_NODE, &clear_ant_cmd);

	ant_cli_writer(ANTD_INSTANCE_XPATH, write_router);
	nb_node_find(ANTD_INSTANCE_XPATH)->cbs.cli_show_end = write_exit;
	ant_cli_writer(ANTD_INSTANCE_XPATH "/router-id", write_leaf);
	ant_cli_writer(ANTD_INSTANCE_XPATH "/load-sharing", write_leaf);
	ant_cli_writer(ANTD_INSTANCE_XPATH "/drain", write_leaf);
	ant_cli_writer(ANTD_INSTANCE_XPATH "/shutdown", write_leaf);
	ant_cli_writer(ANTD_INSTANCE_XPATH "/distance", write_leaf);
	ant_cli_writer(ANTD_INSTANCE_XPATH "/network", write_leaf);
	ant_cli_writer(ANTD_INSTANCE_XPATH "/on-demand", write_leaf);
	ant_cli_writer(ANTD_INSTANCE_XPATH "/summary-address", write_leaf);
	ant_cli_writer(ANTD_INSTANCE_XPATH "/role/small", write_role);
}
