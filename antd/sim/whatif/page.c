// SPDX-License-Identifier: GPL-2.0-or-later
#include "antd/sim/base/alloc.h"
#include "antd/sim/whatif/assumptions.h"
#include "antd/sim/whatif/html.h"
#include "antd/sim/whatif/map.h"
#include "antd/sim/whatif/page.h"

/* Differences in what is carried below this many percent are within the search's precision. */
#define NOTABLE_GAIN 3

static const char *const sides[SIM_SIDES] = { "Shortest paths", "antd" };

static const char head[] =
	"<!DOCTYPE html>\n<html lang=en>\n<meta charset=utf-8>\n"
	"<meta name=viewport content='width=device-width, initial-scale=1'>\n"
	"<meta http-equiv=Content-Security-Policy"
	" content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">\n"
	"<link rel=icon href='data:,'>\n<style>\n"
	"body { font: 16px/1.45 system-ui, sans-serif; color: #1f2328; background: #fff;"
	" max-width: 70rem; margin: 0 auto; padding: 1rem; overflow-wrap: break-word }\n"
	"h1 { font-size: 1.6rem; margin: .4rem 0 }\n"
	"h2 { font-size: 1.15rem; margin: 1.8rem 0 .4rem }\n"
	"p, ul { margin: .4rem 0; max-width: 50rem }\n"
	".caveats { background: #fff8e1; border-left: 4px solid #eda52b; padding: .5rem .8rem .5rem 1.8rem;"
	" box-sizing: border-box }\n"
	"code { display: inline-block; overflow-wrap: anywhere }\n"
	".bars { display: grid; grid-template-columns: auto 1fr auto; gap: .3rem .7rem;"
	" align-items: center; max-width: 50rem }\n"
	".bars i { height: 1.1rem; background: #b4bec9 }\n"
	".bars i:nth-of-type(2) { background: #3f8fd2 }\n"
	".maps { display: flex; flex-wrap: wrap; gap: 1rem }\n"
	"figure { flex: 1 1 22rem; margin: 0; padding: .5rem; border: 1px solid #d8dee4 }\n"
	".map { display: block; stroke-linecap: round; fill: #1f2328 }\n"
	".map text { text-anchor: middle; stroke: #fff; stroke-width: 3; stroke-linejoin: round;"
	" paint-order: stroke; dominant-baseline: central; pointer-events: none }\n"
	".legend span { white-space: nowrap; margin-right: 1rem }\n"
	".table { overflow-x: auto }\n"
	"table { border-collapse: collapse; font-variant-numeric: tabular-nums }\n"
	"th, td { padding: .25rem .7rem; text-align: right; border-bottom: 1px solid #d8dee4 }\n"
	"th:first-child, td:first-child { text-align: left; padding-left: 0 }\n"
	"@media (max-width: 32rem) { table { font-size: .8rem } th, td { padding: .25rem } }\n"
	"</style>\n";

static void write_title(FILE *out, const char *tag, const char *path)
{
	fprintf(out, "<%s>What antd would do for ", tag);
	sim_html_file_name(out, path);
	fprintf(out, "</%s>\n", tag);
}

/* A total that rests on guessed rates is not stated in bit/s, which would pass for a fact. */
static void write_total(FILE *out, const struct sim_study *study, double total)
{
	if (study->guesses.rates)
		fprintf(out, "%.0f%%", 100 * total / study->bounds.intact.optimum);
	else
		sim_html_rate(out, total);
}

static void write_bar(FILE *out, const struct sim_study *study, const char *label, double total)
{
	fprintf(out, "<span>%s</span><i style='width: %.1f%%'></i><b>", label,
		100 * total / study->bounds.intact.optimum);
	write_total(out, study, total);
	fputs("</b>\n", out);
}

static void write_verdict(FILE *out, const struct sim_study *study)
{
	double today = study->carried[SIM_TODAY];
	double change = today > 0 ? 100 * study->carried[SIM_ANTD] / today - 100 : NAN;

	if (isnan(change))
		return;
	fprintf(out, "<p id=verdict>%santd carries <b>",
		study->guesses.rates ? "If the guessed rates are right, " : "");
	if (fabs(change) < NOTABLE_GAIN)
		fputs("about as much</b> as shortest paths", out);
	else
		fprintf(out, "%.0f%% %s</b> than shortest paths", fabs(change),
			change > 0 ? "more" : "less");
	fputs(study->experiment->topology.arcs->cost > 0 ? " by the file's costs."
							 : " by OSPF's default costs.",
	      out);
	if (100 * study->bounds.intact.optimum / study->bounds.intact.today - 100 < NOTABLE_GAIN)
		fputs(" Shortest paths already reach the optimum here, so no routing can gain.",
		      out);
	fputs("</p>\n", out);
}

