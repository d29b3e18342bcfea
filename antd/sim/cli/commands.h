// SPDX-License-Identifier: GPL-2.0-or-later
/* antsim's commands. `experiment` is NULL for those that take no topology. */
#ifndef ANTD_SIM_CLI_COMMANDS_H
#define ANTD_SIM_CLI_COMMANDS_H

#include "antd/sim/cli/options.h"

typedef bool sim_command(const struct sim_options *options, const struct sim_experiment *experiment,
			 struct sim_error *error);

sim_command sim_command_run;
sim_command sim_command_report;
sim_command sim_command_tune;
sim_command sim_command_optimum;
sim_command sim_command_topology;
sim_command sim_command_demand;
sim_command sim_command_algorithms;
sim_command sim_command_parameters;

#endif
