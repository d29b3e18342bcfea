// SPDX-License-Identifier: GPL-2.0-or-later
/* What was guessed about a network or left out of it, for the warnings and the report alike. */
#ifndef ANTD_SIM_INPUT_CAVEATS_H
#define ANTD_SIM_INPUT_CAVEATS_H

#include "antd/sim/input/topology.h"

#define SIM_MAX_NOTES 12 /* more than any reader has kinds of note */
#define SIM_MAX_NOTE 512

struct sim_caveats {
	const char *rate_rule; /* completes "links that have no speed take ..." */
	unsigned int note_count;
	char notes[SIM_MAX_NOTES]
		  [SIM_MAX_NOTE]; /* sentences, which may quote names from the file */
};

/* The links that have a guessed figure in either direction. */
struct sim_guesses {
	uint32_t rates;
	uint32_t delays;
};

/* Names for a note: the first few, and how many there are. */
struct sim_name_list {
	uint32_t count;
	char text[SIM_MAX_NOTE / 2];
};

void sim_caveats_note(struct sim_caveats *caveats, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* Prints them all, after the name of the topology's file. */
void sim_caveats_warn(const struct sim_caveats *caveats, const struct sim_topology *topology,
		      const char *file);

struct sim_guesses sim_guesses_count(const struct sim_topology *topology);

static inline bool sim_link_rate_is_guessed(const struct sim_topology *topology, uint32_t arc)
{
	return topology->arcs[arc].guessed_rate || topology->arcs[sim_reverse(arc)].guessed_rate;
}

void sim_name_list_add(struct sim_name_list *list, const char *name);

#endif
