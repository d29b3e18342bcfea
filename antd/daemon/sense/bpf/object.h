// SPDX-License-Identifier: GPL-2.0-or-later
/* Loads compiled BPF programs into the kernel. */
#ifndef ANTD_DAEMON_SENSE_BPF_OBJECT_H
#define ANTD_DAEMON_SENSE_BPF_OBJECT_H

#include <bpf/libbpf.h>

/* Fails with NULL, and sets errno. */
struct bpf_object *antd_object_load(const uint8_t *image, size_t size);

#endif
