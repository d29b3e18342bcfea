// SPDX-License-Identifier: GPL-2.0-or-later
/* An index from names to the numbers of nodes. NULL is an empty one. */
#ifndef ANTD_SIM_INPUT_NAMES_H
#define ANTD_SIM_INPUT_NAMES_H

#include <stdint.h>

#define SIM_NONE UINT32_MAX

struct sim_names;

/* The name must be new, and must last as long as the index. */
void sim_names_add(struct sim_names **names, const char *name, uint32_t node);

/* SIM_NONE if no node has that name. */
uint32_t sim_names_find(const struct sim_names *names, const char *name);

void sim_names_free(struct sim_names *names);

#endif
