// SPDX-License-Identifier: GPL-2.0-or-later
/* The engine's parameters, and the rows that describe them to the CLI and the simulator. */
#ifndef ANT_CONFIG_H
#define ANT_CONFIG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ANT_MAX_ALGORITHMS 16
#define ANT_MAX_ALGORITHM_PARAMS 16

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
	double minimum_pheromone;
	double data_exponent;
	bool noisy_ants;
	double greedy_ants;
	uint32_t loop_free_degree;
	bool cycle_returns;

	double noise;
	double penalty_limit;

	double price_steepness;

	bool sweep_root;
	uint32_t sweep_copies;
	double wandering_ants;

	uint32_t max_neighbors;
	uint32_t max_routers;
	uint32_t max_prefixes;
	uint32_t max_ant_hops;
	uint32_t max_ants;
	uint32_t max_packet_rate;

	/* Each algorithm's own parameters, by its place in the registry. */
	double algorithm_params[ANT_MAX_ALGORITHMS][ANT_MAX_ALGORITHM_PARAMS];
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

#define ANT_FIELD(type, owner, field) ANT_PARAM_##type, offsetof(struct owner, field)

/* Those of `struct ant_config` itself. Like an algorithm's, the table ends with an empty row. */
extern const struct ant_param ant_core_params[];

#endif
