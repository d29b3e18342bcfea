// SPDX-License-Identifier: GPL-2.0-or-later
/* A libFuzzer target: the input is a script of what happens to one engine. */
#include <zebra.h>

#include "tests/fuzz/script.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	script_run((struct input){ data, size }, NULL);
	return 0;
}
