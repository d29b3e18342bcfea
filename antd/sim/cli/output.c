// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>

#include "antd/sim/cli/output.h"

bool sim_output_open(const char *path, FILE **file, struct sim_error *error)
{
	*file = path ? fopen(path, "w") : NULL;
	return !path || *file || sim_fail(error, "%s: %s", path, strerror(errno));
}

bool sim_output_close(const char *path, FILE *file, struct sim_error *error)
{
	bool failed = file && ferror(file);

	if (file && (fclose(file) || failed))
		return sim_fail(error, "%s: not written: %s", path, strerror(errno));
	return true;
}
