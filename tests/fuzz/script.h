// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Any bytes are a script: an algorithm's index, a byte of SCRIPT_* flags, and then steps. A step is
 * its kind, the length of its arguments, and the arguments, so a mutation spoils one step at most.
 */
#ifndef FUZZ_SCRIPT_H
#define FUZZ_SCRIPT_H

#include "tests/fuzz/world.h"

#define SCRIPT_KEYED 1
#define SCRIPT_WARM_START 2
#define SCRIPT_SWITCHES 4 /* one more byte picks options to turn on or off */
#define SCRIPT_ARGUMENT_LIMIT 64

/* A step is one or the other. A peer's first argument is which peer. */
struct step {
	const char *name;
	void (*by_peer)(struct world *world, struct peer *peer, struct input *input);
	void (*by_host)(struct world *world, struct input *input);
};

extern const struct step steps[];
extern const size_t step_count;

size_t algorithm_count(void);
/* Aborts if the engine breaks a promise. `tap` may be NULL. */
void script_run(struct input script, void (*tap)(const uint8_t *data, size_t length));

#endif
