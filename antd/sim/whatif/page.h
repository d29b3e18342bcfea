// SPDX-License-Identifier: GPL-2.0-or-later
/* A study as one HTML page, which has no script and loads nothing. */
#ifndef ANTD_SIM_WHATIF_PAGE_H
#define ANTD_SIM_WHATIF_PAGE_H

#include <stdio.h>

#include "antd/sim/whatif/study.h"

/* `path` is the topology's, for the title. */
void sim_page_write(FILE *out, const struct sim_study *study, const char *path);

#endif
