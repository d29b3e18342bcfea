// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/jhash.h"
#include "lib/typesafe.h"

#include "antd/sim/base/alloc.h"
#include "antd/sim/input/names.h"

PREDECL_HASH(entries);

struct entry {
	const char *name;
	uint32_t node;
	struct entries_item item;
};

struct sim_names {
	struct entries_head entries;
};

static int compare_entries(const struct entry *a, const struct entry *b)
{
	return strcmp(a->name, b->name);
}

static uint32_t hash_entry(const struct entry *entry)
{
	return jhash(entry->name, strlen(entry->name), 0);
}

DECLARE_HASH(entries, struct entry, item, compare_entries, hash_entry);

void sim_names_add(struct sim_names **names, const char *name, uint32_t node)
{
	struct entry *entry = sim_alloc(1, sizeof(*entry));

	if (!*names) {
		*names = sim_alloc(1, sizeof(**names));
		entries_init(&(*names)->entries);
	}
	*entry = (struct entry){ name, node };
	entries_add(&(*names)->entries, entry);
}

uint32_t sim_names_find(const struct sim_names *names, const char *name)
{
	const struct entry *found =
		names ? entries_const_find(&names->entries, &(struct entry){ name }) : NULL;

	return found ? found->node : SIM_NONE;
}

void sim_names_free(struct sim_names *names)
{
	if (!names)
		return;
	for (struct entry *entry; (entry = entries_pop(&names->entries));)
		sim_free(entry);
	entries_fini(&names->entries);
	sim_free(names);
}
