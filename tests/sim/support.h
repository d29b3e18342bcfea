// SPDX-License-Identifier: GPL-2.0-or-later
/* What antsim's unit tests share. */
#ifndef TESTS_SIM_SUPPORT_H
#define TESTS_SIM_SUPPORT_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/input/formats.h"

#define TEXT(literal) (&(struct sim_text){ "f", (char[]){ literal }, sizeof(literal) - 1 })

#define assert_near(actual, expected, tolerance)                                                   \
	do {                                                                                       \
		double value_ = (actual);                                                          \
		if (!(fabs(value_ - (expected)) <= (tolerance)))                                   \
			fail_msg("%s is %.9g, not %.9g", #actual, value_, (double)(expected));     \
	} while (0)

static inline void assert_contains(const char *text, const char *part)
{
	if (!strstr(text, part))
		fail_msg("\"%s\" lacks \"%s\"", text, part);
}

static inline bool read_topology(struct sim_topology *topology, const struct sim_text *text,
				 struct sim_error *error)
{
	struct sim_caveats caveats;

	return sim_topology_read(topology, text, &caveats, error);
}

static inline struct sim_topology edges(const struct sim_text *text)
{
	struct sim_topology topology = { 0 };
	struct sim_error error;

	if (!read_topology(&topology, text, &error))
		fail_msg("%s", error.text);
	return topology;
}

#endif
