// SPDX-License-Identifier: GPL-2.0-or-later
/* `algorithm`, and a command for each of the engine's parameters. */
#include <zebra.h>

#include "antd/daemon/cli/edit.h"

/* The value is the last word, in full where it is a keyword. */
static int edit(struct vty *vty, const char *xpath, int argc, struct cmd_token *argv[])
{
	const struct cmd_token *last = argv[argc - 1];

	return ant_cli_edit(vty, xpath, strmatch(argv[0]->text, "no"),
			    last->type == WORD_TKN ? last->text : last->arg);
}

static int edit_switch(struct vty *vty, const char *xpath, int argc, struct cmd_token *argv[])
{
	return ant_cli_edit(vty, xpath, strmatch(argv[0]->text, "no"),
			    strmatch(argv[argc - 1]->text, "on") ? "true" : "false");
}

static void write_parameter(struct vty *vty, const char *command, const struct lyd_node *node)
{
	const char *value = lyd_get_value(node);

	if (strmatch(value, "true") || strmatch(value, "false"))
		value = yang_dnode_get_bool(node, NULL) ? "on" : "off";
	vty_out(vty, " %s %s\n", command, value);
}

#define PARAMETER(name, editor, xpath, command, values, help)                                      \
	DEFUN_YANG(name, name##_cmd, "[no] " command " ![" values "]", NO_STR help)                \
	{                                                                                          \
		return editor(vty, "./" xpath, argc, argv);                                        \
	}                                                                                          \
	static void name##_write(struct vty *vty, const struct lyd_node *node, bool defaults)      \
	{                                                                                          \
		write_parameter(vty, command, node);                                               \
	}
/* parameters.py writes this list from frr-antd.yang. */
#include "antd/daemon/cli/parameters.def"
#undef PARAMETER

void ant_cli_parameters_init(void)
{
#define PARAMETER(name, editor, xpath, command, values, help)                                      \
	install_element(ANT_NODE, &name##_cmd);                                                    \
	ant_cli_writer(ANTD_INSTANCE_XPATH "/" xpath, name##_write);
#include "antd/daemon/cli/parameters.def" /* NOLINT(readability-duplicate-include) */
#undef PARAMETER
}
