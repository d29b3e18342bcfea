// SPDX-License-Identifier: GPL-2.0-or-later
/* The state of the colony. */
#ifndef ANT_COLONY_MODEL_H
#define ANT_COLONY_MODEL_H

#include "antd/engine/engine.h"

struct ant_communicator {
	ant_dest_id_t dest;
	double time;
	/* BeeHive's; `flight` is 0 in any other. */
	double queued;
	uint32_t flight, range, representative;
};

/* AntNet's statistical model of the trip times to a destination. */
struct ant_trip_model {
	uint32_t samples, window_samples;
	double mean, variance, best;
};

/* The latest values, oldest overwritten first. */
struct ant_window {
	float *values; /* darr */
	uint32_t next;
};

struct ant_traffic {
	double rate, latest_rate;
	/* The chance that two packets belong to the same flow. */
	double concentration;
	uint64_t bytes;
	uint32_t flows[8], samples;
	ant_time_t seen;
};

struct ant_step {
	uint32_t router_id;
	float delay; /* to reach it */
	float load;  /* in a survey: the share of the link in use */
};

#define ANT_TRIPS_KEPT 8

struct ant_trip {
	struct ant_step *steps; /* darr, from the first hop to the destination */
	ant_time_t returned;
};

/* The root of the sweeps, or the representative of this router's region. */
struct ant_leader {
	uint32_t id;
	bool configured;
	ant_time_t heard;
};

/* A pheromone kept over a graceful restart, or the loss of its hop. */
struct ant_kept_share {
	ant_dest_id_t dest;
	uint32_t link_id, router_id;
	float pheromone;
};

#endif
