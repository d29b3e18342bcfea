// SPDX-License-Identifier: GPL-2.0-or-later
/* The one place that reads users' files: encodings, line ends, comments and fields. */
#ifndef ANTD_SIM_INPUT_TEXT_H
#define ANTD_SIM_INPUT_TEXT_H

#include <stddef.h>

#include "antd/sim/base/error.h"

#define SIM_MAX_FILE_BYTES (64U << 20)
#define SIM_MAX_FIELDS 4096

/* A file's bytes, and the name to use in messages. */
struct sim_text {
	const char *name;
	char *bytes;
	size_t length;
};

struct sim_line {
	unsigned int number;
	unsigned int field_count;
	char **fields;
};

typedef bool (*sim_line_reader)(void *context, const struct sim_line *line,
				struct sim_error *error);

/* The caller frees text->bytes with sim_free(). */
bool sim_text_load(struct sim_text *text, const char *path, struct sim_error *error);

/* As UTF-8, for the caller to free; NULL if it is not text. */
char *sim_text_decode(const struct sim_text *text, struct sim_error *error);

/* Makes spaces of byte-order marks, word processors' spaces, and DOS's end-of-file mark. */
void sim_blank_invisibles(char *text);

/* Of the line that `at` is in. */
unsigned int sim_line_number(const char *text, const char *at);

/* Calls `reader` for each line that has a field. An error gains the file's name and the line. */
bool sim_text_each_line(const struct sim_text *text, sim_line_reader reader, void *context,
			struct sim_error *error);

/* The same for cells as in RFC 4180, with their white space tidied. ' ' means the above. */
bool sim_text_each_row(const struct sim_text *text, char separator, sim_line_reader reader,
		       void *context, struct sim_error *error);

/* `layout` names the fields in the error. */
bool sim_line_expect(const struct sim_line *line, unsigned int field_count, const char *layout,
		     struct sim_error *error);

#endif
