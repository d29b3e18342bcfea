// SPDX-License-Identifier: GPL-2.0-or-later
/* The pieces of a page. Names from files are written only through these, and so stay text. */
#ifndef ANTD_SIM_WHATIF_HTML_H
#define ANTD_SIM_WHATIF_HTML_H

#include <stdio.h>

#include "antd/sim/input/topology.h"

/* At most `limit` characters, then an ellipsis. */
void sim_html_shortened(FILE *out, const char *text, size_t limit);
void sim_html_text(FILE *out, const char *text);
void sim_html_file_name(FILE *out, const char *path); /* without its folder */
void sim_html_link_name(FILE *out, const struct sim_topology *topology, uint32_t arc);

/* To three digits, with a unit. */
void sim_html_rate(FILE *out, double bits_per_second);

#endif
