// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <linux/if_packet.h>
#include <net/ethernet.h>

#include "lib/vrf.h"

#include "antd/daemon/core/antd.h"
#include "antd/daemon/core/chore.h"
#include "antd/daemon/core/descriptors.h"
#include "antd/daemon/net/packet.h"

int antd_packet_socket(vrf_id_t vrf_id)
{
	int fd = -1;

	frr_with_privs (&antd_privs) {
		fd = vrf_socket(AF_PACKET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0, vrf_id,
				NULL);
	}
	return fd;
}

int antd_packet_tap(const struct interface *ifp, const struct sock_fprog *filter)
{
	struct sockaddr_ll address = { .sll_family = AF_PACKET,
				       .sll_protocol = htons(ETH_P_ALL),
				       .sll_ifindex = ifp->ifindex };
	int fd = antd_descriptor_admit(antd_packet_socket(ifp->vrf->vrf_id));

	if (fd < 0 || (setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, filter, sizeof(*filter)) == 0 &&
		       bind(fd, (struct sockaddr *)&address, sizeof(address)) == 0))
		return fd;
	close(fd);
	return -1;
}

static void close_now(void *fd)
{
	close((intptr_t)fd);
}

void antd_packet_close(int fd)
{
	antd_chore_add(close_now, (void *)(intptr_t)fd); /* NOLINT(performance-no-int-to-ptr) */
}
