// SPDX-License-Identifier: GPL-2.0-or-later
#include <inttypes.h>
#include <string.h>

#include "antd/sim/cli/report.h"

void sim_report_series_header(FILE *out)
{
	fputs("seconds,offeredMbit,throughputMbit,lossPercent,delayMeanMs,delayP90Ms,"
	      "pathChangePercentPerSecond,controlBitsPerSecond,packetsDelivered,packetsLost,"
	      "forwardAnts,communicatorAnts,penalties\n",
	      out);
}

void sim_report_series_row(const struct sim_simulation *simulation, struct sim_snapshot *last,
			   FILE *out)
{
	struct sim_snapshot now = sim_simulation_snapshot(simulation);
	struct sim_tally *tally = &simulation->network->recent;
	sim_time span = now.time - last->time;

	fprintf(out, "%.9g,%.6g,%.6g,%.6g,%.6g,%.6g,%.6g,%.0f,", sim_to_seconds(now.time),
		sim_mbit(simulation, tally->sent, span),
		sim_mbit(simulation, tally->delivered, span), sim_tally_loss_percent(tally),
		sim_tally_mean_ms(tally), sim_tally_percentile_ms(tally, 90),
		sim_path_change_rate(last, &now), sim_control_rate(last, &now));
	fprintf(out, "%" PRIu64 ",%" PRIu64 ",%" PRIu64 ",%" PRIu64 ",%" PRIu64 "\n",
		tally->delivered, sim_tally_lost(tally),
		now.engine.ants_launched - last->engine.ants_launched,
		now.engine.communicators_sent - last->engine.communicators_sent,
		now.engine.penalties - last->engine.penalties);
	memset(tally, 0, sizeof(*tally));
	*last = now;
}

static void write_name(const char *name, FILE *out)
{
	if (!strpbrk(name, ",\"")) {
		fprintf(out, "%s,", name);
		return;
	}
	fputc('"', out);
	for (; *name; name++) {
		if (*name == '"')
			fputc('"', out);
		fputc(*name, out);
	}
	fputs("\",", out);
}

void sim_report_links(const struct sim_simulation *simulation, FILE *out)
{
	const struct sim_network *network = simulation->network;
	const struct sim_topology *topology = network->topology;

	fputs("from,to,rateMbit,carriedMbit,loadPercent,lossPercent,controlBitsPerSecond\n", out);
	for (uint32_t arc = 0; arc < topology->arc_count; arc++) {
		struct sim_arc_figures figures = sim_simulation_arc(simulation, arc);

		write_name(topology->nodes[topology->arcs[arc].from].name, out);
		write_name(topology->nodes[topology->arcs[arc].to].name, out);
		fprintf(out, "%.6g,%.6g,%.6g,%.6g,%.0f\n", network->ports[arc].link.rate / 1e6,
			figures.bits_per_second / 1e6, figures.load_percent, figures.loss_percent,
			figures.control_bits_per_second);
	}
}
