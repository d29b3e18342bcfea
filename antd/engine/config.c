// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/engine/config.h"

#define FIELD(type, field) ANT_PARAM_##type, offsetof(struct ant_config, field)

/* yang/frr-antd.yang repeats each row, and a test holds the two together. */
const struct ant_param ant_params[] = {
	{ "timers", "hello-interval", FIELD(UINT, hello_interval), 100, 60000, 1000, "milliseconds",
	  "Time between hellos on an idle link" },
	{ "timers", "hold-time", FIELD(UINT, hold_time), 1000, 3600000, 3000, "milliseconds",
	  "Silence after which neighbors drop this router; never under three hellos" },
	{ "timers", "probe-interval", FIELD(UINT, probe_interval), 0, 60000, 80, "milliseconds",
	  "Time between hellos on a link that carries traffic; 0 turns fast detection off" },

	{ "paths", "maximum-paths", FIELD(UINT, maximum_paths), 1, 16, 16, NULL,
	  "Next hops in one route" },
	{ "paths", "local-repair", FIELD(BOOL, local_repair), 0, 1, 1, NULL,
	  "Mend a broken path near the break, without asking the destination" },
	{ "paths", "quality-floor", FIELD(REAL, quality_floor), 0, 10, 0, NULL,
	  "Treat a path as broken when delivery^0.7 / milliseconds^0.3 is below this" },

	{ "colony", "ant-interval", FIELD(UINT, ant_interval), 1, 600000, 300, "milliseconds",
	  "Time between forward ants" },
	{ "colony", "adaptive-rate", FIELD(BOOL, adaptive_rate), 0, 1, 0, NULL,
	  "Launch fewer ants without traffic and more while trip times change" },
	{ "colony", "ant-lifetime", FIELD(UINT, ant_lifetime), 10, 60000, 15000, "milliseconds",
	  "Trip time after which a forward ant dies" },
	{ "colony", "uniform-destinations", FIELD(REAL, uniform_destinations), 0, 1, 0.2, NULL,
	  "Share of ants whose destination is chosen without regard to traffic" },
	{ "colony", "backward-ants", FIELD(BOOL, backward_ants), 0, 1, 1, NULL,
	  "Launch forward ants and learn from their return" },
	{ "colony", "communicator-ants", FIELD(BOOL, communicator_ants), 0, 1, 1, NULL,
	  "Tell neighbors what this router knows of paths" },

	{ "antnet", "queue-weight", FIELD(REAL, queue_weight), 0, 1, 0.45, NULL,
	  "Weight of queue lengths in an ant's choice of hop (alpha)" },
	{ "antnet", "model-decay", FIELD(REAL, model_decay), 0.001, 1, 0.15, NULL,
	  "Weight of the newest trip in the mean and variance (eta)" },
	{ "antnet", "window-coefficient", FIELD(REAL, window_coefficient), 0.01, 1, 0.3, NULL,
	  "Length of the best-time window, as a share of the model's memory (c)" },
	{ "antnet", "confidence", FIELD(REAL, confidence), 0, 10, 1.72, NULL,
	  "Width of the confidence interval, in standard errors (z)" },
	{ "antnet", "best-time-weight", FIELD(REAL, best_time_weight), 0, 1, 0.8, NULL,
	  "Weight in the reinforcement of a trip's ratio to the best (c1)" },
	{ "antnet", "confidence-weight", FIELD(REAL, confidence_weight), 0, 1, 0.2, NULL,
	  "Weight in the reinforcement of a trip's place in the confidence interval (c2)" },
	{ "antnet", "squash", FIELD(REAL, squash), 0, 100, 10, NULL,
	  "How strongly poor trips are discounted; 0 for not at all (a)" },
	{ "antnet", "maximum-reinforcement", FIELD(REAL, maximum_reinforcement), 0.001, 1, 0.3,
	  NULL, "Reinforcement that the best possible trip earns" },
	{ "antnet", "minimum-pheromone", FIELD(REAL, minimum_pheromone), 0, 0.1, 0.001, NULL,
	  "Floor under each neighbor's pheromone" },
	{ "antnet", "data-exponent", FIELD(REAL, data_exponent), 0.1, 10, 1.2, NULL,
	  "Power to which pheromones are raised to split the data (epsilon)" },

	{ "abira", "noise", FIELD(REAL, noise), 0, 1, 0.001, NULL,
	  "Share of hops that an ant picks blindly" },
	{ "abira", "best-window", FIELD(UINT, best_window), 1, 1000, 100, "trips",
	  "Best times that a trip must beat to be communicated" },
	{ "abira", "penalty", FIELD(BOOL, penalty), 0, 1, 0, NULL,
	  "Take pheromone from hops with unusually slow trips" },
	{ "abira", "penalty-window", FIELD(UINT, penalty_window), 2, 1000, 50, "trips",
	  "Slow trips against which a slow trip is judged" },
	{ "abira", "penalty-range", FIELD(REAL, penalty_range), -10, 10, 1.5, NULL,
	  "Standard deviations below the mean slow trip at which the penalty starts (beta)" },
	{ "abira", "penalty-exponent", FIELD(REAL, penalty_exponent), 0.1, 10, 3, NULL,
	  "Power to which a trip's excess is raised (lambda)" },
	{ "abira", "penalty-limit", FIELD(REAL, penalty_limit), 0, 1, 1, NULL,
	  "Largest share of a hop's pheromone that one penalty takes" },

	{ "forager", "shift-rate", FIELD(REAL, shift_rate), 0.001, 4, 0.04, "per second",
	  "Share of traffic that at first leaves a far dearer hop" },
	{ "forager", "price-steepness", FIELD(REAL, price_steepness), 1, 100, 16, NULL,
	  "Growth of the logarithm of a link's price from idle to full" },

	{ "limit", "control-share", FIELD(REAL, control_share), 0.01, 100, 1, "percent",
	  "Share of a link for control traffic; slower links count as 4 Mbit/s" },
	{ "limit", "max-neighbors", FIELD(UINT, max_neighbors), 1, 1024, 256, NULL,
	  "Neighbors, over all links" },
	{ "limit", "max-routers", FIELD(UINT, max_routers), 2, 100000, 4096, NULL,
	  "Destinations: routers, and sets of routers that share a prefix" },
	{ "limit", "max-prefixes", FIELD(UINT, max_prefixes), 1, 10000000, 1000000, NULL,
	  "Prefixes learned, counted once for each origin" },
	{ "limit", "max-ant-hops", FIELD(UINT, max_ant_hops), 2, 64, 64, NULL,
	  "Routers on an ant's path" },
	{ "limit", "max-ants", FIELD(UINT, max_ants), 1, 100000, 256, NULL,
	  "Ants of this router that are under way" },
	{ "limit", "max-packet-rate", FIELD(UINT, max_packet_rate), 100, 10000000, 20000,
	  "packets per second", "Packets accepted from one link" },
};

