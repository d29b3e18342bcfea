// SPDX-License-Identifier: GPL-2.0-or-later
/* A topology as a file lists it: figures may be missing, and each direction may have its own. */
#ifndef ANTD_SIM_INPUT_DRAFT_H
#define ANTD_SIM_INPUT_DRAFT_H

#include "antd/sim/input/caveats.h"
#include "antd/sim/input/field.h"
#include "antd/sim/input/text.h"
#include "antd/sim/input/topology.h"

#define SIM_MAX_LISTED 200000

/* In degrees; NAN where the file does not say. */
struct sim_place {
	double latitude;
	double longitude;
};

struct sim_draft {
	struct sim_topology *topology; /* gets the nodes at once, and the links at the end */
	struct sim_caveats *caveats;
	struct sim_place *places;
	struct sim_arc *links;
	uint32_t link_count;
	bool directed; /* an entry is one direction; it serves both only if the other is missing */
};

/* Each format's reader. */
typedef bool sim_draft_reader(struct sim_draft *draft, const struct sim_text *text,
			      struct sim_error *error);

/* Finds the node, or adds it. */
bool sim_draft_node(struct sim_draft *draft, const char *name, uint32_t *node,
		    struct sim_error *error);

/* Adds a node, and fails if another has that id. */
bool sim_draft_unique_node(struct sim_draft *draft, const char *id, uint32_t *node,
			   struct sim_error *error);

/*
 * These two make a name of a label, which is free text: a long one is cut, and one that is taken
 * gains the node's number. The first adds a node. The second renames one that has an id, unless
 * the label is empty, and must wait until all ids are known.
 */
bool sim_draft_new_node(struct sim_draft *draft, const char *label, struct sim_error *error);
void sim_draft_label(struct sim_draft *draft, uint32_t node, const char *label);

/* Keeps the attribute if it is a coordinate. */
bool sim_draft_place(struct sim_draft *draft, uint32_t node, const char *attribute,
		     const char *text, struct sim_error *error);

/* Adds a link that has no ends or figures yet. NULL past the limit. */
struct sim_arc *sim_draft_link(struct sim_draft *draft, struct sim_error *error);

/* Keeps the text if it is a link's rate, delay or cost, and not empty. */
bool sim_draft_figure(struct sim_arc *link, const struct sim_field *field, const char *text,
		      struct sim_error *error);

/* Keeps the Topology Zoo's LinkSpeed and LinkSpeedUnits, if they make a rate and it has none. */
void sim_draft_zoo_speed(struct sim_arc *link, const char *number, const char *unit);

/* Removes the nodes that `keep` does not mark, and their links. It comes before any label. */
void sim_draft_keep(struct sim_draft *draft, const bool *keep);

/* Fills the gaps, and gives the links to the topology. */
bool sim_draft_complete(struct sim_draft *draft, struct sim_error *error);
void sim_draft_fini(struct sim_draft *draft);

#endif
