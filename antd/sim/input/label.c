// SPDX-License-Identifier: GPL-2.0-or-later
/* Names for nodes, made of the free text with which a file labels them. */
#include <stdio.h>
#include <string.h>

#include "antd/sim/input/draft.h"

/* Cuts the label between two characters, so that the suffix fits after it. */
static void make_name(char name[SIM_MAX_NAME + 1], const char *label, const char *suffix)
{
	size_t length = strnlen(label, SIM_MAX_NAME - strlen(suffix));

	while (length && (label[length] & 0xc0) == 0x80)
		length--;
	snprintf(name, SIM_MAX_NAME + 1, "%.*s%s", (int)length, label, suffix);
	sim_blank_invisibles(name);
	for (char *at = name; *at; at++)
		if ((unsigned char)*at < ' ')
			*at = ' ';
}

static void choose_name(const struct sim_topology *topology, uint32_t node, const char *label,
			char name[SIM_MAX_NAME + 1])
{
	char suffix[16] = "";

	for (uint32_t number = node;; number++) {
		uint32_t owner;

		make_name(name, label, suffix);
		owner = sim_topology_node_named(topology, name);
		if (owner == SIM_NONE || owner == node)
			return;
		snprintf(suffix, sizeof(suffix), "_%u", number);
	}
}

bool sim_draft_new_node(struct sim_draft *draft, const char *label, struct sim_error *error)
{
	char name[SIM_MAX_NAME + 1];
	uint32_t node;

	choose_name(draft->topology, draft->topology->node_count, label, name);
	return sim_draft_node(draft, name, &node, error);
}

void sim_draft_label(struct sim_draft *draft, uint32_t node, const char *label)
{
	char name[SIM_MAX_NAME + 1];

	choose_name(draft->topology, node, label, name);
	if (*name)
		sim_topology_rename(draft->topology, node, name);
}
