// SPDX-License-Identifier: GPL-2.0-or-later
/* The .edges format: lines of "node node bits-per-second delay-seconds". */
#ifndef ANTD_SIM_INPUT_EDGES_H
#define ANTD_SIM_INPUT_EDGES_H

#include <stdio.h>

#include "antd/sim/input/topology.h"

void sim_edges_write(const struct sim_topology *topology, FILE *out);

#endif
