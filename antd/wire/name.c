// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/wire/name.h"

#define INVALID 0x110000

static const struct {
	uint32_t first, last;
} unprintable[] = {
	{ 0, 0x1f },	    /* control characters */
	{ 0x7f, 0x9f },	    /* more of those */
	{ 0x61c, 0x61c },   /* a mark of the writing direction */
	{ 0x200b, 0x200f }, /* more marks, and spaces of no width */
	{ 0x2028, 0x202e }, /* line breaks, and changes of direction */
	{ 0x2060, 0x206f }, /* more changes, and invisible operators */
	{ 0xd800, 0xdfff }, /* UTF-16's surrogates */
	{ 0xfeff, 0xfeff }, /* the byte order mark */
	{ 0xfffe, 0xffff }, /* not characters, and not allowed in XML */
	{ INVALID, UINT32_MAX },
};

static bool is_printable(uint32_t code)
{
	for (size_t i = 0; i < array_size(unprintable); i++)
		if (code >= unprintable[i].first && code <= unprintable[i].last)
			return false;
	return true;
}

/* Reads one character (RFC 3629), and returns its bytes. A byte that begins none is INVALID. */
static size_t read_character(const uint8_t *data, size_t available, uint32_t *code)
{
	static const uint32_t least[] = { [2] = 0x80, 0x800, 0x10000 };
	size_t length = *data >= 0xf0 ? 4 : *data >= 0xe0 ? 3 : 2;
	uint32_t value = *data & (0x7f >> length);

	*code = *data < 0x80 ? *data : INVALID;
	if (*data < 0xc0 || *data >= 0xf8 || length > available)
		return 1;
	for (size_t i = 1; i < length; i++) {
		if (data[i] >> 6 != 2)
			return 1;
		value = value << 6 | (data[i] & 0x3f);
	}
	if (value >= least[length])
		*code = value;
	return length;
}

/* Rule I2. */
struct ant_name ant_name_decode(ProtobufCBinaryData bytes)
{
	struct ant_name name = {};
	size_t used = 0, length;

	for (size_t at = 0; at < bytes.len; at += length) {
		uint32_t code;

		length = read_character(bytes.data + at, bytes.len - at, &code);
		if (used + length > ANT_MAX_NAME)
			break;
		if (is_printable(code)) {
			memcpy(name.text + used, bytes.data + at, length);
			used += length;
		} else {
			name.text[used++] = '?';
		}
	}
	return name;
}

struct ant_name ant_name_from(const char *text)
{
	return ant_name_decode((ProtobufCBinaryData){ text ? strlen(text) : 0, (uint8_t *)text });
}

ProtobufCBinaryData ant_name_encode(const struct ant_name *name)
{
	return (ProtobufCBinaryData){ strlen(name->text), (uint8_t *)name->text };
}
