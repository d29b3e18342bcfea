// SPDX-License-Identifier: GPL-2.0-or-later
/* Searches the engine's parameters, then checks the result on seeds that the search never saw. */
#include <string.h>

#include "antd/sim/cli/commands.h"
#include "antd/sim/cli/json.h"
#include "antd/sim/cli/progress.h"
#include "antd/sim/run/simulation.h"
#include "antd/sim/solver/swarm.h"

#define CHECK_SEEDS 3

struct search {
	struct sim_options options;
	struct sim_experiment experiment; /* shares the caller's topology, demand and scenario */
	double runs_done;
	double runs_due;
};

struct outcome {
	struct ant_config config;
	double cost_before;
	double cost_after;
};

/* Mean delay in ms. A packet that is lost, or still under way at the end, counts as --loss-cost. */
static double run_cost(struct search *search, const struct ant_config *config, int seed_offset)
{
	struct sim_experiment experiment = search->experiment;
	struct sim_simulation *simulation;
	const struct sim_tally *tally;
	struct sim_error unused;
	double missing;
	double cost;

	experiment.config = *config;
	experiment.settings.seed += seed_offset;
	simulation = sim_simulation_new(&experiment, &unused);
	sim_simulation_run_until(simulation, sim_from_seconds(experiment.settings.duration));
	tally = &simulation->network->measured;
	missing = tally->sent ? 1 - (double)tally->delivered / (double)tally->sent : 0;
	cost = (1 - missing) * sim_tally_mean_ms(tally) + missing * search->options.loss_cost * 1e3;
	sim_simulation_free(simulation);
	sim_progress(++search->runs_done / search->runs_due);
	return cost;
}

static double check_cost(struct search *search, const struct ant_config *config)
{
	double sum = 0;

	for (int offset = 1; offset <= CHECK_SEEDS; offset++)
		sum += run_cost(search, config, offset);
	return sum / CHECK_SEEDS;
}

/* A range that spans orders of magnitude is searched on a logarithmic scale. */
static bool is_logarithmic(const struct sim_varied *varied)
{
	return varied->min > 0 && varied->max >= 20 * varied->min;
}

static double value_at(const struct sim_varied *varied, double position)
{
	double steps = varied->param->type == ANT_PARAM_REAL ? 1e4 : 1;
	double value = is_logarithmic(varied)
			       ? varied->min * pow(varied->max / varied->min, position)
			       : varied->min + position * (varied->max - varied->min);

	return round(value * steps) / steps;
}

static double position_of(const struct sim_varied *varied, double value)
{
	value = fmin(fmax(value, varied->min), varied->max);
	return is_logarithmic(varied) ? log(value / varied->min) / log(varied->max / varied->min)
				      : (value - varied->min) / (varied->max - varied->min);
}

static struct ant_config config_at(const struct search *search, const double *position)
{
	struct ant_config config = search->experiment.config;

	for (size_t i = 0; i < search->options.varied_count; i++)
		ant_param_set(&config, search->options.varied[i].param,
			      value_at(&search->options.varied[i], position[i]));
	return config;
}

static double cost_at(void *search, const double *position)
{
	struct ant_config config = config_at(search, position);

	return run_cost(search, &config, 0);
}

static bool uses_group(const char *algorithm, const char *group)
{
	static const char *const on_antnet[] = { "antnet-fa", "abira", "ant-bee", "uniform" };

	for (size_t i = 0; i < sizeof(on_antnet) / sizeof(*on_antnet); i++)
		if (!strcmp(algorithm, on_antnet[i]) && !strcmp(group, "antnet"))
			return true;
	return !strcmp(algorithm, group);
}

static void vary_own_parameters(struct sim_options *options, const char *algorithm)
{
	ant_each_param (param)
		if (uses_group(algorithm, param->group) && param->type != ANT_PARAM_BOOL &&
		    options->varied_count < SIM_MAX_VARIED)
			options->varied[options->varied_count++] =
				(struct sim_varied){ param, param->min, param->max };
}

static struct outcome find_best(struct search *search)
{
	const struct sim_options *options = &search->options;
	const struct ant_config *start = &search->experiment.config;
	struct sim_swarm_problem problem = {
		.dimensions = options->varied_count,
		.particles = (size_t)options->particles,
		.rounds = (size_t)options->rounds,
		.seed = (uint64_t)search->experiment.settings.seed,
		.cost = cost_at,
		.arg = search,
	};
	double best[SIM_MAX_VARIED];
	struct outcome outcome;

	for (size_t i = 0; i < options->varied_count; i++)
		best[i] = position_of(&options->varied[i],
				      ant_param_get(start, options->varied[i].param));
	sim_swarm_search(&problem, best);
	outcome.config = config_at(search, best);
	outcome.cost_before = check_cost(search, start);
	outcome.cost_after = check_cost(search, &outcome.config);
	return outcome;
}

static void print_configuration(const struct outcome *outcome)
{
	printf("! Cost on %d seeds that the search did not see: %.3f ms before, %.3f ms after.\n",
	       CHECK_SEEDS, outcome->cost_before, outcome->cost_after);
	if (outcome->cost_after >= outcome->cost_before)
		puts("! That is no gain: keep what you have.");
	printf("router ant-routing\n algorithm %s\n",
	       ant_algorithm_name(outcome->config.algorithm));
	ant_each_param (param) {
		double value = ant_param_get(&outcome->config, param);

		if (value == param->initial)
			continue;
		/* The commands of the group "paths" have no first word. */
		if (strcmp(param->group, "paths") != 0)
			printf(" %s", param->group);
		if (param->type == ANT_PARAM_BOOL)
			printf(" %s %s\n", param->name, value ? "on" : "off");
		else
			printf(" %s %.10g\n", param->name, value);
	}
	puts("exit");
}

static void print_json(const struct outcome *outcome, const struct sim_options *options)
{
	json_object *json = json_object_new_object();
	json_object *values;

	sim_json_string(json, "algorithm", ant_algorithm_name(outcome->config.algorithm));
	sim_json_number(json, "costBeforeMs", outcome->cost_before);
	sim_json_number(json, "costAfterMs", outcome->cost_after);
	values = sim_json_object(json, "parameters");
	for (size_t i = 0; i < options->varied_count; i++)
		sim_json_number(values, options->varied[i].param->name,
				ant_param_get(&outcome->config, options->varied[i].param));
	sim_json_print(json);
}

bool sim_command_tune(const struct sim_options *options, const struct sim_experiment *experiment,
		      struct sim_error *error)
{
	struct search search = { *options, *experiment, 0,
				 options->particles * options->rounds + 2 * CHECK_SEEDS };
	struct outcome outcome;

	if (experiment->baseline)
		return sim_fail(error, "%s is a baseline, and has no parameters",
				experiment->algorithm);
	if (!options->varied_count)
		vary_own_parameters(&search.options, experiment->algorithm);
	if (!search.options.varied_count)
		return sim_fail(error, "%s has no parameters of its own; name some with --vary",
				experiment->algorithm);
	outcome = find_best(&search);
	if (options->json)
		print_json(&outcome, &search.options);
	else
		print_configuration(&outcome);
	return true;
}
