// SPDX-License-Identifier: GPL-2.0-or-later
/* The files that describe a topology. The content tells which kind one is, not the name. */
#ifndef ANTD_SIM_INPUT_FORMATS_H
#define ANTD_SIM_INPUT_FORMATS_H

#include "antd/sim/input/draft.h"

#define SIM_REPETITA_RATE_UNIT 1e3

/* Ends the message for a file that is none of them. */
#define SIM_FORMATS_READ                                                                           \
	"antsim reads rows such as \"paris lyon 10M 2ms\", CSV, GraphML, GML, node-link JSON, meshviewer.json, SNDlib's native format, REPETITA's .graph, and the JSON of \"show ip ospf database detail\" or \"show ant-routing topology\""

bool sim_topology_read(struct sim_topology *topology, const struct sim_text *text,
		       struct sim_caveats *caveats, struct sim_error *error);

sim_draft_reader sim_edges_read;
sim_draft_reader sim_graphml_read;
sim_draft_reader sim_gml_read;
sim_draft_reader sim_repetita_read;
sim_draft_reader sim_json_read;

/* The first line that opens a JSON object, as a prompt may come before; NULL if none does. */
const char *sim_json_start(const char *text);

/* Whether the first line is that word and a count. */
bool sim_repetita_starts(const struct sim_text *text, const char *word);

/* REPETITA numbers the nodes from 0. */
bool sim_repetita_node(const struct sim_topology *topology, const char *text, uint32_t *node,
		       struct sim_error *error);

#endif
