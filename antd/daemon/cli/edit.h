// SPDX-License-Identifier: GPL-2.0-or-later
/* What the configuration commands share. */
#ifndef ANTD_DAEMON_CLI_EDIT_H
#define ANTD_DAEMON_CLI_EDIT_H

#include "lib/command.h"
#include "lib/northbound_cli.h"
#include "lib/sockunion.h"

#include "antd/daemon/core/xpaths.h"

#define ANT_STR "Ant routing\n"

/* Queues a change that sets the node to `value`, or removes it if that is NULL. */
void ant_cli_queue(struct vty *vty, const char *xpath, const char *value);
/* Applies one such change; `no` removes the node too. */
int ant_cli_edit(struct vty *vty, const char *xpath, bool no, const char *value);
/* Creates or, with `no`, removes a list entry or the like. */
int ant_cli_toggle(struct vty *vty, const char *xpath, bool no);
bool ant_cli_is_unicast(const union sockunion *address);

/* Writes a leaf as its name and value, or a boolean as its name alone, after `prefix`. */
void ant_cli_write_leaf(struct vty *vty, const char *prefix, const struct lyd_node *node);
/* Makes `show` write the node at `xpath` in the running configuration. */
void ant_cli_writer(const char *xpath,
		    void (*show)(struct vty *vty, const struct lyd_node *node, bool defaults));

void ant_cli_router_init(void);
void ant_cli_policy_init(void);
void ant_cli_parameters_init(void);
void ant_cli_interface_init(void);

#endif
