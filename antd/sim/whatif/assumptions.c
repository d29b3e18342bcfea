// SPDX-License-Identifier: GPL-2.0-or-later
#include "antd/sim/whatif/assumptions.h"
#include "antd/sim/whatif/html.h"

static void write_demand(FILE *out, const struct sim_experiment *experiment)
{
	if (experiment->demand.meaning) {
		fprintf(out, "<p id=demand>The traffic is a model, not a measurement: %s (<i>",
			experiment->demand.meaning);
		sim_html_text(out, experiment->demand_name);
		fputs("</i>). <code>--demand</code> takes your own.</p>\n", out);
	} else if (experiment->demand_name) {
		fputs("<p id=demand>The traffic is that of <i>", out);
		sim_html_file_name(out, experiment->demand_name);
		fputs("</i>.</p>\n", out);
	} else {
		fputs("<p id=demand>The traffic has the proportions of the demands in the file.</p>\n",
		      out);
	}
}

static void write_guessed_rates(FILE *out, const struct sim_study *study)
{
	const struct sim_experiment *experiment = study->experiment;
	uint32_t links = experiment->topology.arc_count / 2;

	if (study->guesses.rates == links)
		fputs("<li><b>Rates are unknown for all links.</b>", out);
	else
		fprintf(out,
			"<li><b>Rates are unknown for %u of the %u links</b>, dashed on the maps.",
			study->guesses.rates, links);
	fprintf(out,
		" Those links take %s. Totals are therefore shares of the optimum, and only as good as that guess. <code>--rates FILE</code> gives the real ones, in rows such as <code>",
		experiment->caveats.rate_rule);
	for (uint32_t arc = 0;; arc += 2) {
		const struct sim_arc *link = &experiment->topology.arcs[arc];

		if (!sim_link_rate_is_guessed(&experiment->topology, arc))
			continue;
		sim_html_text(out, experiment->topology.nodes[link->from].name);
		fputc(' ', out);
		sim_html_text(out, experiment->topology.nodes[link->to].name);
		break;
	}
	fputs(" 50M</code>.\n", out);
}

void sim_assumptions_write_lead(FILE *out, const struct sim_study *study)
{
	const struct sim_caveats *caveats = &study->experiment->caveats;

	write_demand(out, study->experiment);
	if (!study->guesses.rates && !caveats->note_count)
		return;
	fputs("<ul class=caveats id=caveats>\n", out);
	if (study->guesses.rates)
		write_guessed_rates(out, study);
	for (unsigned int i = 0; i < caveats->note_count; i++) {
		fputs("<li>", out);
		sim_html_text(out, caveats->notes[i]);
		fputc('\n', out);
	}
	fputs("</ul>\n", out);
}

void sim_assumptions_write_method(FILE *out, const struct sim_study *study)
{
	const struct sim_experiment *experiment = study->experiment;

	fputs("<h2>Assumptions</h2>\n<ul id=assumptions>\n", out);
	fputs("<li>Senders do not back off; TCP would slow down where these lose packets.\n", out);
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
			"<li>Links and traffic were simulated at %.2g%% of their rates. That overstates delay. On the slowest links it also overstates loss, and the load of antd's own packets.\n",
			100 * study->scale);
	if (study->guesses.delays)
		fprintf(out,
			"<li>Links whose delay is unknown: %u. What was assumed is under <i>Every link</i>.\n",
			study->guesses.delays);
	fputs("</ul>\n", out);
}
