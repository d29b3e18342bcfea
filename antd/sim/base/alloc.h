// SPDX-License-Identifier: GPL-2.0-or-later
/* Allocation that cannot fail, through libfrr's allocator. */
#ifndef ANTD_SIM_BASE_ALLOC_H
#define ANTD_SIM_BASE_ALLOC_H

#include <stddef.h>

/* Zeroed room for `count` items. */
void *sim_alloc(size_t count, size_t size);

/* Makes room for item number `count` in an array that only this function has allocated. */
void *sim_grow(void *items, size_t count, size_t size);

char *sim_strdup(const char *text);
void sim_free(void *memory);

#endif
