// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/memory.h"

#include "antd/sim/base/alloc.h"

DEFINE_MGROUP(ANTSIM, "antsim");
DEFINE_MTYPE_STATIC(ANTSIM, SIMULATOR, "Simulator");

void *sim_alloc(size_t count, size_t size)
{
	return XCALLOC(MTYPE_SIMULATOR, MAX(count, 1) * size);
}

void *sim_grow(void *items, size_t count, size_t size)
{
	/* The capacity is implied: it doubles whenever the count reaches a power of two. */
	if (count & (count - 1))
		return items;
	return XREALLOC(MTYPE_SIMULATOR, items, MAX(2 * count, 1) * size);
}

char *sim_strdup(const char *text)
{
	return XSTRDUP(MTYPE_SIMULATOR, text);
}

void sim_free(void *memory)
{
	XFREE(MTYPE_SIMULATOR, memory);
}
