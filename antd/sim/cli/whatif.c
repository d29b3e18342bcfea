// SPDX-License-Identifier: GPL-2.0-or-later
#include "antd/sim/cli/commands.h"
#include "antd/sim/cli/output.h"
#include "antd/sim/cli/progress.h"
#include "antd/sim/whatif/page.h"

bool sim_command_report(const struct sim_options *options, const struct sim_experiment *experiment,
			struct sim_error *error)
{
	struct sim_study study;
	FILE *out = NULL;
	bool ok = sim_study_make(&study, experiment, sim_progress, error) &&
		  sim_output_open(options->output, &out, error);

	if (ok)
		sim_page_write(out ? out : stdout, &study, options->request.topology);
	sim_study_fini(&study);
	return ok && sim_output_close(options->output, out, error);
}
