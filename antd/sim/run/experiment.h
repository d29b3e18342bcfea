// SPDX-License-Identifier: GPL-2.0-or-later
/* Everything that a run needs, made from what the user asked for. */
#ifndef ANTD_SIM_RUN_EXPERIMENT_H
#define ANTD_SIM_RUN_EXPERIMENT_H

#include "antd/engine/parameters.h"

#include "antd/sim/input/caveats.h"
#include "antd/sim/network/network.h"
#include "antd/sim/routing/baseline.h"

#define SIM_MAX_CHANGES 64

/* NULL or NAN where the user has not said. */
struct sim_request {
	const char *topology;
	const char *rates;
	const char *demand;
	const char *default_demand; /* for a topology whose file lists none */
	const char *scenario;
	const char *changes[SIM_MAX_CHANGES];
	size_t change_count;
	const char *outside;
	const char *algorithm;
	double capacity; /* Mbit/s */
	double rate_scale;
	double offered; /* Mbit/s */
	double load;
	bool picks_load; /* the command finds a load of its own if none is given */
	struct sim_settings settings;
	struct ant_config config;
};

struct sim_experiment {
	struct sim_topology topology;
	struct sim_caveats caveats;
	struct sim_demand demand;
	const char *demand_name; /* NULL for the one in the topology's file */
	struct sim_scenario scenario;
	struct sim_settings settings;
	struct ant_config config;
	const char *algorithm;
	const struct sim_baseline *baseline; /* NULL for the engine */
	double optimum;			     /* bit/s; 0 unless it was needed */
};

void sim_request_defaults(struct sim_request *request);

/* settings.offered stays NAN if nothing gave it. Call sim_experiment_fini() in any case. */
bool sim_experiment_load(struct sim_experiment *experiment, const struct sim_request *request,
			 struct sim_error *error);
void sim_experiment_fini(struct sim_experiment *experiment);

#endif
