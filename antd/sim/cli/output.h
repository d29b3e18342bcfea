// SPDX-License-Identifier: GPL-2.0-or-later
/* Files that an option may name. Without a path, the file is NULL. */
#ifndef ANTD_SIM_CLI_OUTPUT_H
#define ANTD_SIM_CLI_OUTPUT_H

#include <stdio.h>

#include "antd/sim/base/error.h"

bool sim_output_open(const char *path, FILE **file, struct sim_error *error);
bool sim_output_close(const char *path, FILE *file, struct sim_error *error);

#endif
