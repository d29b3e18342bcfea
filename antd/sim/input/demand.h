// SPDX-License-Identifier: GPL-2.0-or-later
/* Who sends how much to whom. */
#ifndef ANTD_SIM_INPUT_DEMAND_H
#define ANTD_SIM_INPUT_DEMAND_H

#include <stdio.h>

#include "antd/sim/input/text.h"
#include "antd/sim/input/topology.h"

struct sim_demand {
	uint32_t node_count;
	double *shares;	     /* by sim_pair(); they add up to 1 */
	double total;	     /* bit/s that a matrix file lists, else 0 */
	double session_bits; /* 0 unless the traffic comes in sessions */
	double session_gap;  /* mean seconds between the packets of one session */
	const char *meaning; /* a model in words, for the report; NULL for a file */
	bool *gateways;	     /* by node; NULL unless the traffic comes from gateways */
};

static inline size_t sim_pair(const struct sim_demand *demand, uint32_t source,
			      uint32_t destination)
{
	return (size_t)destination * demand->node_count + source;
}

/* `text` is a model, such as uniform or hotspot:NODE, or the path of a matrix file. */
bool sim_demand_load(struct sim_demand *demand, const struct sim_topology *topology,
		     const char *text, struct sim_error *error);

/* Reads any of matrix.h's forms, and writes lines of "source destination bits-per-second". */
bool sim_demand_read(struct sim_demand *demand, const struct sim_topology *topology,
		     const struct sim_text *text, struct sim_error *error);
void sim_demand_write(const struct sim_demand *demand, const struct sim_topology *topology,
		      double offered, FILE *out);

void sim_demand_fini(struct sim_demand *demand);

#endif
