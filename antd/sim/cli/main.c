// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "antd/sim/cli/commands.h"

#define TRAFFIC (SIM_OPTIONS_TOPOLOGY | SIM_OPTIONS_DEMAND | SIM_OPTIONS_LOAD)
#define NO_OPTIONS (1U << 31)

static const struct command {
	const char *name;
	const char *help;
	sim_command *run;
	unsigned int groups;
} commands[] = {
	{ "run", "Simulate a network, and print its loss and delay", sim_command_run,
	  TRAFFIC | SIM_OPTIONS_RUN | SIM_OPTIONS_FILES | SIM_OPTIONS_JSON },
	{ "report", "Compare antd with shortest paths, on one HTML page", sim_command_report,
	  TRAFFIC | SIM_OPTIONS_REPORT },
	{ "tune", "Search for parameters, and print a configuration to paste", sim_command_tune,
	  TRAFFIC | SIM_OPTIONS_RUN | SIM_OPTIONS_TUNE | SIM_OPTIONS_JSON },
	{ "optimum", "Print the most that any routing can carry", sim_command_optimum,
	  SIM_OPTIONS_TOPOLOGY | SIM_OPTIONS_DEMAND | SIM_OPTIONS_SPLIT | SIM_OPTIONS_JSON },
	{ "topology", "Print a topology as an .edges file", sim_command_topology,
	  SIM_OPTIONS_TOPOLOGY | SIM_OPTIONS_JSON },
	{ "demand", "Print a demand as a matrix file", sim_command_demand, TRAFFIC },
	{ "algorithms", "List the algorithms, the default first, and the baselines",
	  sim_command_algorithms, SIM_OPTIONS_JSON },
	{ "parameters", "List the engine's parameters", sim_command_parameters, NO_OPTIONS },
	{ NULL },
};

static void print_usage(FILE *out)
{
	fputs("Usage: antsim COMMAND [OPTION]...\n\nRuns antd's routing engine on a simulated network.\n\n",
	      out);
	for (const struct command *command = commands; command->name; command++)
		fprintf(out, "  %-12s%s\n", command->name, command->help);
	fputs("\n\"antsim COMMAND --help\" lists a command's options. For example:\n"
	      "  antsim run --topology random:20 --load 0.9\n",
	      out);
}

static bool run_on_experiment(const struct command *command, const struct sim_options *options,
			      struct sim_error *error)
{
	struct sim_experiment experiment;
	bool ok = sim_experiment_load(&experiment, &options->request, error);

	if (ok && (command->groups & SIM_OPTIONS_LOAD) && !options->request.picks_load &&
	    isnan(experiment.settings.offered))
		ok = sim_fail(error, "give the traffic with --offered MBIT or --load FRACTION");
	ok = ok && command->run(options, &experiment, error);
	sim_experiment_fini(&experiment);
	return ok;
}

static bool dispatch(int argc, char **argv, struct sim_error *error)
{
	const struct command *command = commands;
	struct sim_options options;

	if (!strcmp(argv[0], "--help") || !strcmp(argv[0], "-h") || !strcmp(argv[0], "help")) {
		print_usage(stdout);
		return true;
	}
	while (command->name && strcmp(command->name, argv[0]) != 0)
		command++;
	if (!command->name)
		return sim_fail(error, "unknown command \"%s\"; see \"antsim --help\"", argv[0]);
	if (!sim_options_parse(&options, command->groups, argc, argv, error))
		return false;
	if (options.help) {
		printf("Usage: antsim %s [OPTION]...\n\n%s.\n\n", command->name, command->help);
		sim_options_help(command->groups);
		return true;
	}
	if (command->groups & SIM_OPTIONS_TOPOLOGY)
		return run_on_experiment(command, &options, error);
	return command->run(&options, NULL, error);
}

static bool flush_output(struct sim_error *error)
{
	return (!fflush(stdout) && !ferror(stdout)) ||
	       sim_fail(error, "standard output: %s", strerror(errno));
}

int main(int argc, char **argv)
{
	struct sim_error error = { "" };

	if (argc < 2) {
		print_usage(stderr);
		return EXIT_FAILURE;
	}
	if (dispatch(argc - 1, argv + 1, &error) && flush_output(&error))
		return EXIT_SUCCESS;
	fprintf(stderr, "antsim: %s\n", error.text);
	return EXIT_FAILURE;
}
