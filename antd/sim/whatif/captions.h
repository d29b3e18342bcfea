// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds each node's name a place beside it, where it covers as little as can be. */
#ifndef ANTD_SIM_WHATIF_CAPTIONS_H
#define ANTD_SIM_WHATIF_CAPTIONS_H

#include "antd/sim/whatif/layout.h"

#define SIM_CAPTION_CHARACTERS 19 /* enough for a segment's "lan-" and address */

/*
 * `nodes` are the nodes' points on a paper whose far corner is `paper`. Returns the middle of each
 * caption, for the caller to free.
 */
struct sim_point *sim_captions_place(const struct sim_topology *topology,
				     const struct sim_point *nodes, struct sim_point paper,
				     double font);

#endif
