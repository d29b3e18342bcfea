// SPDX-License-Identifier: GPL-2.0-or-later
/* AntNet's statistical model of trip times, and the reinforcement that it gives a trip. */
#include <zebra.h>

#include "antd/engine/algorithm/antnet.h"

/* Equation 7. */
static double window_length(const struct ant_config *config)
{
	return fmax(round(5 * ant_antnet_params(config)->window_coefficient / config->model_decay),
		    1);
}

/* Equations 5 and 6. */
void ant_model_add(const struct ant_config *config, struct ant_trip_model *model, double time)
{
	if (!model->samples++)
		model->mean = model->best = time;
	model->mean += config->model_decay * (time - model->mean);
	model->variance += config->model_decay * (pow(time - model->mean, 2) - model->variance);

	if (++model->window_samples > window_length(config)) {
		model->window_samples = 1;
		model->best = model->mean;
	}
	model->best = fmin(model->best, time);
}

/* Equation 10. */
double ant_model_upper_limit(const struct ant_config *config, const struct ant_trip_model *model)
{
	if (!model->samples)
		return INFINITY;
	return model->mean + ant_antnet_params(config)->confidence *
				     sqrt(model->variance / window_length(config));
}

/* Equation 9, for a time that the model already holds. */
double ant_model_reinforcement(const struct ant_config *config, const struct ant_trip_model *model,
			       double time)
{
	double interval = fmax(ant_model_upper_limit(config, model) - model->best, 0);
	double excess = time - model->best;
	double confidence = excess > 0 ? interval / (interval + excess) : 1;

	return fmin(ant_antnet_params(config)->best_time_weight * model->best / time +
			    ant_antnet_params(config)->confidence_weight * confidence,
		    1);
}

/* Equation 9 can reach 1, and one ant would erase the table. This is AntNet's remedy, scaled. */
double ant_squash(const struct ant_config *config, double reinforcement, unsigned int neighbors)
{
	double steepness = ant_antnet_params(config)->squash / neighbors;

	if (reinforcement <= 0)
		return 0;
	if (steepness > 0)
		reinforcement = (1 + exp(steepness)) / (1 + exp(steepness / reinforcement));
	return ant_antnet_params(config)->maximum_reinforcement * reinforcement;
}
