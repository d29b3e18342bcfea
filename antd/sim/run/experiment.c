// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/input/formats.h"
#include "antd/sim/input/generate.h"
#include "antd/sim/input/rates.h"
#include "antd/sim/input/sndlib.h"
#include "antd/sim/run/experiment.h"
#include "antd/sim/solver/optimum.h"

void sim_request_defaults(struct sim_request *request)
{
	*request = (struct sim_request){
		.default_demand = "uniform",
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
			      .video_rate = 3,
			      .buffer = 0.05,
			      .stated_rate = NAN,
			      .outside = SIM_NONE,
			      .install_delay = 0.005 },
	};
	ant_config_defaults(&request->config);
}

static bool load_rates(struct sim_experiment *experiment, const char *path, struct sim_error *error)
{
	struct sim_text text;
	bool ok = sim_text_load(&text, path, error) &&
		  sim_rates_read(&experiment->topology, &text, &experiment->caveats, error);

	sim_free(text.bytes);
	return ok;
}

static bool set_rates(struct sim_experiment *experiment, const struct sim_request *request,
		      struct sim_error *error)
{
	struct sim_topology *topology = &experiment->topology;
	struct sim_arc *end = topology->arcs + topology->arc_count;

	for (struct sim_arc *arc = topology->arcs; !isnan(request->capacity) && arc < end; arc++) {
		arc->rate = request->capacity * 1e6;
		arc->guessed_rate = false;
	}
	if (request->rates && !load_rates(experiment, request->rates, error))
		return false;
	for (struct sim_arc *arc = topology->arcs; arc < end; arc++) {
		arc->rate *= request->rate_scale;
		if (arc->rate < sim_rate_range.min)
			return sim_fail(error, "--rate-scale takes a link below %.0f bit/s",
					sim_rate_range.min);
	}
	return true;
}

static void note_if_split(struct sim_experiment *experiment)
{
	uint32_t *components = sim_topology_components(&experiment->topology);
	uint32_t count = 0;

	for (uint32_t node = 0; node < experiment->topology.node_count; node++)
		count += components[node] == node;
	if (count > 1)
		sim_caveats_note(&experiment->caveats,
				 "%u parts are not connected, and exchange no traffic.", count);
	sim_free(components);
}

/* Leaves the file's content in `text`, as a pipe cannot be read again for its demands. */
static bool load_topology(struct sim_experiment *experiment, const struct sim_request *request,
			  struct sim_text *text, struct sim_error *error)
{
	struct sim_topology *topology = &experiment->topology;

	if (!request->topology)
		return sim_fail(error, "--topology is required");
	if (sim_is_generator(request->topology)
		    ? !sim_generate(topology, &experiment->scenario, request->topology,
				    request->settings.duration, error)
		    : !sim_text_load(text, request->topology, error) ||
			      !sim_topology_read(topology, text, &experiment->caveats, error))
		return false;
	if (!topology->arc_count) {
		sim_caveats_warn(&experiment->caveats, topology, request->topology);
		return sim_fail(error, "%s: it has no link", request->topology);
	}
	if (!set_rates(experiment, request, error))
		return false;
	note_if_split(experiment);
	sim_caveats_warn(&experiment->caveats, topology, request->topology);
	return true;
}

static bool load_network(struct sim_experiment *experiment, const struct sim_request *request,
			 struct sim_error *error)
{
	struct sim_text text = { 0 };
	bool ok = load_topology(experiment, request, &text, error);

	if (ok && !request->demand && text.bytes && sim_sndlib_has_demands(&text)) {
		ok = sim_demand_read(&experiment->demand, &experiment->topology, &text, error);
	} else if (ok) {
		experiment->demand_name = request->demand ?: request->default_demand;
		ok = sim_demand_load(&experiment->demand, &experiment->topology,
				     experiment->demand_name, error);
	}
	sim_free(text.bytes);
	return ok;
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
		if (isnan(*offered) && sim_has_two_way_traffic(&experiment->settings))
			*offered = 0;
		/* SNDlib's demands are for planning, and often many times what its links carry. */
		if (isnan(*offered) && experiment->demand.total > 0 &&
		    (experiment->demand_name || !request->picks_load))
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
	       load_network(experiment, request, error) &&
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
