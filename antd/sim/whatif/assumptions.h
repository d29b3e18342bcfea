// SPDX-License-Identifier: GPL-2.0-or-later
/* The parts of the report that say what its figures rest on. */
#ifndef ANTD_SIM_WHATIF_ASSUMPTIONS_H
#define ANTD_SIM_WHATIF_ASSUMPTIONS_H

#include <stdio.h>

#include "antd/sim/whatif/study.h"

/* What must be known before any figure is read: the demand, and what was guessed or left out. */
void sim_assumptions_write_lead(FILE *out, const struct sim_study *study);

/* How the figures were found. */
void sim_assumptions_write_method(FILE *out, const struct sim_study *study);

#endif
