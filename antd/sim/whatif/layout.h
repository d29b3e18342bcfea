// SPDX-License-Identifier: GPL-2.0-or-later
/* Places nodes so that their distances on paper follow their hop counts. */
#ifndef ANTD_SIM_WHATIF_LAYOUT_H
#define ANTD_SIM_WHATIF_LAYOUT_H

#include "antd/sim/input/topology.h"

struct sim_point {
	double x;
	double y;
};

/* By node, each coordinate from 0 to 1. The caller frees the array. */
struct sim_point *sim_layout(const struct sim_topology *topology);

#endif
