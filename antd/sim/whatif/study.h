// SPDX-License-Identifier: GPL-2.0-or-later
/* Today's shortest paths beside antd on one network, both simulated alike. */
#ifndef ANTD_SIM_WHATIF_STUDY_H
#define ANTD_SIM_WHATIF_STUDY_H

#include "antd/sim/run/experiment.h"
#include "antd/sim/whatif/bounds.h"

#define SIM_STUDY_LOAD 0.9    /* of the optimum, unless the experiment has a load */
#define SIM_STUDY_LOSS 0.5    /* percent that still counts as carried */
#define SIM_STUDY_SETTLING 25 /* seconds that antd has before it is measured */
#define SIM_STUDY_MEASURED 15

enum sim_side {
	SIM_TODAY,
	SIM_ANTD,
	SIM_SIDES,
};

struct sim_outcome {
	double loss_percent;
	double delay_ms;
};

struct sim_study {
	const struct sim_experiment *experiment;
	struct sim_guesses guesses;
	struct sim_bounds bounds;
	double offered;		   /* bit/s */
	double scale;		   /* of all rates in the simulations, which keeps them short */
	double carried[SIM_SIDES]; /* the most, in bit/s */
	struct sim_outcome intact[SIM_SIDES];
	struct sim_outcome failed[SIM_RANKED][SIM_SIDES]; /* as in bounds.failures */
	double *loads[SIM_SIDES]; /* by arc: what is offered to it, in percent of its rate */
};

/* Tells `progress` the share that is done. Call sim_study_fini() in any case. */
bool sim_study_make(struct sim_study *study, const struct sim_experiment *experiment,
		    void (*progress)(double done), struct sim_error *error);
void sim_study_fini(struct sim_study *study);

#endif
