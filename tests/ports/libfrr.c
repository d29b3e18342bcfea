// SPDX-License-Identifier: GPL-2.0-or-later
/* Stands in for libfrr's logging, where only its containers and prefixes are built. */
#include <zebra.h>

#include "lib/log.h"
#include "lib/printfrr.h"

void _zlog_assert_failed(const struct xref_assert *xref, const char *extra, ...)
{
	fprintf(stderr, "%s:%d: %s is false\n", xref->xref.file, xref->xref.line, xref->expr);
	abort();
}

void memory_oom(size_t size, const char *name)
{
	abort();
}

void printfrr_ext_reg(const struct printfrr_ext *extension)
{
}

ssize_t bprintfrr(struct fbuf *out, const char *fmt, ...)
{
	abort();
}

void vzlogx(const struct xref_logmsg *xref, int prio, const char *fmt, va_list ap)
{
	fprintf(stderr, "%s\n", fmt);
}
