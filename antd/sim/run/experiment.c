// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/input/formats.h"
#include "antd/sim/input/generate.h"
#include "antd/sim/run/experiment.h"
#include "antd/sim/solver/optimum.h"

void sim_request_defaults(struct sim_request *request)
{
	*request = (struct sim_request){
		.demand = "uniform",
		.capacity = NAN,
		.rate_scale = 1,
		.offered = NAN,
		.load = NAN,
		.settings = { .seed = 1,
			      .duration = 60,
			      .measure_from = NAN,
			      .interval = 1,
			      .packet_size = 1200,
			      .flows = 64,
			      .buffer = 0.05,
			      .stated_rate = NAN,
			      .outside = SIM_NONE,
			      .install_delay = 0.005 },
	};
	ant_config_defaults(&request->config);
}

static bool read_topology(struct sim_experiment *experiment, const struct sim_request *request,
			  struct sim_error *error)
{
	struct sim_topology *topology = &experiment->topology;
	struct sim_guesses *guesses = &experiment->guesses;
	struct sim_text text;
	bool ok;

	if (!sim_text_load(&text, request->topology, error))
		return false;
	ok = sim_topology_read(topology, &text, guesses, error);
	sim_free(text.bytes);
	if (!isnan(request->capacity))
		*guesses = (struct sim_guesses){ .delays = guesses->delays };
	if (ok && guesses->rates_from_costs)
		sim_warn(
			"%s: rates are %.0f Gbit/s over the cost; for another reference bandwidth, give --rate-scale",
			text.name, SIM_OSPF_REFERENCE / 1e9);
	if (ok && guesses->rates)
		sim_warn("%s: %u links have no speed, and take the median or else 10 Mbit/s",
			 text.name, guesses->rates);
	if (ok && guesses->delays)
		sim_warn("%s: %u links have no delay, and take the median or else 2 ms", text.name,
			 guesses->delays);
	if (ok && (topology->self_loops || topology->parallel_links))
		sim_warn("%s: dropped %u self-loops and merged %u parallel links", text.name,
			 topology->self_loops, topology->parallel_links);
	return ok;
}

static void warn_if_split(const struct sim_topology *topology, const char *name)
{
	uint32_t *components = sim_topology_components(topology);
	uint32_t count = 0;

	for (uint32_t node = 0; node < topology->node_count; node++)
		count += components[node] == node;
	if (count > 1)
		sim_warn("%s: %u parts are not connected, and exchange no traffic", name, count);
	sim_free(components);
}

static bool load_topology(struct sim_experiment *experiment, const struct sim_request *request,
			  struct sim_error *error)
{
	struct sim_topology *topology = &experiment->topology;

	if (!request->topology)
		return sim_fail(error, "--topology is required");
	if (sim_is_generator(request->topology)
		    ? !sim_generate(topology, &experiment->scenario, request->topology,
				    request->settings.duration, error)
		    : !read_topology(experiment, request, error))
		return false;
	if (!topology->arc_count)
		return sim_fail(error, "%s: it has no link", request->topology);
	warn_if_split(topology, request->topology);
	for (struct sim_arc *arc = topology->arcs; arc < topology->arcs + topology->arc_count;
	     arc++) {
		arc->rate = (isnan(request->capacity) ? arc->rate : request->capacity * 1e6) *
			    request->rate_scale;
		if (arc->rate < sim_rate_range.min)
			return sim_fail(error, "--rate-scale takes a link below %.0f bit/s",
					sim_rate_range.min);
	}
	return true;
}

static bool load_scenario(struct sim_experiment *experiment, const char *path,
			  struct sim_error *error)
{
	struct sim_text text;
	bool ok;

	if (!sim_text_load(&text, path, error))
		return false;
	ok = sim_scenario_read(&experiment->scenario, &experiment->topology, &text, error);
	sim_free(text.bytes);
	return ok;
}

static bool load_changes(struct sim_experiment *experiment, const struct sim_request *request,
			 struct sim_error *error)
{
	if (request->scenario && !load_scenario(experiment, request->scenario, error))
		return false;
	for (size_t i = 0; i < request->change_count; i++)
		if (!sim_scenario_read_change(&experiment->scenario, &experiment->topology,
					      request->changes[i], error))
			return sim_fail_in(error, "--change");
	return true;
}

static bool choose_outside(struct sim_experiment *experiment, const char *name,
			   struct sim_error *error)
{
	return !name ||
	       sim_topology_find_node(&experiment->topology, name, &experiment->settings.outside,
				      error) ||
	       sim_fail_in(error, "--outside");
}

static bool choose_algorithm(struct sim_experiment *experiment, const char *name,
			     struct sim_error *error)
{
	experiment->algorithm = name ? name : ant_algorithm_name(experiment->config.algorithm);
	experiment->baseline = sim_baseline_find(experiment->algorithm);
	if (experiment->baseline)
		return true;
	experiment->config.algorithm = ant_algorithm_find(experiment->algorithm);
	return experiment->config.algorithm ||
	       sim_fail(error, "unknown algorithm \"%s\"; \"antsim algorithms\" lists them", name);
}

static bool choose_offered(struct sim_experiment *experiment, const struct sim_request *request,
			   struct sim_error *error)
{
	double *offered = &experiment->settings.offered;
	struct sim_optimum optimum;

	*offered = request->offered * 1e6;
	if (isnan(request->load)) {
		if (isnan(*offered) && experiment->settings.connections > 0)
			*offered = 0;
		if (isnan(*offered) && experiment->demand.total > 0)
			*offered = experiment->demand.total;
		return true;
	}
	if (!isnan(*offered))
		return sim_fail(error, "give --offered or --load, not both");
	if (!sim_optimum_solve(&optimum, &experiment->topology, &experiment->demand,
			       SIM_OPTIMUM_TOTAL, error))
		return false;
	experiment->optimum = optimum.total;
	*offered = request->load * optimum.total;
	return true;
}

static bool choose_times(struct sim_settings *settings, struct sim_error *error)
{
	if (isnan(settings->measure_from))
		settings->measure_from = settings->duration / 2;
	if (sim_from_seconds(settings->measure_from) >= sim_from_seconds(settings->duration))
		return sim_fail(error, "--measure-from must be less than --duration");
	if (settings->traffic_from >= settings->duration)
		return sim_fail(error, "--traffic-from must be less than --duration");
	return true;
}

bool sim_experiment_load(struct sim_experiment *experiment, const struct sim_request *request,
			 struct sim_error *error)
{
	*experiment =
		(struct sim_experiment){ .settings = request->settings, .config = request->config };
	return choose_algorithm(experiment, request->algorithm, error) &&
	       choose_times(&experiment->settings, error) &&
	       load_topology(experiment, request, error) &&
	       sim_demand_load(&experiment->demand, &experiment->topology, request->demand,
			       error) &&
	       load_changes(experiment, request, error) &&
	       choose_outside(experiment, request->outside, error) &&
	       choose_offered(experiment, request, error);
}

void sim_experiment_fini(struct sim_experiment *experiment)
{
	sim_scenario_fini(&experiment->scenario);
	sim_demand_fini(&experiment->demand);
	sim_topology_fini(&experiment->topology);
}
