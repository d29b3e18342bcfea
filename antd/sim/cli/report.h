// SPDX-License-Identifier: GPL-2.0-or-later
/* What a run prints: the summary, the time series and the table of links. */
#ifndef ANTD_SIM_CLI_REPORT_H
#define ANTD_SIM_CLI_REPORT_H

#include <stdio.h>

#include "antd/sim/run/simulation.h"

void sim_report_summary(const struct sim_simulation *simulation, bool as_json);
void sim_report_links(const struct sim_simulation *simulation, FILE *out);

void sim_report_series_header(FILE *out);

/* Writes what has happened since `last`, and starts the next row. */
void sim_report_series_row(const struct sim_simulation *simulation, struct sim_snapshot *last,
			   FILE *out);

#endif
