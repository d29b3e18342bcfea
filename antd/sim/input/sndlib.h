// SPDX-License-Identifier: GPL-2.0-or-later
/* SNDlib's native format (Orlowski, Pióro, Tomaszewski and Wessäly): a network and its demands. */
#ifndef ANTD_SIM_INPUT_SNDLIB_H
#define ANTD_SIM_INPUT_SNDLIB_H

#include "antd/sim/input/draft.h"

/* `rate` is in bit/s. */
typedef bool sim_demand_taker(void *context, const char *source, const char *target, double rate,
			      struct sim_error *error);

bool sim_sndlib_starts(const struct sim_text *text);

/* The nodes and the links. */
sim_draft_reader sim_sndlib_read;

bool sim_sndlib_each_demand(const struct sim_text *text, sim_demand_taker *take, void *context,
			    struct sim_error *error);

/* Whether the text is in this format, and lists a demand. */
bool sim_sndlib_has_demands(const struct sim_text *text);

#endif
