// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdlib.h>

#include "tests/fuzz/input.h"

struct input take_part(struct input *input, size_t size)
{
	struct input part = { input->data, size < input->size ? size : input->size };

	input->data += part.size;
	input->size -= part.size;
	return part;
}

uint8_t take_byte(struct input *input)
{
	return input->size ? *take_part(input, 1).data : 0;
}

uint32_t take_below(struct input *input, uint32_t limit)
{
	return take_byte(input) % limit;
}

bool take_chance(struct input *input, uint32_t odds)
{
	return take_below(input, odds) == odds - 1;
}

uint32_t take_word(struct input *input)
{
	uint32_t word = 0;

	for (int shift = 0; shift < 32; shift += 8)
		word |= (uint32_t)take_byte(input) << shift;
	return word;
}

uint32_t take_number(struct input *input)
{
	uint32_t kind = take_byte(input);

	if (kind < 128)
		return kind % 8;
	if (kind < 192)
		return (kind % 8) << 8 | take_byte(input);
	/* A power of two up to 2^32, less 0, 1 or 2. */
	if (kind < 240)
		return (uint32_t)(1ULL << take_below(input, 33)) - kind % 3;
	return take_word(input);
}

uint32_t take_up_to(struct input *input, uint32_t most)
{
	uint32_t number = take_number(input);

	return number < most ? number : most;
}

ProtobufCBinaryData take_name(struct input *input)
{
	struct input name = take_part(input, take_chance(input, 4) ? take_below(input, 80) : 0);

	return (ProtobufCBinaryData){ name.size, (uint8_t *)name.data };
}

_Noreturn void fuzz_fail(const char *file, int line, const char *condition)
{
	fprintf(stderr, "%s:%d: expected %s\n", file, line, condition);
	abort();
}
