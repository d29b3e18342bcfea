// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/input/text.h"

#define CHUNK_BYTES 65536

static bool read_stream(struct sim_text *text, FILE *file, struct sim_error *error)
{
	size_t chunks = 0;
	size_t got;

	do {
		text->bytes = sim_grow(text->bytes, chunks++, CHUNK_BYTES);
		got = fread(text->bytes + text->length, 1, CHUNK_BYTES, file);
		text->length += got;
		if (text->length > SIM_MAX_FILE_BYTES)
			return sim_fail(error, "%s: larger than the limit of %u MiB", text->name,
					SIM_MAX_FILE_BYTES >> 20);
	} while (got == CHUNK_BYTES);
	return !ferror(file) || sim_fail(error, "%s: %s", text->name, strerror(errno));
}

bool sim_text_load(struct sim_text *text, const char *path, struct sim_error *error)
{
	FILE *file = fopen(path, "rb");
	bool ok;

	*text = (struct sim_text){ .name = path };
	if (!file)
		return sim_fail(error, "%s: %s", path, strerror(errno));
	ok = read_stream(text, file, error);
	fclose(file);
	if (!ok) {
		sim_free(text->bytes);
		text->bytes = NULL;
	}
	return ok;
}

static bool has_utf16_mark(const struct sim_text *text)
{
	return text->length >= 2 &&
	       (!memcmp(text->bytes, "\xff\xfe", 2) || !memcmp(text->bytes, "\xfe\xff", 2));
}

unsigned int sim_line_number(const char *text, const char *at)
{
	unsigned int line = 1;

	for (; text < at; text++)
		line += *text == '\n';
	return line;
}

/* Converts to UTF-8. `out` is zeroed and has space for twice the input, which is always enough. */
static bool decode(const struct sim_text *text, char *out, struct sim_error *error)
{
	iconv_t converter = iconv_open("UTF-8", has_utf16_mark(text) ? "UTF-16" : "UTF-8");
	size_t in_left = text->length;
	size_t out_left = 2 * text->length;
	char *in = text->bytes;
	char *end = out;

	if (in_left)
		iconv(converter, &in, &in_left, &end, &out_left);
	iconv_close(converter);
	if (!in_left && out + strlen(out) == end)
		return true;
	return sim_fail(error, "%s:%u: not UTF-8 text; save the file as UTF-8", text->name,
			sim_line_number(out, out + strlen(out)));
}

void sim_blank_invisibles(char *text)
{
	static const char *const invisibles[] = { "\xef\xbb\xbf", "\xc2\xa0",	  "\xe2\x80\xaf",
						  "\xe2\x80\x8b", "\xe3\x80\x80", "\x1a" };

	for (size_t i = 0; i < sizeof(invisibles) / sizeof(*invisibles); i++)
		for (char *at = text; (at = strstr(at, invisibles[i]));)
			memset(at, ' ', strlen(invisibles[i]));
}

char *sim_text_decode(const struct sim_text *text, struct sim_error *error)
{
	char *decoded = sim_alloc(text->length + 1, 2);

	if (!decode(text, decoded, error)) {
		sim_free(decoded);
		return NULL;
	}
	sim_blank_invisibles(decoded);
	return decoded;
}

/* Reads rows from `at`, which it overwrites with their fields. */
struct cursor {
	char *at;
	unsigned int line;
};

static bool add_field(struct sim_line *line, char *field, struct sim_error *error)
{
	if (line->field_count == SIM_MAX_FIELDS)
		return sim_fail(error, "more than the limit of %d fields", SIM_MAX_FIELDS);
	line->fields[line->field_count++] = field;
	return true;
}

/* Takes one character, and LF, CRLF and CR all as LF. */
static char take(struct cursor *cursor)
{
	char taken = *cursor->at;

	cursor->at += (taken != '\0') + (taken == '\r' && cursor->at[1] == '\n');
	if (taken != '\r' && taken != '\n')
		return taken;
	cursor->line++;
	return '\n';
}

static char *take_line(struct cursor *cursor)
{
	char *start = cursor->at;
	char *end = start + strcspn(start, "\r\n");

	cursor->at = end;
	take(cursor);
	*end = '\0';
	return start;
}

static bool split_words(struct cursor *cursor, struct sim_line *line, struct sim_error *error)
{
	char *text = take_line(cursor);
	char *rest;

	text[strcspn(text, "#")] = '\0';
	for (char *field; (field = strtok_r(text, " \t\f\v", &rest)); text = NULL)
		if (!add_field(line, field, error))
			return false;
	return true;
}

/* Returns what ended the cell: the separator, LF, NUL, or a quote that was never closed. */
static char take_cell(struct cursor *cursor, char separator)
{
	char *start = cursor->at;
	char *out = start;
	bool quoted = false;
	char next;

	while ((next = take(cursor)) && (quoted || (next != separator && next != '\n'))) {
		if (next == '"' && quoted && *cursor->at == '"')
			*out++ = take(cursor);
		else if (next == '"' && (quoted || out == start))
			quoted = !quoted;
		else if (!strchr(" \t\n\f\v", next))
			*out++ = next;
		else if (out > start && out[-1] != ' ')
			*out++ = ' ';
	}
	out[out > start && out[-1] == ' ' ? -1 : 0] = '\0';
	return quoted ? '"' : next;
}

static bool split_cells(struct cursor *cursor, char separator, struct sim_line *line,
			struct sim_error *error)
{
	bool empty = true;
	char end = separator;

	/* "#" and a separator start a header whose first column numbers the rows. */
	if (*cursor->at == '#' && cursor->at[1] != separator) {
		take_line(cursor);
		return true;
	}
	while (end == separator) {
		char *cell = cursor->at;

		end = take_cell(cursor, separator);
		empty &= !*cell;
		if (!add_field(line, cell, error))
			return false;
	}
	if (empty)
		line->field_count = 0;
	return end != '"' || sim_fail(error, "a quote is never closed");
}

bool sim_text_each_row(const struct sim_text *text, char separator, sim_line_reader reader,
		       void *context, struct sim_error *error)
{
	char *decoded = sim_text_decode(text, error);
	struct cursor cursor = { decoded, 1 };
	char *fields[SIM_MAX_FIELDS];
	bool ok = decoded != NULL;

	while (ok && *cursor.at) {
		struct sim_line line = { cursor.line, 0, fields };

		ok = separator == ' ' ? split_words(&cursor, &line, error)
				      : split_cells(&cursor, separator, &line, error);
		if (!ok || (line.field_count && !reader(context, &line, error)))
			ok = sim_fail_in(error, "%s:%u", text->name, line.number);
	}
	sim_free(decoded);
	return ok;
}

bool sim_text_each_line(const struct sim_text *text, sim_line_reader reader, void *context,
			struct sim_error *error)
{
	return sim_text_each_row(text, ' ', reader, context, error);
}

bool sim_line_expect(const struct sim_line *line, unsigned int field_count, const char *layout,
		     struct sim_error *error)
{
	if (line->field_count == field_count)
		return true;
	return sim_fail(error, "expected %u fields separated by spaces or tabs (%s), found %u",
			field_count, layout, line->field_count);
}
