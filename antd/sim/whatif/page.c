// SPDX-License-Identifier: GPL-2.0-or-later
#include "antd/sim/base/alloc.h"
#include "antd/sim/whatif/html.h"
#include "antd/sim/whatif/map.h"
#include "antd/sim/whatif/page.h"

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
	".bars { display: grid; grid-template-columns: auto 1fr auto; gap: .3rem .7rem;"
	" align-items: center; max-width: 50rem }\n"
	".bars i { height: 1.1rem; background: #b4bec9 }\n"
	".bars i:nth-of-type(2) { background: #3f8fd2 }\n"
	".maps { display: flex; flex-wrap: wrap; gap: 1rem }\n"
	"figure { flex: 1 1 22rem; margin: 0; padding: .5rem; border: 1px solid #d8dee4 }\n"
	".map { display: block; stroke-linecap: round; fill: #1f2328 }\n"
	".map text { text-anchor: middle; stroke: #fff; stroke-width: 3; stroke-linejoin: round;"
	" paint-order: stroke }\n"
	".legend span { white-space: nowrap; margin-right: 1rem }\n"
	".table { overflow-x: auto }\n"
	"table { border-collapse: collapse; font-variant-numeric: tabular-nums }\n"
	"th, td { padding: .25rem .7rem; text-align: right; border-bottom: 1px solid #d8dee4 }\n"
	"th:first-child, td:first-child { text-align: left; padding-left: 0 }\n"
	"@media (max-width: 32rem) { table { font-size: .8rem } th, td { padding: .25rem } }\n"
	"</style>\n";

static void write_title(FILE *out, const char *tag, const char *name)
{
	fprintf(out, "<%s>What antd would do for ", tag);
	sim_html_text(out, name);
	fprintf(out, "</%s>\n", tag);
}

static void write_bar(FILE *out, const char *label, double rate, double optimum)
{
	fprintf(out, "<span>%s</span><i style='width: %.1f%%'></i><b>", label,
		100 * rate / optimum);
	sim_html_rate(out, rate);
	fputs("</b>\n", out);
}

static void write_carried(FILE *out, const struct sim_study *study)
{
	double optimum = study->bounds.intact.optimum;

	fprintf(out, "<h2>Traffic carried</h2>\n<p>The most, in all, with at most %g%% lost.</p>\n",
		SIM_STUDY_LOSS);
	fputs("<div class=bars id=carried>\n", out);
	for (enum sim_side side = SIM_TODAY; side < SIM_SIDES; side++)
		write_bar(out, sides[side], study->carried[side], optimum);
	write_bar(out, "Optimum", optimum, optimum);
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

static void write_rate_cell(FILE *out, double rate)
{
	fputs("<td>", out);
	sim_html_rate(out, rate);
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
		write_rate_cell(out, topology->arcs[arc].rate);
		if (topology->arcs[sim_reverse(arc)].rate != topology->arcs[arc].rate) {
			fputs(", back ", out);
			sim_html_rate(out, topology->arcs[sim_reverse(arc)].rate);
		}
		fprintf(out, "<td>%.2f&nbsp;ms", 1e3 * topology->arcs[arc].delay);
		for (enum sim_side side = SIM_TODAY; side < SIM_SIDES; side++)
			fprintf(out, "<td>%.0f%%", sim_link_load(study->loads[side], arc));
		fputc('\n', out);
	}
	close_table(out);
	fputs("</details>\n", out);
}

static void write_maps(FILE *out, const struct sim_study *study)
{
	const struct sim_topology *topology = &study->experiment->topology;
	struct sim_point *points = sim_layout(topology);

	fputs("<h2>Load on the links</h2>\n<p>With ", out);
	sim_html_rate(out, study->offered);
	fprintf(out,
		" offered, which is %g%% of the optimum. Each link shows its busier direction.</p>\n",
		round(1e3 * study->offered / study->bounds.intact.optimum) / 10);
	fputs("<div class=maps>\n", out);
	for (enum sim_side side = SIM_TODAY; side < SIM_SIDES; side++) {
		fprintf(out,
			"<figure><figcaption><b>%s</b>: %.2f%% lost, %.1f&nbsp;ms mean delay</figcaption>\n",
			sides[side], study->intact[side].loss_percent,
			study->intact[side].delay_ms);
		sim_map_write(out, topology, points, study->loads[side], sides[side]);
		fputs("</figure>\n", out);
	}
	fputs("</div>\n", out);
	sim_map_write_legend(out);
	write_links(out, study);
	sim_free(points);
}

