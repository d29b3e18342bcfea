// SPDX-License-Identifier: GPL-2.0-or-later
/* The engine's parameters on the command line. */
#ifndef ANTD_SIM_CLI_PARAMETERS_H
#define ANTD_SIM_CLI_PARAMETERS_H

#include "antd/sim/cli/options.h"

/* NAME=VALUE */
bool sim_parameter_set(struct sim_options *options, const char *text, struct sim_error *error);

/* NAME or NAME=MIN:MAX */
bool sim_parameter_vary(struct sim_options *options, const char *text, struct sim_error *error);

#endif
