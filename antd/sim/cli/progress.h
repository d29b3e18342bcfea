// SPDX-License-Identifier: GPL-2.0-or-later
/* A progress bar on standard error, drawn only on a terminal. */
#ifndef ANTD_SIM_CLI_PROGRESS_H
#define ANTD_SIM_CLI_PROGRESS_H

/* `done` runs from 0 to 1; at 1 the bar is wiped. */
void sim_progress(double done);

#endif