static void write_bridges(FILE *out, const struct sim_study *study)
{
	const struct sim_ranking *bridges = &study->bounds.bridges;

	fprintf(out, "<p>Links with no way round, whatever the routing: %zu.</p>\n",
		bridges->count);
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

	fputs("<p>The failures that lower the optimum most, or else hurt shortest paths most, and the loss at the load above once routes have settled.</p>\n",
	      out);
	open_table(out, "failures", "<th>Optimum left<th>Shortest paths lose<th>antd loses");
	for (size_t i = 0; i < sim_ranking_kept(failures); i++) {
		open_row(out, study, failures->best[i].arc);
		write_rate_cell(out, failures->best[i].optimum);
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

static void write_upgrades(FILE *out, const struct sim_study *study)
{
	const struct sim_ranking *upgrades = &study->bounds.upgrades;
	const struct sim_bound *intact = &study->bounds.intact;

	fputs("<h2>The link most worth upgrading</h2>\n<p>", out);
	if (upgrades->count && upgrades->best->optimum > intact->optimum * SIM_BOUND_MARGIN) {
		fputs("<b>", out);
		sim_html_link_name(out, &study->experiment->topology, upgrades->best->arc);
		fputs("</b>. At twice its rate the optimum would be ", out);
		sim_html_rate(out, upgrades->best->optimum);
	} else {
		fputs("No single link raises the optimum: several are full together", out);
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

static void write_assumptions(FILE *out, const struct sim_study *study, const char *demand)
{
	const struct sim_experiment *experiment = study->experiment;
	const struct sim_guesses *guesses = &experiment->guesses;

	fputs("<h2>Assumptions</h2>\n<ul>\n<li>The demand is <i>", out);
	sim_html_text(out, demand);
	fputs("</i>. Its senders do not back off; TCP would slow down where these lose packets.\n",
	      out);
	fprintf(out,
		"<li>Shortest paths are OSPF's, with ECMP, by %s. Tuned costs may do better.\n",
		experiment->topology.arcs->cost > 0 ? "the costs in the file" : "inverse capacity");
	fprintf(out,
		"<li>antd runs <i>%s</i>, and is measured for %d&nbsp;s after its first %d&nbsp;s. Queues hold %g&nbsp;ms.\n",
		experiment->algorithm, SIM_STUDY_MEASURED, SIM_STUDY_SETTLING,
		1e3 * experiment->settings.buffer);
	fputs("<li>The optimum, and each gain from an upgrade, is calculated: the total at which the first link fills.\n",
	      out);
	if (study->bounds.failures.untried || study->bounds.upgrades.untried)
		fprintf(out,
			"<li>To save time, the %zu failures and %zu upgrades least likely to matter were not worked out.\n",
			study->bounds.failures.untried, study->bounds.upgrades.untried);
	if (study->scale < 1)
		fprintf(out,
			"<li>Links and traffic were simulated at %.2g%% of their rates. That overstates delay, and loss on the slowest links.\n",
			100 * study->scale);
	if (guesses->rates_from_costs)
		fputs("<li>Link rates were worked out from OSPF costs. Check them under <i>Every link</i>.\n",
		      out);
	if (guesses->rates || guesses->delays)
		fprintf(out,
			"<li>The file lacks %u rates and %u delays. What was assumed is under <i>Every link</i>.\n",
			guesses->rates, guesses->delays);
	fputs("</ul>\n", out);
}

void sim_page_write(FILE *out, const struct sim_study *study, const char *name, const char *demand)
{
	const struct sim_topology *topology = &study->experiment->topology;

	fputs(head, out);
	write_title(out, "title", name);
	write_title(out, "h1", name);
	fprintf(out, "<p>Nodes: %u. Links: %u. Simulated by antsim.</p>\n", topology->node_count,
		topology->arc_count / 2);
	write_carried(out, study);
	write_maps(out, study);
	fputs("<h2>The worst single link failures</h2>\n", out);
	if (study->bounds.failures.count)
		write_failures(out, study);
	if (study->bounds.bridges.count)
		write_bridges(out, study);
	write_upgrades(out, study);
	write_assumptions(out, study, demand);
	fputs("</html>\n", out);
}
