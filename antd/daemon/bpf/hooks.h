// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The interfaces to which an instance's BPF programs are attached. Attaching and detaching are slow
 * (see core/chore.h), so an interface keeps its programs while it is merely down.
 */
#ifndef ANTD_DAEMON_BPF_HOOKS_H
#define ANTD_DAEMON_BPF_HOOKS_H

#include "lib/if.h"

struct antd_hooks;

/*
 * Looks for what an earlier run has left, and asks `is_own` about each program that it finds.
 * Those stay until they are replaced or swept.
 */
struct antd_hooks *antd_hooks_new(vrf_id_t vrf_id, bool (*is_own)(int program, void *arg),
				  void *arg);
/* With `stay`, the programs are left for the next run. */
void antd_hooks_free(struct antd_hooks **hooks, bool stay);

/*
 * `programs` has a descriptor or a negative errno for each direction. It is not read before
 * antd_hooks_begin(), and must last until the interface is removed.
 */
void antd_hooks_add(struct antd_hooks *hooks, ifindex_t ifindex, const int *programs);
/* The programs have been loaded, so attaching may begin. */
void antd_hooks_begin(struct antd_hooks *hooks);
void antd_hooks_remove(struct antd_hooks *hooks, ifindex_t ifindex);
/* Removes the earlier run's programs from the interfaces that this one has not added. */
void antd_hooks_sweep(struct antd_hooks *hooks);

bool antd_hooks_are_on(const struct antd_hooks *hooks, ifindex_t ifindex);
/* The interface has no program yet, not even an earlier run's, but is about to get one. */
bool antd_hooks_are_awaited(const struct antd_hooks *hooks, ifindex_t ifindex);
/* NULL unless the last attempt failed. */
const char *antd_hooks_failure(const struct antd_hooks *hooks, ifindex_t ifindex);

#endif
