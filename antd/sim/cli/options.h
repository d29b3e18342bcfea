// SPDX-License-Identifier: GPL-2.0-or-later
/* The command line. */
#ifndef ANTD_SIM_CLI_OPTIONS_H
#define ANTD_SIM_CLI_OPTIONS_H

#include "antd/sim/run/experiment.h"

#define SIM_MAX_VARIED 32

/* A command takes the options of some of these groups. */
enum sim_option_group {
	SIM_OPTIONS_TOPOLOGY = 1 << 0,
	SIM_OPTIONS_DEMAND = 1 << 1,
	SIM_OPTIONS_LOAD = 1 << 2,
	SIM_OPTIONS_RUN = 1 << 3,
	SIM_OPTIONS_FILES = 1 << 4,
	SIM_OPTIONS_SPLIT = 1 << 5,
	SIM_OPTIONS_TUNE = 1 << 6,
	SIM_OPTIONS_JSON = 1 << 7,
	SIM_OPTIONS_REPORT = 1 << 8,
};

struct sim_varied {
	const struct ant_param *param;
	double min;
	double max;
};

struct sim_options {
	struct sim_request request;
	const char *series;
	const char *links;
	const char *events;
	const char *output;
	bool json;
	bool split;
	bool help;
	double particles;
	double rounds;
	double loss_cost;
	size_t varied_count;
	struct sim_varied varied[SIM_MAX_VARIED];
};

/* argv[0] is the command. */
bool sim_options_parse(struct sim_options *options, unsigned int groups, int argc, char **argv,
		       struct sim_error *error);
void sim_options_help(unsigned int groups);

#endif
