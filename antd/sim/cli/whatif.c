// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "antd/sim/cli/commands.h"
#include "antd/sim/cli/output.h"
#include "antd/sim/cli/progress.h"
#include "antd/sim/whatif/page.h"

static const char *without_folder(const char *path)
{
	return strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
}

bool sim_command_report(const struct sim_options *options, const struct sim_experiment *experiment,
			struct sim_error *error)
{
	struct sim_study study;
	FILE *out = NULL;
	bool ok = sim_study_make(&study, experiment, sim_progress, error) &&
		  sim_output_open(options->output, &out, error);

	if (ok)
		sim_page_write(out ? out : stdout, &study,
			       without_folder(options->request.topology),
			       without_folder(options->request.demand));
	sim_study_fini(&study);
	return ok && sim_output_close(options->output, out, error);
}
