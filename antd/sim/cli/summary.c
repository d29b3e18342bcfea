// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/memory.h"

#include "antd/sim/base/alloc.h"
#include "antd/sim/cli/json.h"
#include "antd/sim/cli/report.h"

static const struct sim_table_row table[] = {
	{ "algorithm", "Algorithm" },
	{ "nodes", "Nodes" },
	{ "links", "Links" },
	{ "optimumMbit", "Optimum", "Mbit/s" },
	{ "offeredMbit", "Offered", "Mbit/s" },
	{ "measuredFromSeconds", "Measured from", "s" },
	{ "durationSeconds", "Measured until", "s" },
	{ "throughputMbit", "Delivered", "Mbit/s" },
	{ "goodputMbit", "TCP goodput", "Mbit/s" },
	{ "lossPercent", "Loss", "%" },
	{ "delayMeanMs", "Delay, mean", "ms" },
	{ "delayP90Ms", "Delay, 90th percentile", "ms" },
	{ "delayP99Ms", "Delay, 99th percentile", "ms" },
	{ "downloads", "Downloads" },
	{ "downloadsUnfinished", "Downloads, unfinished" },
	{ "downloadP50Seconds", "Download time, median", "s" },
	{ "downloadP95Seconds", "Download time, 95th percentile", "s" },
	{ "videoStalls", "Video stalls" },
	{ "videoStalledPercent", "Video, time stalled", "%" },
	{ "callDelayP50Ms", "Call delay, median", "ms" },
	{ "callDelayP95Ms", "Call delay, 95th percentile", "ms" },
	{ "callLossPercent", "Call loss", "%" },
	{ "hopsMean", "Hops, mean" },
	{ "pathChangePercentPerSecond", "Traffic that changes path", "% a second" },
	{ "routeChangesPerSecond", "Route changes", "a second" },
	{ "linkLoadMaxPercent", "Load, busiest link", "%" },
	{ "controlLinkMaxPercent", "Control traffic, busiest link", "%" },
	{ "controlBitsPerSecond", "Control traffic, all links", "bit/s" },
	{ "loops", "Loops, in the whole run" },
	{ NULL },
};

static void add_setup(json_object *json, const struct sim_experiment *experiment)
{
	sim_json_string(json, "algorithm", experiment->algorithm);
	sim_json_count(json, "nodes", experiment->topology.node_count);
	sim_json_count(json, "links", experiment->topology.arc_count / 2);
	sim_json_count(json, "seed", (uint64_t)experiment->settings.seed);
	sim_json_number(json, "durationSeconds", experiment->settings.duration);
	sim_json_number(json, "measuredFromSeconds", experiment->settings.measure_from);
	sim_json_number(json, "optimumMbit",
			experiment->optimum > 0 ? experiment->optimum / 1e6 : NAN);
	sim_json_number(json, "offeredMbit", experiment->settings.offered / 1e6);
}

static void add_delivery(json_object *json, const struct sim_simulation *simulation)
{
	static const char *const causes[SIM_DROP_CAUSES] = { "queue", "link", "noRoute",
							     "hopLimit" };
	const struct sim_network *network = simulation->network;
	const struct sim_tally *tally = &network->measured;
	json_object *drops;

	sim_json_number(
		json, "throughputMbit",
		sim_mbit(simulation, tally->delivered, network->clock.now - network->measure_from));
	if (simulation->tcp.connections)
		sim_json_number(json, "goodputMbit",
				sim_mbit(simulation, simulation->tcp.acknowledged,
					 network->clock.now - network->measure_from));
	sim_json_number(json, "lossPercent", sim_tally_loss_percent(tally));
	sim_json_number(json, "delayMeanMs", sim_tally_mean_ms(tally));
	sim_json_number(json, "delayP90Ms", sim_tally_percentile_ms(tally, 90));
	sim_json_number(json, "delayP99Ms", sim_tally_percentile_ms(tally, 99));
	sim_json_number(json, "hopsMean", (double)tally->hops / (double)MAX(tally->delivered, 1));
	sim_json_count(json, "packetsSent", tally->sent);
	sim_json_count(json, "packetsDelivered", tally->delivered);
	drops = sim_json_object(json, "packetsDropped");
	for (int cause = 0; cause < SIM_DROP_CAUSES; cause++)
		sim_json_count(drops, causes[cause], tally->dropped[cause]);
}

