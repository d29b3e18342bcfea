// SPDX-License-Identifier: GPL-2.0-or-later
#include "antd/sim/base/alloc.h"
#include "antd/sim/run/simulation.h"
#include "antd/sim/solver/paths.h"
#include "antd/sim/whatif/study.h"

#define MAX_SIMULATED_RATE 1e9 /* bit/s of data, summed over the links */
#define FLOWS 1000
#define PRECISION 0.02
#define MAX_STEPS 12

struct trial {
	enum sim_side side;
	double offered;
	uint32_t without; /* an arc, or SIM_NONE */
	double *loads;	  /* to fill in, or NULL */
};

static struct sim_outcome simulate(const struct sim_study *study, struct trial trial)
{
	struct sim_experiment experiment = *study->experiment;
	struct sim_settings *settings = &experiment.settings;
	struct sim_simulation *simulation;
	struct sim_outcome outcome;
	struct sim_error unused;

	experiment.topology =
		sim_topology_vary(&experiment.topology, study->scale, trial.without, 0);
	experiment.baseline = trial.side == SIM_TODAY ? sim_baseline_find("ecmp-cost") : NULL;
	settings->offered = trial.offered * study->scale;
	settings->flows = FLOWS;
	/* Fixed routes need only the time to fill their queues. */
	settings->measure_from = trial.side == SIM_TODAY ? 2 : SIM_STUDY_SETTLING;
	settings->duration = settings->measure_from + SIM_STUDY_MEASURED;
	simulation = sim_simulation_new(&experiment, &unused);
	sim_simulation_run_until(simulation, sim_from_seconds(settings->duration));
	outcome = (struct sim_outcome){ sim_tally_loss_percent(&simulation->network->measured),
					sim_tally_mean_ms(&simulation->network->measured) };
	for (uint32_t arc = 0; trial.loads && arc < experiment.topology.arc_count; arc++) {
		struct sim_arc_figures figures = sim_simulation_arc(simulation, arc);

		trial.loads[arc] =
			figures.load_percent / fmax(1 - figures.loss_percent / 100, 1e-3);
	}
	sim_simulation_free(simulation);
	sim_topology_fini(&experiment.topology);
	return outcome;
}

/* Steps down from the optimum, ever further, then bisects. Loss is taken to rise with the load. */
static double most_carried(const struct sim_study *study, enum sim_side side)
{
	double failed = study->bounds.intact.optimum;
	double stride = PRECISION / 2 * failed;
	double carried = 0;

	for (int step = 0; step < MAX_STEPS && failed - carried > PRECISION * failed; step++) {
		struct trial trial = { side, fmax((carried + failed) / 2, failed - stride),
				       SIM_NONE };

		stride *= 4;
		if (simulate(study, trial).loss_percent <= SIM_STUDY_LOSS)
			carried = trial.offered;
		else
			failed = trial.offered;
	}
	return carried;
}

static double mean_hops(const struct sim_experiment *experiment)
{
	const struct sim_demand *demand = &experiment->demand;
	double *costs = sim_hop_costs(&experiment->topology);
	struct sim_paths paths;
	double hops = 0;

	sim_paths_init(&paths, &experiment->topology);
	for (uint32_t to = 0; to < demand->node_count; to++) {
		sim_paths_find(&paths, costs, to);
		for (uint32_t i = 0; i < paths.reached; i++)
			hops += paths.distances[paths.order[i]] *
				demand->shares[sim_pair(demand, paths.order[i], to)];
	}
	sim_paths_fini(&paths);
	sim_free(costs);
	return hops;
}

bool sim_study_make(struct sim_study *study, const struct sim_experiment *experiment,
		    void (*progress)(double done), struct sim_error *error)
{
	const struct sim_ranking *failures = &study->bounds.failures;
	double optimum;

	*study = (struct sim_study){ experiment, sim_guesses_count(&experiment->topology),
				     .offered = experiment->settings.offered };
	if (experiment->baseline)
		return sim_fail(error,
				"%s is a baseline; a report compares one of antd's algorithms",
				experiment->algorithm);
	if (experiment->scenario.count)
		return sim_fail(error, "a report needs a network that does not move");
	progress(0);
	if (!sim_bounds_find(&study->bounds, &experiment->topology, &experiment->demand, error))
		return false;
	optimum = study->bounds.intact.optimum;
	if (isnan(study->offered))
		study->offered = SIM_STUDY_LOAD * optimum;
	study->scale =
		fmin(1, MAX_SIMULATED_RATE / fmax(optimum, study->offered) / mean_hops(experiment));
	for (enum sim_side side = SIM_TODAY; side < SIM_SIDES; side++) {
		struct trial trial = { side, study->offered, SIM_NONE };

		progress(0.2 + 0.2 * side);
		trial.loads = study->loads[side] =
			sim_alloc(experiment->topology.arc_count, sizeof(double));
		study->intact[side] = simulate(study, trial);
		study->carried[side] = most_carried(study, side);
	}
	for (size_t i = 0; i < sim_ranking_kept(failures); i++) {
		progress(0.7 + 0.3 * (double)i / SIM_RANKED);
		for (enum sim_side side = SIM_TODAY; side < SIM_SIDES; side++)
			study->failed[i][side] =
				simulate(study, (struct trial){ side, study->offered,
								failures->best[i].arc });
	}
	progress(1);
	return true;
}

void sim_study_fini(struct sim_study *study)
{
	for (enum sim_side side = SIM_TODAY; side < SIM_SIDES; side++)
		sim_free(study->loads[side]);
}
