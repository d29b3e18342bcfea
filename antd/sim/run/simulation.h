// SPDX-License-Identifier: GPL-2.0-or-later
/* One run of an experiment, and the figures taken from it. */
#ifndef ANTD_SIM_RUN_SIMULATION_H
#define ANTD_SIM_RUN_SIMULATION_H

#include "antd/sim/network/calls.h"
#include "antd/sim/network/churn.h"
#include "antd/sim/network/downloads.h"
#include "antd/sim/network/faults.h"
#include "antd/sim/network/tcp.h"
#include "antd/sim/network/videos.h"
#include "antd/sim/run/experiment.h"

/* Running totals at some instant. */
struct sim_snapshot {
	sim_time time;
	uint64_t control_bytes;
	uint64_t moves;
	uint64_t route_changes;
	struct sim_fib_moves route_moves;
	struct ant_statistics engine;
};

struct sim_simulation {
	const struct sim_experiment *experiment;
	struct sim_network *network;
	struct sim_traffic traffic;
	struct sim_tcp tcp;
	struct sim_downloads downloads;
	struct sim_videos videos;
	struct sim_calls calls;
	struct sim_faults faults;
	struct sim_churn churn;
	struct sim_snapshot measure_start;
	struct sim_link_counters *links_at_measure_start;
};

/* One arc over the measured time. */
struct sim_arc_figures {
	double bits_per_second;
	double load_percent;
	double loss_percent;
	double control_bits_per_second;
	double control_percent;
};

/* NULL on failure. */
struct sim_simulation *sim_simulation_new(const struct sim_experiment *experiment,
					  struct sim_error *error);
void sim_simulation_free(struct sim_simulation *simulation);
void sim_simulation_run_until(struct sim_simulation *simulation, sim_time end);

struct sim_snapshot sim_simulation_snapshot(const struct sim_simulation *simulation);
struct sim_arc_figures sim_simulation_arc(const struct sim_simulation *simulation, uint32_t arc);

/* Data in Mbit/s, control traffic in bit/s, and percent of the traffic a second. */
double sim_mbit(const struct sim_simulation *simulation, uint64_t packets, sim_time span);
double sim_control_rate(const struct sim_snapshot *from, const struct sim_snapshot *to);
double sim_path_change_rate(const struct sim_snapshot *from, const struct sim_snapshot *to);

#endif
