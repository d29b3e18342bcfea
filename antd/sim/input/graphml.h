// SPDX-License-Identifier: GPL-2.0-or-later
/* GraphML as the Internet Topology Zoo writes it. */
#ifndef ANTD_SIM_INPUT_GRAPHML_H
#define ANTD_SIM_INPUT_GRAPHML_H

#include "antd/sim/input/text.h"
#include "antd/sim/input/topology.h"

/* How many links lacked a figure and took the median of the others. */
struct sim_graphml_gaps {
	uint32_t rates;
	uint32_t delays;
};

bool sim_graphml_read(struct sim_topology *topology, const struct sim_text *text,
		      struct sim_graphml_gaps *gaps, struct sim_error *error);

#endif
