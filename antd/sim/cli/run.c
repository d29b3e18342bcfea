// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/sim/cli/commands.h"
#include "antd/sim/cli/output.h"
#include "antd/sim/cli/progress.h"
#include "antd/sim/cli/report.h"

#define PROGRESS_STEPS 200
#define MANY_PACKETS 1e9

static void warn_if_long(const struct sim_settings *settings)
{
	double packets = settings->offered * (settings->duration - settings->traffic_from) / 8 /
			 settings->packet_size;

	if (packets > MANY_PACKETS)
		sim_warn(
			"%.2g packets will take long; --rate-scale or --capacity makes links slower",
			packets);
}

static void play(struct sim_simulation *simulation, FILE *series)
{
	const struct sim_settings *settings = &simulation->experiment->settings;
	sim_time end = sim_from_seconds(settings->duration);
	sim_time interval = sim_from_seconds(settings->interval);
	struct sim_snapshot last = { 0 };

	if (series)
		sim_report_series_header(series);
	for (sim_time now = 0; now < end;) {
		sim_time row_due = series ? MIN(last.time + interval, end) : end;

		now = MIN(now + end / PROGRESS_STEPS, row_due);
		sim_simulation_run_until(simulation, now);
		if (series && now == row_due)
			sim_report_series_row(simulation, &last, series);
		sim_progress((double)now / (double)end);
	}
}

static bool run(const struct sim_experiment *experiment, bool as_json, FILE *series, FILE *links,
		FILE *events, struct sim_error *error)
{
	struct sim_simulation *simulation = sim_simulation_new(experiment, error);

	if (!simulation)
		return false;
	simulation->network->events = events;
	warn_if_long(&experiment->settings);
	play(simulation, series);
	sim_report_summary(simulation, as_json);
	if (links)
		sim_report_links(simulation, links);
	sim_simulation_free(simulation);
	return true;
}

bool sim_command_run(const struct sim_options *options, const struct sim_experiment *experiment,
		     struct sim_error *error)
{
	FILE *series = NULL;
	FILE *links = NULL;
	FILE *events = NULL;
	bool ok = sim_output_open(options->series, &series, error) &&
		  sim_output_open(options->links, &links, error) &&
		  sim_output_open(options->events, &events, error) &&
		  run(experiment, options->json, series, links, events, error);

	ok &= sim_output_close(options->series, series, error);
	ok &= sim_output_close(options->links, links, error);
	ok &= sim_output_close(options->events, events, error);
	return ok;
}
