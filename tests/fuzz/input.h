// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads choices from a fuzzer's bytes. Past the end every byte is 0, the plainest choice. */
#ifndef FUZZ_INPUT_H
#define FUZZ_INPUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <protobuf-c/protobuf-c.h>

struct input {
	const uint8_t *data;
	size_t size;
};

/* Cuts off the next `size` bytes, or as many as are left. */
struct input take_part(struct input *input, size_t size);
uint8_t take_byte(struct input *input);
/* Below `limit`, which is at most 256. */
uint32_t take_below(struct input *input, uint32_t limit);
/* True for one byte value in `odds`. */
bool take_chance(struct input *input, uint32_t odds);
uint32_t take_word(struct input *input);
/* Mostly small, and often at the edge of a field's range. */
uint32_t take_number(struct input *input);
uint32_t take_up_to(struct input *input, uint32_t most);
/* Any bytes, and mostly none. */
ProtobufCBinaryData take_name(struct input *input);

_Noreturn void fuzz_fail(const char *file, int line, const char *condition);
#define EXPECT(condition) ((condition) ? (void)0 : fuzz_fail(__FILE__, __LINE__, #condition))

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
