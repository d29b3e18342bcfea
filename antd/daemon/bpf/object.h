// SPDX-License-Identifier: GPL-2.0-or-later
/* A BPF object that is built into the daemon. */
#ifndef ANTD_DAEMON_BPF_OBJECT_H
#define ANTD_DAEMON_BPF_OBJECT_H

#include <bpf/libbpf.h>

/* These fail with NULL or false, and set errno. The second takes what the first gives. */
struct bpf_object *antd_object_open(const uint8_t *image, size_t size);
bool antd_object_load(struct bpf_object *object);

#endif