/* Where there is nothing to count, 0 would read as the best result. */
static double percentile_ms(const struct sim_tally *tally, double percentile)
{
	return tally->delivered ? sim_tally_percentile_ms(tally, percentile) : NAN;
}

static void add_downloads(json_object *json, const struct sim_downloads *downloads)
{
	struct sim_tally *times = sim_downloads_times(downloads);

	sim_json_count(json, "downloads", times->delivered);
	sim_json_count(json, "downloadsUnfinished", times->delivered - downloads->finished);
	sim_json_number(json, "downloadP50Seconds", percentile_ms(times, 50) / 1e3);
	sim_json_number(json, "downloadP95Seconds", percentile_ms(times, 95) / 1e3);
	sim_free(times);
}

static void add_people(json_object *json, const struct sim_simulation *simulation)
{
	const struct sim_videos *videos = &simulation->videos;
	const struct sim_tally *voice = &simulation->network->voice;

	if (simulation->downloads.slots)
		add_downloads(json, &simulation->downloads);
	if (videos->count) {
		sim_json_count(json, "videoStalls", videos->stalls);
		sim_json_number(json, "videoStalledPercent",
				100 * (double)videos->stalled_ticks / (double)videos->ticks);
	}
	if (simulation->calls.count) {
		sim_json_number(json, "callDelayP50Ms", percentile_ms(voice, 50));
		sim_json_number(json, "callDelayP95Ms", percentile_ms(voice, 95));
		sim_json_number(json, "callLossPercent", sim_tally_loss_percent(voice));
	}
}

static void add_busiest_links(json_object *json, const struct sim_simulation *simulation)
{
	double load = 0;
	double control = 0;
	double control_share = 0;

	for (uint32_t arc = 0; arc < simulation->network->topology->arc_count; arc++) {
		struct sim_arc_figures figures = sim_simulation_arc(simulation, arc);

		load = fmax(load, figures.load_percent);
		control = fmax(control, figures.control_bits_per_second);
		control_share = fmax(control_share, figures.control_percent);
	}
	sim_json_number(json, "linkLoadMaxPercent", load);
	sim_json_number(json, "controlLinkMaxPercent", control_share);
	sim_json_number(json, "controlLinkMaxBitsPerSecond", control);
}

static int add_engine_memory(void *sum, struct memgroup *group, struct memtype *type)
{
	if (type && strcmp(group->name, "antsim") != 0)
		*(uint64_t *)sum += type->total;
	return 0;
}

static void add_engine(json_object *json, const struct ant_statistics *statistics)
{
	json_object *engine = sim_json_object(json, "engine");
	uint64_t memory = 0;

	qmem_walk(add_engine_memory, &memory);
	sim_json_count(engine, "memoryBytes", memory);
#define ADD(field, key, description) sim_json_count(engine, key, statistics->field);
	ANT_COUNTERS(ADD)
#undef ADD
}

void sim_report_summary(const struct sim_simulation *simulation, bool as_json)
{
	const struct sim_network *network = simulation->network;
	const struct sim_snapshot *start = &simulation->measure_start;
	struct sim_snapshot end = sim_simulation_snapshot(simulation);
	json_object *json = json_object_new_object();

	add_setup(json, simulation->experiment);
	add_delivery(json, simulation);
	add_people(json, simulation);
	sim_json_count(json, "loops", network->fib.loops);
	sim_json_number(json, "pathChangePercentPerSecond",
			network->settings.per_packet || network->settings.spraying
				? NAN
				: sim_path_change_rate(start, &end));
	sim_json_number(json, "routeChangesPerSecond",
			(double)(end.route_changes - start->route_changes) /
				sim_to_seconds(end.time - start->time));
	sim_json_number(json, "hashMovesOverLeast",
			(end.route_moves.hashed - start->route_moves.hashed) /
				(end.route_moves.least - start->route_moves.least));
	add_busiest_links(json, simulation);
	sim_json_number(json, "controlBitsPerSecond", sim_control_rate(start, &end));
	sim_json_count(json, "packetHops", network->packet_hops);
	if (!simulation->experiment->baseline)
		add_engine(json, &end.engine);
	if (as_json)
		sim_json_print(json);
	else
		sim_json_print_table(json, table);
}
