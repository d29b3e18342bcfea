// SPDX-License-Identifier: GPL-2.0-or-later
/* The kernel's settings under /proc/sys/net, in a VRF's namespace. */
#ifndef ANTD_DAEMON_CORE_SYSCTL_H
#define ANTD_DAEMON_CORE_SYSCTL_H

#include "lib/vrf.h"

/* -1 if the kernel has no such setting. */
long long antd_sysctl_read(const struct vrf *vrf, const char *family, const char *name);
bool antd_sysctl_write(const struct vrf *vrf, const char *family, const char *name,
		       long long value);

#endif
