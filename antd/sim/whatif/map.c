// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/input/caveats.h"
#include "antd/sim/whatif/captions.h"
#include "antd/sim/whatif/html.h"
#include "antd/sim/whatif/map.h"

#define WIDTH 560
#define HEIGHT 440
#define MARGIN_X 56
#define MARGIN_Y 26
#define GATEWAY_STYLE " fill='#fff' stroke='#1f2328' stroke-width='2.5'"

/* The bands of load differ in width too, for readers who cannot tell the colours apart. */
static const struct band {
	double below;
	const char *label;
	const char *colour;
	double width;
} bands[] = {
	{ 50, "under 50%", "#b4bec9", 1.5 },
	{ 80, "50 to 80%", "#3f8fd2", 2.5 },
	{ 100, "80 to 100%", "#eda52b", 3.5 },
	{ INFINITY, "overloaded", "#cf222e", 6 },
};

#define BAND_COUNT (sizeof(bands) / sizeof(*bands))

double sim_link_load(const double *loads, uint32_t arc)
{
	return fmax(loads[arc], loads[sim_reverse(arc)]);
}

static struct sim_point on_paper(struct sim_point point)
{
	return (struct sim_point){ MARGIN_X + point.x * (WIDTH - 2 * MARGIN_X),
				   MARGIN_Y + point.y * (HEIGHT - 2 * MARGIN_Y) };
}

static void open_line(FILE *out, struct sim_point from, struct sim_point to,
		      const struct band *band, bool dashed)
{
	fprintf(out, "<path d='M%.1f %.1fL%.1f %.1f' stroke='%s' stroke-width='%g'", from.x, from.y,
		to.x, to.y, band->colour, band->width);
	if (dashed)
		fprintf(out, " stroke-dasharray='3 %g'", 2 + 1.5 * band->width);
	fputc('>', out);
}

/* The busiest links come last, and so lie on top. */
static void write_links(FILE *out, const struct sim_map *map, const double *loads)
{
	const struct sim_topology *topology = map->topology;
	const struct sim_point *points = map->points;

	for (const struct band *band = bands; band < bands + BAND_COUNT; band++) {
		for (uint32_t arc = 0; arc < topology->arc_count; arc += 2) {
			const struct sim_arc *link = &topology->arcs[arc];
			double load = sim_link_load(loads, arc);

			if (load >= band->below || (band > bands && load < band[-1].below))
				continue;
			open_line(out, on_paper(points[link->from]), on_paper(points[link->to]),
				  band,
				  map->marks_guesses && sim_link_rate_is_guessed(topology, arc));
			fputs("<title>", out);
			sim_html_link_name(out, topology, arc);
			fprintf(out, ": %.0f%%</title></path>\n", load);
		}
	}
}

static void write_captions(FILE *out, const struct sim_map *map, double font)
{
	const struct sim_topology *topology = map->topology;
	struct sim_point *nodes = sim_alloc(topology->node_count, sizeof(*nodes));
	struct sim_point *captions;

	for (uint32_t node = 0; node < topology->node_count; node++)
		nodes[node] = on_paper(map->points[node]);
	captions = sim_captions_place(topology, nodes, (struct sim_point){ WIDTH, HEIGHT }, font);
	for (uint32_t node = 0; node < topology->node_count; node++) {
		fprintf(out, "<text x='%.1f' y='%.1f'>", captions[node].x, captions[node].y);
		sim_html_shortened(out, topology->nodes[node].name, SIM_CAPTION_CHARACTERS);
		fputs("</text>\n", out);
	}
	sim_free(captions);
	sim_free(nodes);
}

void sim_map_write(FILE *out, const struct sim_map *map, const double *loads, const char *label)
{
	const struct sim_topology *topology = map->topology;
	double font = fmax(7, fmin(15, 75 / sqrt(topology->node_count)));

	fprintf(out,
		"<svg class=map viewBox='0 0 %d %d' font-size='%.1f' role=img aria-label='%s'>\n",
		WIDTH, HEIGHT, font, label);
	write_links(out, map, loads);
	for (uint32_t node = 0; node < topology->node_count; node++) {
		struct sim_point at = on_paper(map->points[node]);
		bool is_gateway = map->gateways && map->gateways[node];

		fprintf(out, "<circle cx='%.1f' cy='%.1f' r='%.1f'%s><title>", at.x, at.y,
			font / (is_gateway ? 2 : 3), is_gateway ? GATEWAY_STYLE : "");
		sim_html_text(out, topology->nodes[node].name);
		fputs("</title></circle>\n", out);
	}
	write_captions(out, map, font);
	fputs("</svg>\n", out);
}

static void write_key(FILE *out, const struct band *band, bool dashed, const char *label)
{
	fputs("<span><svg width=28 height=10>", out);
	open_line(out, (struct sim_point){ 0, 5 }, (struct sim_point){ 28, 5 }, band, dashed);
	fprintf(out, "</path></svg> %s</span> ", label);
}

void sim_map_write_legend(FILE *out, const struct sim_map *map)
{
	fputs("<p class=legend>", out);
	for (const struct band *band = bands; band < bands + BAND_COUNT; band++)
		write_key(out, band, false, band->label);
	if (map->marks_guesses)
		write_key(out, bands, true, "guessed rate");
	if (map->gateways)
		fputs("<span><svg width=14 height=14><circle cx=7 cy=7 r=5" GATEWAY_STYLE
		      " /></svg> gateway</span>",
		      out);
	fputs("</p>\n", out);
}
