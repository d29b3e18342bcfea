// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "antd/sim/whatif/html.h"

void sim_html_shortened(FILE *out, const char *text, size_t limit)
{
	for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
		bool starts_character = (*at & 0xc0) != 0x80;

		if (starts_character && !limit--) {
			fputs("…", out);
			return;
		}
		if (*at < ' ' || *at == '<' || *at == '>' || *at == '&' || *at == '"' ||
		    *at == '\'')
			fprintf(out, "&#%d;", *at);
		else
			fputc(*at, out);
	}
}

void sim_html_text(FILE *out, const char *text)
{
	sim_html_shortened(out, text, SIZE_MAX);
}

void sim_html_file_name(FILE *out, const char *path)
{
	sim_html_text(out, strrchr(path, '/') ? strrchr(path, '/') + 1 : path);
}

void sim_html_link_name(FILE *out, const struct sim_topology *topology, uint32_t arc)
{
	sim_html_text(out, topology->nodes[topology->arcs[arc].from].name);
	fputs(" – ", out);
	sim_html_text(out, topology->nodes[topology->arcs[arc].to].name);
}

void sim_html_rate(FILE *out, double bits_per_second)
{
	static const char *const prefixes[] = { "", "k", "M", "G", "T", "P" };
	size_t prefix = 0;

	for (; bits_per_second >= 999.5 && prefix < 5; prefix++)
		bits_per_second /= 1000;
	fprintf(out, "%.3g&nbsp;%sbit/s", bits_per_second, prefixes[prefix]);
}
