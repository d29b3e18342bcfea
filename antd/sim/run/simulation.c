// SPDX-License-Identifier: GPL-2.0-or-later
#include "antd/sim/base/alloc.h"
#include "antd/sim/routing/fleet.h"
#include "antd/sim/run/simulation.h"

struct sim_simulation *sim_simulation_new(const struct sim_experiment *experiment,
					  struct sim_error *error)
{
	struct sim_network *network = sim_network_new(&experiment->topology, &experiment->settings);
	struct sim_simulation *simulation;

	if (!experiment->baseline) {
		sim_fleet_start(network, &experiment->config);
	} else if (!sim_baseline_start(network, experiment->baseline, &experiment->demand, error)) {
		sim_network_free(network);
		return NULL;
	}
	simulation = sim_alloc(1, sizeof(*simulation));
	simulation->experiment = experiment;
	simulation->network = network;
	sim_traffic_init(&simulation->traffic, network, &experiment->demand);
	sim_faults_init(&simulation->faults, &simulation->traffic, &experiment->scenario);
	sim_churn_init(&simulation->churn, network, &simulation->traffic.flows);
	sim_tcp_init(&simulation->tcp, network, &simulation->traffic.flows);
	sim_downloads_init(&simulation->downloads, &simulation->tcp, &simulation->traffic.flows);
	sim_videos_init(&simulation->videos, &simulation->tcp, &experiment->demand);
	sim_calls_init(&simulation->calls, network, &experiment->demand);
	return simulation;
}

void sim_simulation_free(struct sim_simulation *simulation)
{
	sim_calls_fini(&simulation->calls);
	sim_videos_fini(&simulation->videos);
	sim_downloads_fini(&simulation->downloads);
	sim_tcp_fini(&simulation->tcp);
	sim_traffic_fini(&simulation->traffic);
	sim_network_free(simulation->network);
	sim_free(simulation->links_at_measure_start);
	sim_free(simulation);
}

static const struct sim_link_counters *read_counters(struct sim_network *network, uint32_t arc)
{
	sim_link_advance(&network->ports[arc].link, network->clock.now);
	return &network->ports[arc].link.counters;
}

struct sim_snapshot sim_simulation_snapshot(const struct sim_simulation *simulation)
{
	struct sim_network *network = simulation->network;
	struct sim_snapshot snapshot = {
		.time = network->clock.now,
		.moves = simulation->churn.moves,
		.route_changes = network->fib.changes,
		.route_moves = network->fib.moves,
	};

	for (uint32_t arc = 0; arc < network->topology->arc_count; arc++)
		snapshot.control_bytes += read_counters(network, arc)->control_bytes;
	if (network->routing->count)
		network->routing->count(network->routing, &snapshot.engine);
	return snapshot;
}

static void start_measuring(struct sim_simulation *simulation)
{
	struct sim_network *network = simulation->network;

	simulation->measure_start = sim_simulation_snapshot(simulation);
	simulation->links_at_measure_start =
		sim_alloc(network->topology->arc_count, sizeof(struct sim_link_counters));
	for (uint32_t arc = 0; arc < network->topology->arc_count; arc++)
		simulation->links_at_measure_start[arc] = *read_counters(network, arc);
}

void sim_simulation_run_until(struct sim_simulation *simulation, sim_time end)
{
	struct sim_network *network = simulation->network;

	if (!simulation->links_at_measure_start && network->measure_from <= end) {
		sim_clock_run(&network->clock, network->measure_from);
		start_measuring(simulation);
	}
	sim_clock_run(&network->clock, end);
}

static double per_second(uint64_t count, sim_time span)
{
	return (double)count / sim_to_seconds(span);
}

struct sim_arc_figures sim_simulation_arc(const struct sim_simulation *simulation, uint32_t arc)
{
	struct sim_network *network = simulation->network;
	const struct sim_link_counters *from = &simulation->links_at_measure_start[arc];
	const struct sim_link_counters *to = read_counters(network, arc);
	sim_time span = network->clock.now - network->measure_from;
	double offered = (double)(to->offered.data.packets - from->offered.data.packets);
	double lost = (double)(to->data_lost - from->data_lost);
	double rate = network->ports[arc].link.rate;
	struct sim_arc_figures figures = {
		.bits_per_second = 8 * per_second(to->bytes - from->bytes, span),
		.control_bits_per_second =
			8 * per_second(to->control_bytes - from->control_bytes, span),
		.loss_percent = lost > 0 ? 100 * lost / fmax(offered, lost) : 0,
	};

	figures.load_percent = 100 * figures.bits_per_second / rate;
	figures.control_percent = 100 * figures.control_bits_per_second / rate;
	return figures;
}

double sim_mbit(const struct sim_simulation *simulation, uint64_t packets, sim_time span)
{
	return per_second(packets, span) * 8 * simulation->network->settings.packet_size / 1e6;
}

double sim_control_rate(const struct sim_snapshot *from, const struct sim_snapshot *to)
{
	return 8 * per_second(to->control_bytes - from->control_bytes, to->time - from->time);
}

double sim_path_change_rate(const struct sim_snapshot *from, const struct sim_snapshot *to)
{
	return 100 * per_second(to->moves - from->moves, to->time - from->time) / SIM_PROBES;
}
