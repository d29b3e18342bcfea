// SPDX-License-Identifier: GPL-2.0-or-later
/* The engine's parameters, and a table that describes them to the CLI and the simulator. */
#ifndef ANT_CONFIG_H
#define ANT_CONFIG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct ant_algorithm;

/* config.c gives each field's name, range, units and meaning. */
struct ant_config {
	const struct ant_algorithm *algorithm;
	/* Carry transit traffic only where there is no other way. */
	bool draining;

	bool small;
	uint32_t seek_rate;
	uint32_t idle_time;

	uint32_t hello_interval;
	uint32_t hold_time;
	uint32_t probe_interval;
	double control_share;

	uint32_t maximum_paths;
	bool local_repair;
	double quality_floor;

	uint32_t ant_interval;
	bool adaptive_rate;
	uint32_t ant_lifetime;
	double uniform_destinations;
	bool backward_ants;
	bool communicator_ants;

	double queue_weight;
	double model_decay;
	double window_coefficient;
	double confidence;
	double best_time_weight;
	double confidence_weight;
	double squash;
	double maximum_reinforcement;
	double minimum_pheromone;
	double data_exponent;
	bool even_start;
	bool failure_recovery;
	double recovery_memory;
	bool noisy_ants;
	double greedy_ants;
	uint32_t loop_free_degree;
	bool cycle_returns;
	double occurrence_threshold;
	double occurrence_offset;
	double occurrence_spread;
	double evaporation;
	double ageing;

	double noise;
	uint32_t best_window;
	bool penalty;
	uint32_t penalty_window;
	double penalty_range;
	double penalty_exponent;
	double penalty_limit;

	double shift_rate;
	double price_steepness;

	uint32_t sweep_interval;
	bool sweep_root;
	uint32_t sweep_copies;
	double bee_exponent;
	double uniform_learning_rate;
	double wandering_ants;
	double asr_learning_rate;
	double asr_momentum;
	double asr_exponent;
	uint32_t flight_interval;
	uint32_t zone_hops;

	uint32_t max_neighbors;
	uint32_t max_routers;
	uint32_t max_prefixes;
	uint32_t max_ant_hops;
	uint32_t max_ants;
	uint32_t max_packet_rate;
};

enum ant_param_type {
	ANT_PARAM_BOOL,
	ANT_PARAM_UINT,
	ANT_PARAM_REAL, /* at most four decimals */
};

struct ant_param {
	/* The YANG container and the CLI's first word. Names are unique across groups. */
	const char *group;
	const char *name;
	enum ant_param_type type;
	size_t offset;
	double min, max, initial;
	const char *units; /* NULL for a plain number */
	const char *help;
};

extern const struct ant_param ant_params[];
extern const size_t ant_param_count;

void ant_config_defaults(struct ant_config *config);
const struct ant_param *ant_param_find(const char *name);
double ant_param_get(const struct ant_config *config, const struct ant_param *param);
/* False, and no change, if the value is out of range or not of the parameter's type. */
bool ant_param_set(struct ant_config *config, const struct ant_param *param, double value);

/* NULL if there is none of that name, or past the last index. */
const struct ant_algorithm *ant_algorithm_find(const char *name);
const struct ant_algorithm *ant_algorithm_at(size_t index);
const char *ant_algorithm_name(const struct ant_algorithm *algorithm);

#endif
