// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/core/antd.h"
#include "antd/daemon/core/debug.h"
#include "antd/daemon/bpf/object.h"

PRINTFRR(2, 0)
static int log_libbpf(enum libbpf_print_level level, const char *format, va_list arguments)
{
	if (level != LIBBPF_DEBUG && DEBUG_MODE_CHECK(&antd_debug_events, DEBUG_MODE_ALL))
		vzlog(LOG_DEBUG, format, arguments);
	return 0;
}

struct bpf_object *antd_object_open(const uint8_t *image, size_t size)
{
	libbpf_set_print(log_libbpf);
	return bpf_object__open_mem(image, size, NULL);
}

bool antd_object_load(struct bpf_object *object)
{
	int error = errno;

	frr_with_privs (&antd_privs) {
		if (object)
			error = -bpf_object__load(object);
	}
	errno = error;
	return object && !error;
}
