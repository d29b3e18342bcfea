// SPDX-License-Identifier: GPL-2.0-or-later
/* ant-routing ..., under an interface. */
#include <zebra.h>

#include "antd/daemon/cli/edit.h"

#include "antd/daemon/cli/interface_clippy.c" /* NOLINT(bugprone-suspicious-include) */

#define XPATH "./frr-antd:ant-routing/"

/* clang-format off */
DEFPY_YANG(ant_interface_switch, ant_interface_switch_cmd,
	   "[no] ant-routing <enable$name|passive$name|shape$name|drain$name|shutdown$name>",
	   NO_STR
	   ANT_STR
	   "Find neighbors on this interface and announce its subnets\n"
	   "Announce the subnets, but send and accept no packets\n"
	   "Keep a shaper just under what the link carries, so that its queue stays short\n"
	   "Carry traffic only where there is no other way\n"
	   "Drain, then stop the protocol on this interface\n")
/* clang-format on */
{
	char xpath[XPATH_MAXLEN];

	snprintf(xpath, sizeof(xpath), XPATH "%s", name);
	return ant_cli_edit(vty, xpath, no, "true");
}

/* clang-format off */
DEFPY_YANG(ant_interface_cost, ant_interface_cost_cmd,
	   "[no] ant-routing cost ![(0-10000000)$cost]",
	   NO_STR
	   ANT_STR
	   "Delay added to the one that is measured\n"
	   "Microseconds (default 0)\n")
/* clang-format on */
{
	return ant_cli_edit(vty, XPATH "cost", no, cost_str);
}

/* clang-format off */
DEFPY_YANG(ant_interface_bandwidth, ant_interface_bandwidth_cmd,
	   "[no] ant-routing bandwidth ![(1-4294967295)$rate]",
	   NO_STR
	   ANT_STR
	   "Rate of the link, in place of zebra's bandwidth, the shaper's and the device's\n"
	   "Kilobits per second\n")
/* clang-format on */
{
	return ant_cli_edit(vty, XPATH "bandwidth", no, rate_str);
}

/* clang-format off */
DEFPY_YANG(ant_interface_transport, ant_interface_transport_cmd,
	   "[no] ant-routing transport ![<ipv4$family|ipv6$family>]",
	   NO_STR
	   ANT_STR
	   "Family of the protocol's own packets; chosen from the addresses by default\n"
	   "IPv4\n"
	   "IPv6\n")
/* clang-format on */
{
	return ant_cli_edit(vty, XPATH "transport", no, family);
}

/* clang-format off */
DEFPY_YANG(ant_interface_neighbor, ant_interface_neighbor_cmd,
	   "[no] ant-routing neighbor <A.B.C.D|X:X::X:X>$address",
	   NO_STR
	   ANT_STR
	   "Greet this router by unicast, where multicast does not reach it\n"
	   "Its IPv4 address\n"
	   "Its IPv6 address\n")
/* clang-format on */
{
	char xpath[XPATH_MAXLEN];

	if (!no && !ant_cli_is_unicast(address)) {
		vty_out(vty, "%% A neighbor needs a unicast address\n");
		return CMD_WARNING_CONFIG_FAILED;
	}
	snprintfrr(xpath, sizeof(xpath), XPATH "neighbor[.='%pSU']", address);
	return ant_cli_toggle(vty, xpath, no);
}

/* clang-format off */
DEFPY_YANG(ant_interface_key_chain, ant_interface_key_chain_cmd,
	   "[no] ant-routing authentication key-chain ![KEYCHAIN_NAME$name]",
	   NO_STR
	   ANT_STR
	   "Sign and check every packet with HMAC-SHA-256\n"
	   "With the keys of a key chain\n"
	   "Name of the key chain\n")
/* clang-format on */
{
	return ant_cli_edit(vty, XPATH "key-chain", no, name);
}

/* clang-format off */
DEFPY_YANG(ant_interface_bfd, ant_interface_bfd_cmd,
	   "[no] ant-routing bfd [profile BFDPROF$profile]",
	   NO_STR
	   ANT_STR
	   "Watch each neighbor with BFD\n"
	   "With a profile of bfdd's\n"
	   "Name of the profile\n")
/* clang-format on */
{
	if (no)
		return ant_cli_toggle(vty, XPATH "bfd", true);
	nb_cli_enqueue_change(vty, XPATH "bfd", NB_OP_CREATE, NULL);
	return ant_cli_edit(vty, XPATH "bfd/profile", false, profile);
}

/* clang-format off */
DEFPY_YANG(ant_interface_uplink, ant_interface_uplink_cmd,
	   "[no] ant-routing uplink [metered$metered]",
	   NO_STR
	   ANT_STR
	   "Share traffic with this way out to a provider, which has a default route\n"
	   "Use it only while no other uplink works\n")
/* clang-format on */
{
	if (no)
		return ant_cli_toggle(vty, XPATH "uplink", true);
	nb_cli_enqueue_change(vty, XPATH "uplink", NB_OP_CREATE, NULL);
	return ant_cli_edit(vty, XPATH "uplink/metered", !metered, "true");
}

static void write_uplink(struct vty *vty, const struct lyd_node *node, bool defaults)
{
	vty_out(vty, " ant-routing uplink%s\n",
		yang_dnode_get_bool(node, "metered") ? " metered" : "");
}

static void write_leaf(struct vty *vty, const struct lyd_node *node, bool defaults)
{
	ant_cli_write_leaf(vty, "ant-routing ", node);
}

static void write_key_chain(struct vty *vty, const struct lyd_node *node, bool defaults)
{
	ant_cli_write_leaf(vty, "ant-routing authentication ", node);
}

static void write_bfd(struct vty *vty, const struct lyd_node *node, bool defaults)
{
	if (yang_dnode_exists(node, "profile"))
		ant_cli_write_leaf(vty, "ant-routing bfd ", yang_dnode_get(node, "profile"));
	else
		vty_out(vty, " ant-routing bfd\n");
}

void ant_cli_interface_init(void)
{
	install_element(INTERFACE_NODE, &ant_interface_switch_cmd);
	install_element(INTERFACE_NODE, &ant_interface_cost_cmd);
	install_element(INTERFACE_NODE, &ant_interface_bandwidth_cmd);
	install_element(INTERFACE_NODE, &ant_interface_transport_cmd);
	install_element(INTERFACE_NODE, &ant_interface_neighbor_cmd);
	install_element(INTERFACE_NODE, &ant_interface_key_chain_cmd);
	install_element(INTERFACE_NODE, &ant_interface_bfd_cmd);
	install_element(INTERFACE_NODE, &ant_interface_uplink_cmd);

	for (const struct lysc_node *child =
		     lysc_node_child(nb_node_find(ANTD_INTERFACE_XPATH)->snode);
	     child; child = child->next)
		((struct nb_node *)child->priv)->cbs.cli_show = write_leaf;
	ant_cli_writer(ANTD_INTERFACE_XPATH "/key-chain", write_key_chain);
	ant_cli_writer(ANTD_INTERFACE_XPATH "/bfd", write_bfd);
	ant_cli_writer(ANTD_INTERFACE_XPATH "/uplink", write_uplink);
}
