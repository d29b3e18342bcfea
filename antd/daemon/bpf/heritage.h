// SPDX-License-Identifier: GPL-2.0-or-later
/* The maps that one run of antd takes over from the programs that the run before has left. */
#ifndef ANTD_DAEMON_BPF_HERITAGE_H
#define ANTD_DAEMON_BPF_HERITAGE_H

#include <bpf/libbpf.h>

struct antd_heritage {
	uint64_t owner;		   /* as in the programs' settings */
	struct bpf_object *object; /* open, and not yet loaded */
	bool taken;
};

/*
 * Returns whether the program was left by an earlier run of this instance. If so, the new object
 * takes over its maps.
 */
bool antd_heritage_claim(int program, void *heritage);

#endif
