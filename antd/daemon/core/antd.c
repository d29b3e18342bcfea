// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <sys/random.h>

#include "lib/sockopt.h"

#include "antd/daemon/core/antd.h"
#include "antd/daemon/core/errors.h"

DEFINE_MGROUP(ANTD, "antd");

struct event_loop *master;

static zebra_capabilities_t capabilities[] = {
	ZCAP_BIND,	   /* the UDP port */
	ZCAP_NET_RAW,	   /* pings, and packet sockets */
	ZCAP_SYS_ADMIN,	   /* namespace VRFs, and loading BPF */
	ZCAP_NET_ADMIN,	   /* tc hooks, ARP, tun, WireGuard */
	ZCAP_DAC_OVERRIDE, /* /dev/net/tun, which is root's where no udev runs */
};

struct zebra_privs_t antd_privs = {
#if defined(FRR_USER) && defined(FRR_GROUP)
	.user = FRR_USER,
	.group = FRR_GROUP,
#endif
#ifdef VTY_GROUP
	.vty_group = VTY_GROUP,
#endif
	.caps_p = capabilities,
	.cap_num_p = array_size(capabilities),
};

uint64_t antd_unguessable(void)
{
	uint64_t number;

	while (getrandom(&number, sizeof(number), 0) != sizeof(number))
		assert(errno == EINTR);
	return number;
}

void antd_set_receive_buffer(int fd, int bytes)
{
	int failed = -1;

	frr_with_privs (&antd_privs) {
		failed = setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &bytes, sizeof(bytes));
	}
	if (!failed)
		return;
	/*
	 * The size cannot be forced in a user namespace, so ask in the ordinary way. The kernel
	 * reports twice the size that it has granted.
	 */
	setsockopt_so_recvbuf(fd, bytes);
	if (getsockopt_so_recvbuf(fd) / 2 < bytes)
		antd_warn_limited(EC_ANT_SOCKET,
				  "A receive buffer is too small: raise net.core.rmem_max to %d",
				  bytes);
}
