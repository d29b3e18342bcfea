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

/* Converts to UTF-8. `out` is zeroed and holds twice the input, which is always enough. */
static bool decode(const struct sim_text *text, char *out, struct sim_error *error)
{
	iconv_t converter = iconv_open("UTF-8", has_utf16_mark(text) ? "UTF-16" : "UTF-8");
	size_t in_left = text->length;
	size_t out_left = 2 * text->length;
	unsigned int line = 1;
	char *in = text->bytes;
	char *end = out;

	if (in_left)
		iconv(converter, &in, &in_left, &end, &out_left);
	iconv_close(converter);
	if (!in_left && out + strlen(out) == end)
		return true;
	for (; *out; out++)
		line += *out == '\n';
	return sim_fail(error, "%s:%u: not UTF-8 text; save the file as UTF-8", text->name, line);
}

/* Byte-order marks, the spaces that word processors insert, and DOS's end-of-file mark. */
static void blank_invisibles(char *text)
{
	static const char *const invisibles[] = { "\xef\xbb\xbf", "\xc2\xa0",	  "\xe2\x80\xaf",
						  "\xe2\x80\x8b", "\xe3\x80\x80", "\x1a" };

	for (size_t i = 0; i < sizeof(invisibles) / sizeof(*invisibles); i++)
		for (char *at = text; (at = strstr(at, invisibles[i]));)
			memset(at, ' ', strlen(invisibles[i]));
}

/* Ends the line at LF, CRLF or CR and returns the start of the next. */
static char *cut_line(char *line)
{
	char *end = line + strcspn(line, "\r\n");
	char *next = end + (*end != '\0') + (end[0] == '\r' && end[1] == '\n');

	*end = '\0';
	return next;
}

static void split_fields(char *text, struct sim_line *line)
{
	char *rest;

	text[strcspn(text, "#")] = '\0';
	for (char *field; (field = strtok_r(text, " \t\f\v", &rest)); text = NULL) {
		if (line->field_count < SIM_MAX_FIELDS)
			line->fields[line->field_count] = field;
		line->field_count++;
	}
}

bool sim_text_each_line(const struct sim_text *text, sim_line_reader reader, void *context,
			struct sim_error *error)
{
	char *decoded = sim_alloc(text->length + 1, 2);
	bool ok = decode(text, decoded, error);
	char *next = decoded;

	blank_invisibles(decoded);
	for (unsigned int number = 1; ok && *next; number++) {
		struct sim_line line = { 0 };
		char *start = next;

		next = cut_line(start);
		split_fields(start, &line);
		if (line.field_count && !reader(context, &line, error))
			ok = sim_fail_in(error, "%s:%u", text->name, number);
	}
	sim_free(decoded);
	return ok;
}

bool sim_line_expect(const struct sim_line *line, unsigned int field_count, const char *layout,
		     struct sim_error *error)
{
	if (line->field_count == field_count)
		return true;
	return sim_fail(error, "expected %u fields separated by spaces or tabs (%s), found %u",
			field_count, layout, line->field_count);
}
