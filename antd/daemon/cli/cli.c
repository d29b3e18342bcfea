// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/cli/cli.h"
#include "antd/daemon/cli/edit.h"

const struct frr_yang_module_info frr_antd_cli_info = {
	.name = "frr-antd",
	.ignore_cfg_cbs = true,
	.nodes = { { .xpath = NULL } },
};

void ant_cli_queue(struct vty *vty, const char *xpath, const char *value)
{
	nb_cli_enqueue_change(vty, xpath, value ? NB_OP_MODIFY : NB_OP_DESTROY, value);
}

int ant_cli_edit(struct vty *vty, const char *xpath, bool no, const char *value)
{
	ant_cli_queue(vty, xpath, no ? NULL : value);
	return nb_cli_apply_changes(vty, NULL);
}

int ant_cli_toggle(struct vty *vty, const char *xpath, bool no)
{
	nb_cli_enqueue_change(vty, xpath, no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	return nb_cli_apply_changes(vty, NULL);
}

bool ant_cli_is_unicast(const union sockunion *address)
{
	if (sockunion_is_null(address))
		return false;
	if (address->sa.sa_family == AF_INET6)
		return !IN6_IS_ADDR_MULTICAST(&address->sin6.sin6_addr);
	return !IN_MULTICAST(ntohl(address->sin.sin_addr.s_addr)) &&
	       address->sin.sin_addr.s_addr != INADDR_BROADCAST;
}

void ant_cli_write_leaf(struct vty *vty, const char *prefix, const struct lyd_node *node)
{
	const struct lysc_node_leaf *leaf = (const struct lysc_node_leaf *)node->schema;

	if (leaf->type->basetype != LY_TYPE_BOOL)
		vty_out(vty, " %s%s %s\n", prefix, leaf->name, lyd_get_value(node));
	else
		vty_out(vty, " %s%s%s\n", yang_dnode_get_bool(node, NULL) ? "" : "no ", prefix,
			leaf->name);
}

void ant_cli_writer(const char *xpath,
		    void (*show)(struct vty *vty, const struct lyd_node *node, bool defaults))
{
	nb_node_find(xpath)->cbs.cli_show = show;
}

void ant_cli_init(void)
{
	ant_cli_router_init();
	ant_cli_policy_init();
	ant_cli_parameters_init();
	ant_cli_interface_init();
}