const size_t ant_param_count = array_size(ant_params);

void ant_config_defaults(struct ant_config *config)
{
	memset(config, 0, sizeof(*config));
	config->algorithm = ant_algorithm_at(0);
	for (size_t i = 0; i < ant_param_count; i++)
		ant_param_set(config, &ant_params[i], ant_params[i].initial);
}

const struct ant_param *ant_param_find(const char *name)
{
	for (size_t i = 0; i < ant_param_count; i++)
		if (!strcmp(ant_params[i].name, name))
			return &ant_params[i];
	return NULL;
}

double ant_param_get(const struct ant_config *config, const struct ant_param *param)
{
	const void *field = (const char *)config + param->offset;

	if (param->type == ANT_PARAM_BOOL)
		return *(const bool *)field;
	if (param->type == ANT_PARAM_UINT)
		return *(const uint32_t *)field;
	return *(const double *)field;
}

bool ant_param_set(struct ant_config *config, const struct ant_param *param, double value)
{
	void *field = (char *)config + param->offset;

	if (!(value >= param->min && value <= param->max))
		return false;
	if (param->type != ANT_PARAM_REAL && value != (uint32_t)value)
		return false;

	if (param->type == ANT_PARAM_BOOL)
		*(bool *)field = value != 0;
	else if (param->type == ANT_PARAM_UINT)
		*(uint32_t *)field = (uint32_t)value;
	else
		*(double *)field = value;
	return true;
}
