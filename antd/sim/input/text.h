// SPDX-License-Identifier: GPL-2.0-or-later
/* The one place that reads users' files: encodings, line ends, comments and fields. */
#ifndef ANTD_SIM_INPUT_TEXT_H
#define ANTD_SIM_INPUT_TEXT_H

#include <stddef.h>

#include "antd/sim/base/error.h"

#define SIM_MAX_FILE_BYTES (64U << 20)
#define SIM_MAX_FIELDS 8

/* A file's bytes, and the name to use in messages. */
struct sim_text {
	const char *name;
	char *bytes;
	size_t length;
};

struct sim_line {
	unsigned int field_count; /* can exceed SIM_MAX_FIELDS; the rest are not kept */
	char *fields[SIM_MAX_FIELDS];
};

typedef bool (*sim_line_reader)(void *context, const struct sim_line *line,
				struct sim_error *error);

/* The caller frees text->bytes with sim_free(). */
bool sim_text_load(struct sim_text *text, const char *path, struct sim_error *error);

/* Calls `reader` for each line that has a field. An error gains the file's name and the line. */
bool sim_text_each_line(const struct sim_text *text, sim_line_reader reader, void *context,
			struct sim_error *error);

/* `layout` names the fields in the error. */
bool sim_line_expect(const struct sim_line *line, unsigned int field_count, const char *layout,
		     struct sim_error *error);

#endif
