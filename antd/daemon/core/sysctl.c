// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <fcntl.h>

#include "antd/daemon/core/antd.h"
#include "antd/daemon/core/sysctl.h"

/* -1, with errno set, on failure. */
static int open_setting(const struct vrf *vrf, const char *family, const char *name, int mode)
{
	char path[PATH_MAX];
	int fd, error;

	snprintf(path, sizeof(path), "/proc/sys/net/%s/%s", family, name);
	vrf_switch_to_netns(vrf->vrf_id);
	fd = open(path, mode | O_CLOEXEC);
	error = errno;
	vrf_switchback_to_initial();
	errno = error;
	return fd;
}

long long antd_sysctl_read(const struct vrf *vrf, const char *family, const char *name)
{
	char text[32] = "";
	ssize_t length;
	int fd = -1;

	frr_with_privs (vrf_is_backend_netns() ? &antd_privs : NULL) {
		fd = open_setting(vrf, family, name, O_RDONLY);
	}
	if (fd < 0)
		return -1;
	length = read(fd, text, sizeof(text) - 1);
	close(fd);
	return length > 0 ? strtoll(text, NULL, 0) : -1;
}

bool antd_sysctl_write(const struct vrf *vrf, const char *family, const char *name, long long value)
{
	bool written = false;

	frr_with_privs (&antd_privs) {
		int fd = open_setting(vrf, family, name, O_WRONLY);

		written = fd >= 0 && dprintf(fd, "%lld\n", value) > 0;
		if (fd >= 0)
			close(fd);
	}
	return written;
}
