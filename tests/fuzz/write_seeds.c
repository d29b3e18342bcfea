// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: write_seeds engine|decoder FOLDER
 *
 * The engine's seeds are scripts for each algorithm. The decoder's are the packets that those
 * scripts exchange, one of each length.
 */
#include <zebra.h>

#include "tests/fuzz/script.h"

#define SCRIPTS_FOR_EACH_ALGORITHM 8
#define ROUNDS 6
#define RANDOM_STEPS 5
#define ARGUMENTS 24

static const char *folder;

static void write_seed(size_t number, const uint8_t *data, size_t length)
{
	char path[PATH_MAX];
	FILE *file;

	snprintf(path, sizeof(path), "%s/seed-%zu", folder, number);
	file = fopen(path, "wb");
	if (!file || fwrite(data, 1, length, file) != length || fclose(file)) {
		perror(path);
		exit(1);
	}
}

static void write_packet(const uint8_t *data, size_t length)
{
	static bool written[ANT_MAX_PACKET + 1];

	if (!written[length])
		write_seed(length, data, length);
	written[length] = true;
}

static uint8_t random_byte(void)
{
	static uint64_t counter;

	return ant_mix(++counter);
}

static uint8_t step_named(const char *name)
{
	for (size_t kind = 0; kind < step_count; kind++)
		if (!strcmp(steps[kind].name, name))
			return kind;
	abort();
}

static void add_step(uint8_t **script, uint8_t kind, uint8_t first, uint8_t more)
{
	darr_push(*script, kind);
	darr_push(*script, 1 + more);
	darr_push(*script, first);
	while (more--)
		darr_push(*script, random_byte());
}

/* Each round makes sure of a neighbour and some routes, and then does anything at all. */
static uint8_t *compose(uint8_t algorithm, uint8_t flags)
{
	static const char *const routine[] = { "adverts", "catalog", "confirm", "wait", "return" };
	uint8_t *script = NULL;

	darr_push(script, algorithm);
	darr_push(script, flags);
	if (flags & SCRIPT_SWITCHES)
		darr_push(script, random_byte());
	for (uint8_t round = 0; round < ROUNDS; round++) {
		add_step(&script, step_named("join"), round, 0);
		for (size_t i = 0; i < array_size(routine); i++)
			add_step(&script, step_named(routine[i]), round, ARGUMENTS);
		for (int i = 0; i < RANDOM_STEPS; i++) {
			uint8_t kind = random_byte() % step_count;

			add_step(&script, kind, random_byte(), ARGUMENTS);
		}
	}
	return script;
}

int main(int argc, char **argv)
{
	if (argc != 3 || (strcmp(argv[1], "engine") != 0 && strcmp(argv[1], "decoder") != 0)) {
		fprintf(stderr, "Usage: write_seeds engine|decoder FOLDER\n");
		return 2;
	}
	folder = argv[2];
	for (size_t i = 0; i < algorithm_count() * SCRIPTS_FOR_EACH_ALGORITHM; i++) {
		uint8_t *script =
			compose(i / SCRIPTS_FOR_EACH_ALGORITHM, i % SCRIPTS_FOR_EACH_ALGORITHM);

		if (!strcmp(argv[1], "engine"))
			write_seed(i, script, darr_len(script));
		else
			script_run((struct input){ script, darr_len(script) }, write_packet);
		darr_free(script);
	}
	return 0;
}
