// SPDX-License-Identifier: GPL-2.0-or-later
/* The network drawn in SVG, with its links coloured by load. */
#ifndef ANTD_SIM_WHATIF_MAP_H
#define ANTD_SIM_WHATIF_MAP_H

#include <stdio.h>

#include "antd/sim/whatif/layout.h"

struct sim_map {
	const struct sim_topology *topology;
	const struct sim_point *points;
	const bool *gateways; /* by node, or NULL */
	bool marks_guesses;   /* links whose rate is a guess are dashed */
};

/* Returns the load of the link's busier direction. `loads` is by arc, in percent. */
double sim_link_load(const double *loads, uint32_t arc);

void sim_map_write(FILE *out, const struct sim_map *map, const double *loads, const char *label);
void sim_map_write_legend(FILE *out, const struct sim_map *map);

#endif
