// SPDX-License-Identifier: GPL-2.0-or-later
/* The files that hold a topology. The content tells which kind one is, not the name. */
#ifndef ANTD_SIM_INPUT_FORMATS_H
#define ANTD_SIM_INPUT_FORMATS_H

#include "antd/sim/input/draft.h"

#define SIM_REPETITA_RATE_UNIT 1e3
#define SIM_OSPF_REFERENCE 100e9 /* the bit/s of cost 1, by FRR's default */

struct json_object;

bool sim_topology_read(struct sim_topology *topology, const struct sim_text *text,
		       struct sim_guesses *guesses, struct sim_error *error);

sim_draft_reader sim_edges_read;
sim_draft_reader sim_graphml_read;
sim_draft_reader sim_gml_read;
sim_draft_reader sim_repetita_read;
sim_draft_reader sim_json_read;

/* The first line that opens a JSON object, as a prompt may come before; NULL if none does. */
const char *sim_json_start(const char *text);

/* `areas` is that member of ospfd's "show ip ospf database router json". */
bool sim_ospf_read(struct sim_draft *draft, struct json_object *areas, struct sim_error *error);

/* Whether the first line is that word and a count. */
bool sim_repetita_starts(const struct sim_text *text, const char *word);

/* REPETITA numbers the nodes from 0. */
bool sim_repetita_node(const struct sim_topology *topology, const char *text, uint32_t *node,
		       struct sim_error *error);

#endif
