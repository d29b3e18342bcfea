// SPDX-License-Identifier: GPL-2.0-or-later
/* Demands in a file: a row for each pair, a square table, REPETITA's or SNDlib's. */
#ifndef ANTD_SIM_INPUT_MATRIX_H
#define ANTD_SIM_INPUT_MATRIX_H

#include "antd/sim/input/text.h"
#include "antd/sim/input/topology.h"

/* Adds bit/s to `rates`, at [destination * nodes + source]. A pair must be in one component. */
bool sim_matrix_read(double *rates, const struct sim_topology *topology, const uint32_t *components,
		     const struct sim_text *text, struct sim_error *error);

#endif
