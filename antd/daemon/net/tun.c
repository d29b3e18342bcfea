// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

/* Before lib/vrf.h, which otherwise defines a part of it. */
#include <linux/if_link.h>
#include <fcntl.h>
/* First, or musl and Linux both define struct ethhdr. */
#include <net/ethernet.h>
#include <linux/if_tun.h>
#include <sys/ioctl.h>

#include "lib/sockunion.h"

#include "antd/daemon/core/antd.h"
#include "antd/daemon/core/netlink.h"
#include "antd/daemon/net/tun.h"

static bool make_device(struct antd_tun *tun)
{
	struct ifreq request = { .ifr_name = "ant-trap%d", .ifr_flags = IFF_TUN | IFF_NO_PI };

	if (ioctl(tun->fd, TUNSETIFF, &request) < 0 ||
	    ioctl(tun->raw[0], SIOCGIFINDEX, &request) < 0)
		return false;
	tun->ifindex = request.ifr_ifindex;
	request.ifr_flags = IFF_UP | IFF_POINTOPOINT | IFF_NOARP;
	return ioctl(tun->raw[0], SIOCSIFFLAGS, &request) == 0;
}

static int open_raw(const struct vrf *vrf, int family)
{
	return vrf_socket(family, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, IPPROTO_RAW, vrf->vrf_id,
			  vrf->name);
}

bool antd_tun_open(struct antd_tun *tun, const struct vrf *vrf)
{
	int error = 0;

	frr_with_privs (&antd_privs) {
		tun->raw[1] = open_raw(vrf, AF_INET6);
		tun->raw[0] = open_raw(vrf, AF_INET);
		vrf_switch_to_netns(vrf->vrf_id);
		tun->fd = open("/dev/net/tun", O_RDWR | O_NONBLOCK | O_CLOEXEC);
		if (tun->fd < 0 || !make_device(tun))
			error = errno;
		vrf_switchback_to_initial();
	}
	if (error)
		antd_tun_close(tun);
	errno = error;
	return !error;
}

void antd_tun_close(struct antd_tun *tun)
{
	const int fds[] = { tun->fd, tun->raw[0], tun->raw[1] };

	for (size_t i = 0; i < array_size(fds); i++)
		if (fds[i] > 0)
			close(fds[i]);
	*tun = (struct antd_tun){};
}

static int note_interface(const struct nlmsghdr *message, void *ifindex)
{
	const struct nlattr *found =
		antd_netlink_find(message, sizeof(struct rtmsg), RTA_OIF, sizeof(uint32_t));

	if (found)
		*(ifindex_t *)ifindex = mnl_attr_get_u32(found);
	return MNL_CB_OK;
}

bool antd_tun_is_bypassed(const struct antd_tun *tun, struct mnl_socket *netlink,
			  const struct vrf *vrf, const struct prefix *address)
{
	size_t size = prefix_blen(address);
	struct {
		struct rtmsg route;
		struct rtattr device_header;
		uint32_t device; /* a VRF device's index is the VRF's id */
		struct rtattr address_header;
		uint8_t address[IPV6_MAX_BYTELEN];
	} request = {
		{ .rtm_family = address->family, .rtm_dst_len = address->prefixlen },
		{ RTA_LENGTH(sizeof(uint32_t)), RTA_OIF },
		vrf_is_backend_netns() ? 0 : vrf->vrf_id,
		{ RTA_LENGTH(size), RTA_DST },
	};
	ifindex_t ifindex = tun->ifindex;

	memcpy(request.address, address->u.val, size);
	antd_netlink_ask(netlink, RTM_GETROUTE, 0, &request,
			 sizeof(request) - IPV6_MAX_BYTELEN + size, note_interface, &ifindex);
	return ifindex != tun->ifindex;
}

bool antd_tun_send_on(const struct antd_tun *tun, const struct prefix *address,
		      const uint8_t *packet, size_t length)
{
	union sockunion to;

	prefix2sockunion(address, &to);
	return sendto(tun->raw[address->family == AF_INET6], packet, length, 0, &to.sa,
		      sockunion_sizeof(&to)) >= 0;
}
