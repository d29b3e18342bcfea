// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <sys/resource.h>

#include "antd/daemon/core/descriptors.h"

/* For vtysh, zebra, the log and the state file, which must work whatever the links take. */
#define RESERVE 32
/*
 * Descriptors are plentiful while under a quarter of the limit is in use. The rest is kept for
 * further links, each of which needs one.
 */
#define ABUNDANT_PART 4

unsigned long antd_descriptor_limit(void)
{
	struct rlimit limit = { RLIM_INFINITY };

	getrlimit(RLIMIT_NOFILE, &limit);
	return limit.rlim_cur;
}

bool antd_descriptors_abound(int newest)
{
	return (unsigned long)newest < antd_descriptor_limit() / ABUNDANT_PART;
}

int antd_descriptor_admit(int fd)
{
	if (fd < 0 || (unsigned long)fd + RESERVE < antd_descriptor_limit())
		return fd;
	close(fd);
	errno = EMFILE;
	return -1;
}
