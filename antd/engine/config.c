// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/engine/config.h"

#define FIELD(type, field) ANT_PARAM_##type, offsetof(struct ant_config, field)

/* yang/frr-antd.yang repeats each row, and a test holds the two together. */
const struct ant_param ant_params[] = {
	{ "role", "small", FIELD(BOOL, small), 0, 1, 0, NULL,
	  "Keep a default route and what is sought through this router, and nothing else" },

	{ "timers", "hello-interval", FIELD(UINT, hello_interval), 100, 60000, 1000, "milliseconds",
	  "Time between hellos on an idle link" },
	{ "timers", "hold-time", FIELD(UINT, hold_time), 1000, 3600000, 3000, "milliseconds",
	  "Silence after which neighbors drop this router; never under three hellos" },
	{ "timers", "probe-interval", FIELD(UINT, probe_interval), 0, 60000, 70, "milliseconds",
	  "Time between hellos on a link that carries traffic; 0 turns fast detection off" },

	{ "paths", "maximum-paths", FIELD(UINT, maximum_paths), 1, 16, 16, NULL,
	  "Next hops in one route" },
	{ "paths", "local-repair", FIELD(BOOL, local_repair), 0, 1, 1, NULL,
	  "Keep standby hops, and mend a broken path near the break" },
	{ "paths", "quality-floor", FIELD(REAL, quality_floor), 0, 10, 0, NULL,
	  "Treat a path as broken when delivery^0.7 / milliseconds^0.3 is below this" },

	{ "discovery", "seek-rate", FIELD(UINT, seek_rate), 1, 1000, 10, "per second",
	  "Searches for on-demand routes that this router starts" },
	{ "discovery", "idle-time", FIELD(UINT, idle_time), 2, 86400, 60, "seconds",
	  "Time without traffic after which an on-demand route lapses" },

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

	{ "antnet", "even-start", FIELD(BOOL, even_start), 0, 1, 0, NULL,
	  "Start from even pheromones that favor a destination next door, not from the shortest path" },
	{ "antnet", "failure-recovery", FIELD(BOOL, failure_recovery), 0, 1, 0, NULL,
	  "Spread a lost hop's pheromone evenly, and give it some back when it returns" },
	{ "antnet", "recovery-memory", FIELD(REAL, recovery_memory), 0, 1, 0.5, NULL,
	  "Weight of a returning hop's old pheromone against an even share (lambda)" },
	{ "antnet", "noisy-ants", FIELD(BOOL, noisy_ants), 0, 1, 0, NULL,
	  "Apply Abira's noise to every algorithm" },
	{ "antnet", "greedy-ants", FIELD(REAL, greedy_ants), 0, 1, 0, NULL,
	  "Share of hops at which an ant takes the strongest neighbor outright" },
	{ "antnet", "loop-free-degree", FIELD(UINT, loop_free_degree), 0, 1024, 0, NULL,
	  "Neighbors from which this router lets no ant close a cycle; 0 for no such rule" },
	{ "antnet", "cycle-returns", FIELD(BOOL, cycle_returns), 0, 1, 0, NULL,
	  "Send an ant that closes a short cycle home with what it has measured" },
	{ "antnet", "occurrence-threshold", FIELD(REAL, occurrence_threshold), 0, 100, 0, NULL,
	  "Summed excess of a hop's slow trips at which it is penalized; 0 for never" },
	{ "antnet", "occurrence-offset", FIELD(REAL, occurrence_offset), 0, 100, 2, NULL,
	  "Multiple of the confidence limit at which that penalty is greatest (a)" },
	{ "antnet", "occurrence-spread", FIELD(REAL, occurrence_spread), 0.001, 100000, 100, NULL,
	  "Width of that penalty's peak (b)" },
	{ "antnet", "evaporation", FIELD(REAL, evaporation), 0, 1, 0, "per second",
	  "Rate at which pheromones fade towards even shares" },
	{ "antnet", "ageing", FIELD(REAL, ageing), 0, 1000, 0, "per second",
	  "Rate at which an ant's reinforcement fades with its trip time" },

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

	{ "sweep", "sweep-interval", FIELD(UINT, sweep_interval), 500, 3600000, 5000,
	  "milliseconds", "Time between sweeps" },
	{ "sweep", "root", FIELD(BOOL, sweep_root), 0, 1, 0, NULL,
	  "Start the sweeps here, before any router that is merely elected" },
	{ "sweep", "copies", FIELD(UINT, sweep_copies), 1, 16, 2, NULL,
	  "Copies of one sweep that this router echoes and passes on" },

	{ "ant-bee", "dance-exponent", FIELD(REAL, bee_exponent), 1, 20, 3, NULL,
	  "How good or bad a trip must be for a bee to recruit or to abandon (beta)" },

	{ "uniform", "deposit", FIELD(REAL, uniform_learning_rate), 0.001, 1, 0.1, NULL,
	  "Pheromone laid by an ant whose path takes a millisecond (k)" },
	{ "uniform", "wandering-ants", FIELD(REAL, wandering_ants), 0, 1, 0.25, NULL,
	  "Share of ants that walk at random" },

	{ "asr", "learning-rate", FIELD(REAL, asr_learning_rate), 0.001, 1, 0.3, NULL,
	  "Weight of the newest trip in a hop's delay (eta)" },
	{ "asr", "momentum", FIELD(REAL, asr_momentum), 0, 0.99, 0.2, NULL,
	  "Weight of the last change in the next (alpha)" },
	{ "asr", "delay-exponent", FIELD(REAL, asr_exponent), 1, 20, 4, NULL,
	  "Power of the inverse delay that gives a hop's pheromone (beta)" },

	{ "beehive", "flight-interval", FIELD(UINT, flight_interval), 100, 600000, 1000,
	  "milliseconds", "Time between flights of bees" },
	{ "beehive", "zone-hops", FIELD(UINT, zone_hops), 1, 16, 3, NULL,
	  "Range of a short-distance bee" },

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
