// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdarg.h>
#include <stdio.h>

#include "antd/sim/base/error.h"

void sim_error_set(struct sim_error *error, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(error->text, sizeof(error->text), format, args);
	va_end(args);
}

void sim_error_wrap(struct sim_error *error, const char *format, ...)
{
	struct sim_error cause = *error;
	struct sim_error context;
	va_list args;

	va_start(args, format);
	vsnprintf(context.text, sizeof(context.text), format, args);
	va_end(args);
	sim_error_set(error, "%s: %s", context.text, cause.text);
}

void sim_warn(const char *format, ...)
{
	va_list args;

	fputs("antsim: warning: ", stderr);
	va_start(args, format);
	vfprintf(stderr, format, args);
	va_end(args);
	fputc('\n', stderr);
}