static void write_carried(FILE *out, const struct sim_study *study)
{
	fputs("<h2>Traffic carried</h2>\n", out);
	write_verdict(out, study);
	fprintf(out,
		"<p>Each bar is the most, in all, with at most %g%% lost. No routing can exceed the optimum.</p>\n",
		SIM_STUDY_LOSS);
	fputs("<div class=bars id=carried>\n", out);
	for (enum sim_side side = SIM_TODAY; side < SIM_SIDES; side++)
		write_bar(out, study, sides[side], study->carried[side]);
	write_bar(out, study, "Optimum", study->bounds.intact.optimum);
	fputs("</div>\n", out);
}

static void open_table(FILE *out, const char *id, const char *headings)
{
	fprintf(out, "<div class=table><table id=%s>\n<tr><th>Link%s\n", id, headings);
}

static void open_row(FILE *out, const struct sim_study *study, uint32_t arc)
{
	fputs("<tr><td>", out);
	sim_html_link_name(out, &study->experiment->topology, arc);
}

static void close_table(FILE *out)
{
	fputs("\n</table></div>\n", out);
}

static void write_links(FILE *out, const struct sim_study *study)
{
	const struct sim_topology *topology = &study->experiment->topology;

	fputs("<details><summary>Every link</summary>\n", out);
	open_table(out, "links", "<th>Rate<th>Delay<th>Shortest paths<th>antd");
	for (uint32_t arc = 0; arc < topology->arc_count; arc += 2) {
		open_row(out, study, arc);
		fputs("<td>", out);
		sim_html_rate(out, topology->arcs[arc].rate);
		if (topology->arcs[sim_reverse(arc)].rate != topology->arcs[arc].rate) {
			fputs(", back ", out);
			sim_html_rate(out, topology->arcs[sim_reverse(arc)].rate);
		}
		fprintf(out, "%s<td>%.2f&nbsp;ms%s",
			sim_link_rate_is_guessed(topology, arc) ? " (guess)" : "",
			1e3 * topology->arcs[arc].delay,
			topology->arcs[arc].guessed_delay ? " (guess)" : "");
		for (enum sim_side side = SIM_TODAY; side < SIM_SIDES; side++)
			fprintf(out, "<td>%.0f%%", sim_link_load(study->loads[side], arc));
		fputc('\n', out);
	}
	close_table(out);
	fputs("</details>\n", out);
}

static void write_offered(FILE *out, const struct sim_study *study)
{
	const struct sim_experiment *experiment = study->experiment;
	bool given_as_rate = !isnan(experiment->settings.offered) && experiment->optimum == 0;

	fprintf(out, "<p id=offered>The traffic is %g%% of the optimum",
		round(1e3 * study->offered / study->bounds.intact.optimum) / 10);
	if (given_as_rate || !study->guesses.rates) {
		fputs(", or ", out);
		sim_html_rate(out, study->offered);
	}
	fputs(". Each link shows its busier direction.</p>\n", out);
}

static void write_maps(FILE *out, const struct sim_study *study)
{
	const struct sim_topology *topology = &study->experiment->topology;
	uint32_t links = topology->arc_count / 2;
	struct sim_point *points = sim_layout(topology);
	struct sim_map map = { topology, points, study->experiment->demand.gateways,
			       study->guesses.rates && study->guesses.rates < links };

	fputs("<h2>Load on the links</h2>\n", out);
	write_offered(out, study);
	fputs("<div class=maps>\n", out);
	for (enum sim_side side = SIM_TODAY; side < SIM_SIDES; side++) {
		fprintf(out, "<figure><figcaption><b>%s</b>: %.2f%% lost", sides[side],
			study->intact[side].loss_percent);
		if (study->guesses.delays < links)
			fprintf(out, ", %.1f&nbsp;ms mean delay", study->intact[side].delay_ms);
		fputs("</figcaption>\n", out);
		sim_map_write(out, &map, study->loads[side], sides[side]);
		fputs("</figure>\n", out);
	}
	fputs("</div>\n", out);
	sim_map_write_legend(out, &map);
	write_links(out, study);
	sim_free(points);
}

