// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Loads a BPF object's programs on a thread. The kernel takes longer to verify them than antd takes
 * to find its neighbours and install its routes, and neither has to wait for it.
 */
#ifndef ANTD_DAEMON_BPF_LOADER_H
#define ANTD_DAEMON_BPF_LOADER_H

#include <bpf/libbpf.h>

struct antd_loader;

/*
 * `maps` is an object that was opened from the same image, and whose maps exist. `done` is called
 * on the main thread, unless the loader is freed first.
 */
struct antd_loader *antd_loader_new(const uint8_t *image, size_t size, struct bpf_object *maps,
				    void (*done)(void *arg), void *arg);
void antd_loader_free(struct antd_loader **loader);

/* Once it is done: a descriptor of the program that outlives the loader, or a negative errno. */
int antd_loader_take(const struct antd_loader *loader, const char *name);

#endif
