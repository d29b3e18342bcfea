// SPDX-License-Identifier: GPL-2.0-or-later
/* A table of the real rates and delays of some links, for a topology that lacks them. */
#ifndef ANTD_SIM_INPUT_RATES_H
#define ANTD_SIM_INPUT_RATES_H

#include "antd/sim/input/caveats.h"
#include "antd/sim/input/text.h"

/* A row serves both directions, unless the other has its own. Costs stay as they are. */
bool sim_rates_read(struct sim_topology *topology, const struct sim_text *text,
		    struct sim_caveats *caveats, struct sim_error *error);

#endif