static void write_bridges(FILE *out, const struct sim_study *study)
{
	const struct sim_ranking *bridges = &study->bounds.bridges;

	fprintf(out, "<p>Links with no way round, whatever the routing: %zu.%s</p>\n",
		bridges->count, bridges->count > SIM_RANKED ? " These cut off most:" : "");
	open_table(out, "bridges", "<th>Traffic cut off");
	for (size_t i = 0; i < sim_ranking_kept(bridges); i++) {
		open_row(out, study, bridges->best[i].arc);
		fprintf(out, "<td>%.1f%%", 100 * bridges->best[i].cut_off);
	}
	close_table(out);
}

static void write_failures(FILE *out, const struct sim_study *study)
{
	const struct sim_ranking *failures = &study->bounds.failures;

	fputs("<p>The failures that lower the optimum most, or else hurt shortest paths most, and the loss at the load above once routes have settled. The optimum ends where the first link fills, so a small site on a slow spare link can lower it much and lose little.</p>\n",
	      out);
	open_table(out, "failures", "<th>Optimum left<th>Shortest paths lose<th>antd loses");
	for (size_t i = 0; i < sim_ranking_kept(failures); i++) {
		open_row(out, study, failures->best[i].arc);
		fputs("<td>", out);
		write_total(out, study, failures->best[i].optimum);
		for (enum sim_side side = SIM_TODAY; side < SIM_SIDES; side++)
			fprintf(out, "<td>%.2f%%", study->failed[i][side].loss_percent);
	}
	close_table(out);
}

/* In percent, and never -0. */
static double gain(double after, double before)
{
	return after > before ? 100 * after / before - 100 : 0;
}

static void write_full_links(FILE *out, const struct sim_study *study)
{
	const struct sim_ranking *full = &study->bounds.full;

	fputs("No single link raises the optimum, since several are full together", out);
	for (size_t i = 0; i < sim_ranking_kept(full); i++) {
		fputs(i ? ", " : ". One bottleneck is ", out);
		sim_html_link_name(out, &study->experiment->topology, full->best[i].arc);
	}
	if (full->count > SIM_RANKED)
		fprintf(out, " and %zu more", full->count - SIM_RANKED);
}

static void write_upgrades(FILE *out, const struct sim_study *study)
{
	const struct sim_ranking *upgrades = &study->bounds.upgrades;
	const struct sim_bound *intact = &study->bounds.intact;

	fputs("<h2>The link most worth upgrading</h2>\n<p id=upgrade>", out);
	if (upgrades->count && upgrades->best->optimum > intact->optimum * SIM_BOUND_MARGIN) {
		fputs("<b>", out);
		sim_html_link_name(out, &study->experiment->topology, upgrades->best->arc);
		fprintf(out, "</b>. At twice its rate the optimum would be %.0f%% higher",
			gain(upgrades->best->optimum, intact->optimum));
		if (sim_link_rate_is_guessed(&study->experiment->topology, upgrades->best->arc))
			fputs(". Its rate is a guess, so check that first", out);
	} else {
		write_full_links(out, study);
	}
	fputs(".</p>\n", out);
	if (!upgrades->count)
		return;
	open_table(out, "upgrades", " doubled<th>Optimum gains<th>Shortest paths gain");
	for (const struct sim_bound *at = upgrades->best;
	     at < upgrades->best + sim_ranking_kept(upgrades); at++) {
		open_row(out, study, at->arc);
		fprintf(out, "<td>%.1f%%<td>%.1f%%", gain(at->optimum, intact->optimum),
			gain(at->today, intact->today));
	}
	close_table(out);
}

void sim_page_write(FILE *out, const struct sim_study *study, const char *path)
{
	const struct sim_topology *topology = &study->experiment->topology;

	fputs(head, out);
	write_title(out, "title", path);
	write_title(out, "h1", path);
	fprintf(out, "<p>Nodes: %u. Links: %u. Simulated by antsim.</p>\n", topology->node_count,
		topology->arc_count / 2);
	sim_assumptions_write_lead(out, study);
	write_carried(out, study);
	write_maps(out, study);
	fputs("<h2>The worst single link failures</h2>\n", out);
	if (study->bounds.failures.count)
		write_failures(out, study);
	else
		fputs("<p>No failure that leaves a way round lowers what is carried.</p>\n", out);
	if (study->bounds.bridges.count)
		write_bridges(out, study);
	write_upgrades(out, study);
	sim_assumptions_write_method(out, study);
	fputs("</html>\n", out);
}
