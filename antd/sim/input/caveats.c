// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "antd/sim/input/caveats.h"

#define NAMES_SHOWN 3

void sim_caveats_note(struct sim_caveats *caveats, const char *format, ...)
{
	va_list args;

	if (caveats->note_count == SIM_MAX_NOTES)
		return;
	va_start(args, format);
	vsnprintf(caveats->notes[caveats->note_count++], SIM_MAX_NOTE, format, args);
	va_end(args);
}

void sim_caveats_warn(const struct sim_caveats *caveats, const struct sim_topology *topology,
		      const char *file)
{
	struct sim_guesses guesses = sim_guesses_count(topology);

	if (guesses.rates)
		sim_warn("%s: %u links have no speed, and take %s; --rates gives the real ones",
			 file, guesses.rates, caveats->rate_rule);
	if (guesses.delays)
		sim_warn("%s: %u links have no delay, and take the median or else 2 ms", file,
			 guesses.delays);
	for (unsigned int i = 0; i < caveats->note_count; i++)
		sim_warn("%s: %s", file, caveats->notes[i]);
}

struct sim_guesses sim_guesses_count(const struct sim_topology *topology)
{
	struct sim_guesses guesses = { 0 };

	for (uint32_t arc = 0; arc < topology->arc_count; arc += 2) {
		guesses.rates += sim_link_rate_is_guessed(topology, arc);
		guesses.delays += topology->arcs[arc].guessed_delay ||
				  topology->arcs[sim_reverse(arc)].guessed_delay;
	}
	return guesses;
}

void sim_name_list_add(struct sim_name_list *list, const char *name)
{
	size_t used = strlen(list->text);

	if (list->count <= NAMES_SHOWN)
		snprintf(list->text + used, sizeof(list->text) - used, "%s%s", used ? ", " : "",
			 list->count < NAMES_SHOWN ? name : "...");
	list->count++;
}
